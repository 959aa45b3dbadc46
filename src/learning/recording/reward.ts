import type { SessionEvent, SessionGrade } from "../../core/session.js";
import { clip, code, count, listed } from "../../core/text.js";
import { commandOf } from "../../transcripts/tools.js";
import type { Purpose } from "../shell/invocation.js";
import { type Outcome, outcomeOf } from "../shell/outcome.js";
import { type Step, stepsOf } from "../steps.js";

/** In tenths, so that the sums are exact. docs/learning.md gives the reasons. */
const TENTHS = {
  testsPassed: 10,
  otherCheckPassed: 9,
  nothingChecked: 8,
  partlyRetested: 6,
  mostLostToStops: 3,
  endedOnStop: 5,
  endedOnStopUnchecked: 3,
};

const CHECKS: readonly Purpose[] = ["test", "build", "typecheck", "lint", "check"];

interface CheckRun {
  command: string;
  outcome: Outcome;
}

function lastRun(steps: Step[], purposes: readonly Purpose[]): CheckRun | undefined {
  for (const step of steps.toReversed()) {
    const heads = step.invocations
      .filter(({ purpose }) => purpose && purposes.includes(purpose))
      .map(({ head }) => head);
    const outcome = heads.length > 0 ? outcomeOf(step) : undefined;
    if (outcome && outcome.verdict !== "unknown") return { command: code(clip(heads.join(" && "), 80)), outcome };
  }
  return undefined;
}

const SELECTS = /::|\.\w{2,4}$|^(?:-k|-t|-run|--grep|--testNamePattern|--tests)$|\w\/\w/;
const selectsTests = ({ invocations }: Step): boolean =>
  invocations.some(({ purpose, args }) => purpose === "test" && args.some((word) => SELECTS.test(word)));

const isRefusal = (event: SessionEvent | undefined): boolean =>
  event?.type === "tool_result" && event.status === "refused";
const isStop = (event: SessionEvent): boolean => isRefusal(event) || event.type === "interruption";

function stopsIn(events: readonly SessionEvent[]): { total: number; described: string; unresolved: boolean } {
  const refusals = events.filter(isRefusal).length;
  // A client marks a refused call as an interruption too.
  const interruptions = events.filter(
    (event, at) => event.type === "interruption" && !isRefusal(events[at - 1]),
  ).length;
  const after = events.slice(events.findLastIndex(isStop) + 1);
  const parts = [
    refusals > 0 && `refused ${count(refusals, "call")}`,
    interruptions > 0 && `interrupted ${count(interruptions, "time")}`,
  ];
  const wentOn = after.some(
    (event) =>
      (event.type === "tool_result" && event.status === "ok") || (event.type === "message" && event.role === "user"),
  );
  return {
    total: refusals + interruptions,
    described: listed(parts.filter((part) => part !== false)),
    unresolved: refusals + interruptions > 0 && !wentOn,
  };
}

/** The reward that a transcript itself shows, with the evidence. Null when it shows none. */
export function rewardFromTranscript(events: readonly SessionEvent[]): SessionGrade | null {
  const ranCommands = events.some((event) => event.type === "tool_call" && commandOf(event) !== undefined);
  const steps = ranCommands ? stepsOf(events) : [];
  const test = lastRun(steps, ["test"]);
  const check = lastRun(steps, CHECKS);
  const stops = stopsIn(events);
  if (!check && stops.total === 0) return null;

  const grade = (tenths: number, finding: string): SessionGrade => {
    const stopped =
      stops.total > 0
        ? ` The person ${stops.described}${stops.unresolved ? ", and the session ended there" : ""}.`
        : "";
    return { source: "transcript", score: tenths / 10, evidence: finding + stopped };
  };
  if (test?.outcome.verdict === "failed")
    return grade(0, `The last test run, ${test.command}, failed: ${clip(test.outcome.line, 160)}`);
  if (check?.outcome.verdict === "failed")
    return grade(0, `The last check, ${check.command}, failed: ${clip(check.outcome.line, 160)}`);

  const suite = lastRun(
    steps.filter((step) => !selectsTests(step)),
    ["test"],
  );
  if (suite?.outcome.verdict === "failed") {
    return grade(
      TENTHS.partlyRetested,
      `Selected tests passed, but the whole of ${suite.command} was not run again after it failed.`,
    );
  }

  const [start, finding] = test
    ? [TENTHS.testsPassed, `The last test run, ${test.command}, passed.`]
    : check
      ? [TENTHS.otherCheckPassed, `The last check, ${check.command}, passed. No tests ran.`]
      : [TENTHS.nothingChecked, "No test or build ran."];
  if (stops.unresolved) return grade(check ? TENTHS.endedOnStop : TENTHS.endedOnStopUnchecked, finding);
  return grade(start - Math.min(stops.total, TENTHS.mostLostToStops), finding);
}
