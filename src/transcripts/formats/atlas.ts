import { isObject, type JsonObject, listOf, objectOf, stringOf } from "../../core/json.js";
import type { SessionEvent } from "../../core/session.js";
import { message, textOf, toolCall, toolResult } from "../content.js";
import type { RowFormat } from "../transcript.js";
import { readSessionRow } from "./session-row.js";

function stepEvents(value: unknown, index: number): SessionEvent[] {
  if (!isObject(value)) return message("assistant", textOf(value));
  const said = message("assistant", stringOf(value.description));
  const guidance = message("system", listOf(value.guidance).map(textOf).join("\n"));
  const output = value.output || value.trace;
  if (!value.tool) return [...said, ...guidance, ...message("assistant", textOf(output))];
  const id = `step-${index + 1}`;
  const invalid = objectOf(value.validation).valid === false;
  return [...said, ...guidance, toolCall(id, value.tool, value.tool_params), toolResult(id, output, invalid)];
}

/** Atlas writes what a session taught as a paragraph or as a list. */
function lessonsOf({ student_learning, teacher_learning }: JsonObject): string[] {
  const lines = (text: unknown): string[] =>
    stringOf(text)
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
  return [...lines(student_learning), ...lines(teacher_learning).map((line) => `Teacher: ${line}`)];
}

export const atlas: RowFormat = {
  recognises: (row) => "task" in row && !("messages" in row) && (Array.isArray(row.steps) || "session_reward" in row),
  read(row) {
    const { steps, session_reward, session_metadata, student_learning, teacher_learning, trajectory_events, ...rest } =
      row;
    const reward = isObject(session_reward) ? session_reward.score : (session_reward ?? row.reward);
    const transcript = readSessionRow({ lessons: lessonsOf(row), metadata: session_metadata, ...rest, reward });
    const events = [...message("user", transcript.task), ...listOf(steps).flatMap(stepEvents)];
    return { ...transcript, format: "atlas", events };
  },
};
