import { outcomeOf } from "../../evidence/shell/outcome.js";
import { stepsOf } from "../../evidence/steps.js";
import type { Proposal } from "../gate/proposal.js";
import type { Reading } from "../study.js";
import { mineCommands } from "./commands.js";
import { mineConsent } from "./consent.js";
import { mineLintRules } from "./lint-rules.js";
import { mineLookups } from "./lookups.js";
import { mineOverreach } from "./overreach.js";
import type { Miner, Pattern, Run } from "./pattern.js";
import { mineProvenance } from "./provenance.js";
import { mineRoutines } from "./routines.js";
import { mineShellErrors } from "./shell-errors.js";
import { mineSkippedSteps } from "./skipped-steps.js";
import { mineToolErrors } from "./tool-errors.js";

const MINERS: readonly Miner[] = [
  mineCommands,
  mineRoutines,
  mineSkippedSteps,
  mineLookups,
  mineProvenance,
  mineConsent,
  mineOverreach,
  mineToolErrors,
  mineShellErrors,
  mineLintRules,
];

export function minePatterns(sessions: readonly Reading[]): Proposal[] {
  const runs = sessions.map(
    ({ id, task, task_id, teaching, events }): Run => ({
      id,
      task: task_id ?? task,
      successful: teaching,
      events,
      steps: stepsOf(events).map((step) => ({ ...step, verdict: outcomeOf(step).verdict })),
    }),
  );
  const patterns = MINERS.flatMap((mine) => mine(runs));
  const saysMore = (pattern: Pattern, other: Pattern): boolean =>
    other.covers?.includes(pattern.topic) ||
    (other !== pattern && pattern.merelyNames !== undefined && other.text.includes(pattern.merelyNames));
  return patterns
    .filter((pattern) => !patterns.some((other) => saysMore(pattern, other)))
    .flatMap(({ check, merelyNames, covers, ...pattern }): Proposal[] => {
      const student: Proposal = { ...pattern, role: "student", origin: "mined" };
      return check ? [student, { ...student, role: "teacher", text: check }] : [student];
    });
}
