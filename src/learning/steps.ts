import type { SessionEvent, ToolCall, ToolResult } from "../core/session.js";
import { commandOf, processPolledBy, STILL_RUNNING } from "../transcripts/tools.js";
import { type Invocation, invocationsIn } from "./shell/invocation.js";

/** A tool call with its result. */
export interface Step {
  /** The call's place among the session's events. */
  at: number;
  call: ToolCall;
  result: ToolResult | undefined;
  /** The programs that it ran, if it was a shell's. */
  invocations: Invocation[];
}

/** Results come out of order or never, and ids repeat or are missing: each goes to the call still waiting for it. */
export function stepsOf(events: readonly SessionEvent[]): Step[] {
  const steps: Step[] = [];
  const waiting = new Map<string, Step[]>();
  for (const [at, event] of events.entries()) {
    if (event.type === "tool_call") {
      const step: Step = { at, call: event, result: undefined, invocations: invocationsIn(commandOf(event) ?? "") };
      steps.push(step);
      const queue = events[at - 1]?.type === "tool_call" ? waiting.get(event.id) : undefined;
      if (queue) queue.push(step);
      else waiting.set(event.id, [step]);
    } else if (event.type === "tool_result") {
      const step = waiting.get(event.id)?.shift();
      if (step) step.result = event;
    }
  }
  return withLateOutput(steps);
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
