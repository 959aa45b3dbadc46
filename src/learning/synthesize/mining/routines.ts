// The checks that successful runs make after their last edit, and before they commit.

import { code, listed } from "../../../core/text.js";
import type { Purpose } from "../../evidence/shell/invocation.js";
import { type Use, usesIn, withoutTaskPaths } from "./command-forms.js";
import { type Miner, type Pattern, recurring, sessionsOf } from "./pattern.js";

const ORDER: readonly Purpose[] = ["format", "lint", "typecheck", "check", "build", "test"];

interface Routine {
  commands: string[];
  sessions: string[];
  evidence: string;
}

/** For each purpose, the check that `share` of the runs with an occasion for it made. */
function routineIn(uses: readonly Use[], occasions: number, share: number, those: string): Routine {
  const usual = ORDER.flatMap((purpose) =>
    recurring(
      uses.filter(({ command }) => command.purpose === purpose),
      ({ command }) => withoutTaskPaths(command),
    )
      .slice(0, 1)
      .filter(({ sessions }) => sessions.length >= occasions * share),
  );
  return {
    commands: usual.map(({ key }) => key),
    sessions: sessionsOf(usual.flatMap(({ items }) => items)),
    evidence: `${usual.length > 1 ? "each run in at least" : "run in"} ${Math.min(...usual.map(({ sessions }) => sessions.length))} of the ${occasions} successful sessions that ${those}`,
  };
}

function patternOf(topic: string, { commands, sessions, evidence }: Routine, when: string, checked: string): Pattern {
  const checks = commands.map(code);
  return {
    topic,
    section: "Steps",
    text: `${when}, run ${checks.join(", then ")}.`,
    check: `Check that ${listed(checks)} passed ${checked}.`,
    sessions,
    evidence,
    weight: 3,
  };
}

export const mineRoutines: Miner = (runs) => {
  const uses = usesIn(runs);
  const editing = runs.filter(({ successful, lastEdit }) => successful && lastEdit !== null);
  const lastCommit = new Map(
    uses.filter(({ command }) => command.head === "git commit").map(({ run, command }) => [run, command.at]),
  );

  const finishing = routineIn(
    uses.filter(({ run, command }) => command.at > (run.lastEdit ?? command.at)),
    editing.length,
    1 / 2,
    "edited files",
  );
  const committing = routineIn(
    uses.filter(({ run, command }) => command.at <= (lastCommit.get(run) ?? -1)),
    lastCommit.size,
    2 / 3,
    "committed",
  );
  // Testing after an edit is what any agent does. It is a routine when there is more to it.
  const finish =
    finishing.commands.length > 1
      ? [patternOf("after editing", finishing, "After your last edit", "after the last edit")]
      : [];
  const covered = committing.commands.every((command) => finish.length > 0 && finishing.commands.includes(command));
  return covered
    ? finish
    : [...finish, patternOf("before commit", committing, "Before you commit", "before each commit")];
};
