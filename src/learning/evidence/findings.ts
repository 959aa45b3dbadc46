// What a transcript shows of its outcome. It can be carried on, a turn at a time.
import type { SessionEvent } from "../../core/session.js";
import { clip, code } from "../../core/text.js";
import { commandOf, STILL_RUNNING } from "../../transcripts/tools.js";
import type { Purpose } from "./shell/invocation.js";
import { outcomeOf } from "./shell/outcome.js";
import { type Step, stepsOf } from "./steps.js";

export interface Findings {
  /** The last run of tests, of all the tests, and of any check. */
  test?: CheckRun | undefined;
  suite?: CheckRun | undefined;
  check?: CheckRun | undefined;
  refusals: number;
  /** Work went on after the last refusal. */
  wentOn: boolean;
  /** The last check, while its result has yet to come. */
  unfinished: SessionEvent[];
}

const NOTHING: Findings = {
  refusals: 0,
  wentOn: false,
  unfinished: [],
};

const CHECKS: readonly Purpose[] = ["test", "build", "typecheck", "lint", "check"];

interface CheckRun {
  command: string;
  /** The line that says so, if it failed. */
  failure: string | null;
}

function lastRun(steps: Step[], purposes: readonly Purpose[]): CheckRun | undefined {
  for (const step of steps.toReversed()) {
    const heads = step.invocations
      .filter(({ purpose }) => purpose && purposes.includes(purpose))
      .map(({ head }) => head);
    const outcome = heads.length > 0 ? outcomeOf(step) : undefined;
    if (outcome && outcome.verdict !== "unknown")
      return {
        command: code(clip(heads.join(" && "), 80)),
        failure: outcome.verdict === "failed" ? clip(outcome.line, 160) : null,
      };
  }
  return undefined;
}

const SELECTS = /::|\.\w{2,4}$|^(?:-k|-t|-run|--grep|--testNamePattern|--tests)$|\w\/\w/;
const selectsTests = ({ invocations }: Step): boolean =>
  invocations.some(({ purpose, args }) => purpose === "test" && args.some((word) => SELECTS.test(word)));

/** A client records an accepted plan, and a question that was answered in words, as a refusal. Debrief's tools are not the task. */
const NO_SETBACK = /^(?:E(?:xit|nter)PlanMode|AskUserQuestion)$|debrief|(?:get_playbook|record_session)$/i;

/** The places of the calls that the person would not let the agent make. */
function refusalsIn(events: readonly SessionEvent[]): number[] {
  const harmless = new Set<string>();
  return events.flatMap((event, at) => {
    if (event.type === "tool_call") harmless[NO_SETBACK.test(event.name) ? "add" : "delete"](event.id);
    return event.type === "tool_result" && event.status === "refused" && !harmless.has(event.id) ? at : [];
  });
}

const isProgress = (event: SessionEvent): boolean =>
  (event.type === "tool_result" && event.status === "ok") || (event.type === "message" && event.role === "user");

function unfinishedIn(steps: Step[]): SessionEvent[] {
  const last = steps.findLast(({ invocations }) =>
    invocations.some(({ purpose }) => purpose && CHECKS.includes(purpose)),
  );
  if (!last?.result) return last ? [last.call] : [];
  const running = STILL_RUNNING.exec(last.result.text)?.[0];
  return running ? [last.call, { ...last.result, text: running }] : [];
}

export function findingsIn(events: readonly SessionEvent[], before = NOTHING): Findings {
  const all = before.unfinished.concat(events);
  const steps = all.some((event) => event.type === "tool_call" && commandOf(event) !== undefined) ? stepsOf(all) : [];
  const refusals = refusalsIn(events);
  const lastRefusal = refusals.at(-1) ?? -1;
  return {
    test: lastRun(steps, ["test"]) ?? before.test,
    suite:
      lastRun(
        steps.filter((step) => !selectsTests(step)),
        ["test"],
      ) ?? before.suite,
    check: lastRun(steps, CHECKS) ?? before.check,
    refusals: before.refusals + refusals.length,
    wentOn: (lastRefusal < 0 && before.wentOn) || events.slice(lastRefusal + 1).some(isProgress),
    unfinished: unfinishedIn(steps),
  };
}
