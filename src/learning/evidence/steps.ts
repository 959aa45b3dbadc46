import { type Exchange, pairCalls } from "../../core/exchanges.js";
import type { SessionEvent } from "../../core/session.js";
import { commandOf, processPolledBy, STILL_RUNNING } from "../../transcripts/tools.js";
import { type Invocation, invocationsIn } from "./shell/invocation.js";

/** A tool call with its result. */
export interface Step extends Exchange {
  /** The programs that it ran, if it was a shell's. */
  invocations: Invocation[];
}

export function stepsOf(events: readonly SessionEvent[]): Step[] {
  return withLateOutput(
    pairCalls(events).map(({ at, call, result }) => ({
      at,
      call,
      result,
      invocations: invocationsIn(commandOf(call) ?? ""),
    })),
  );
}

/** A slow command returns before it ends, and its output then comes as the results of other calls. */
function withLateOutput(steps: Step[]): Step[] {
  const running = new Map<string, Step>();
  for (const step of steps) {
    const { call, result } = step;
    const started = running.get(processPolledBy(call) ?? "");
    if (started?.result && result) {
      started.result = { ...result, text: `${started.result.text.replace(STILL_RUNNING, "")}\n${result.text}` };
    } else if (step.invocations.length > 0) {
      const process = STILL_RUNNING.exec(result?.text.slice(0, 300) ?? "")?.[1];
      if (process) running.set(process, step);
    }
  }
  return steps;
}
