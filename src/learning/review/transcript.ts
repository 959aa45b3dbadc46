// A session's events as a person reads them: each call with its result, and the troubles marked.

import type { Session } from "../../core/session.js";
import { clip, count } from "../../core/text.js";
import { commandOf } from "../../transcripts/tools.js";
import { remarksIn } from "../evidence/remarks.js";
import { outcomeOf } from "../evidence/shell/outcome.js";
import { stepsOf } from "../evidence/steps.js";

export type Entry = { at: number; mark: "failed" | "refused" | "correction" | "interrupted" | null } & (
  | { kind: "user" | "assistant" | "system"; text: string }
  | { kind: "call"; name: string; gist: string; input: string; output: string | null }
);

const MOST_CHARACTERS = 50_000;

function shortened(text: string): string {
  const over = text.length - MOST_CHARACTERS;
  if (over <= 0) return text;
  const gap = `\n\n[${count(over, "character")} left out here. \`debrief sessions show ID --full\` has them.]\n\n`;
  return `${text.slice(0, MOST_CHARACTERS / 2)}${gap}${text.slice(-MOST_CHARACTERS / 2)}`.toWellFormed();
}

export function entriesOf({ events, format }: Pick<Session, "events" | "format">): Entry[] {
  const calls = stepsOf(events).map((step): Entry => {
    const { at, call, result } = step;
    const command = commandOf(call);
    return {
      at,
      kind: "call",
      mark: result?.status === "refused" ? "refused" : outcomeOf(step).verdict === "failed" ? "failed" : null,
      name: clip(call.name, 80),
      gist: clip(command ?? JSON.stringify(call.input), 160),
      input: shortened(command ?? (typeof call.input === "string" ? call.input : JSON.stringify(call.input, null, 2))),
      output: result ? shortened(result.text) : null,
    };
  });
  const objections = new Set(remarksIn(events, format).flatMap(({ kind, at }) => (kind === "objection" ? at : [])));
  const words = events.flatMap((event, at): Entry | [] => {
    if (event.type === "interruption") return { at, kind: "user", mark: "interrupted", text: "" };
    if (event.type !== "message") return [];
    return { at, kind: event.role, mark: objections.has(at) ? "correction" : null, text: shortened(event.text) };
  });
  return [...calls, ...words].sort((a, b) => a.at - b.at);
}
