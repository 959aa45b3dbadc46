import { distinct } from "../../core/collections.js";
import { clip, code, count, listed } from "../../core/text.js";
import { saveNotes } from "../../storage/session-writes.js";
import { isCodingTool } from "../../transcripts/tools.js";
import { outcomeOf } from "../evidence/shell/outcome.js";
import { stepsOf } from "../evidence/steps.js";
import type { Loop } from "../loop.js";
import { type Reading, studySessions, withEvents } from "./study.js";

const AT_A_TIME = { sessions: 1000, events: 50_000 };

/** What a session did, in a line. */
function noteOn({ events, lessons }: Reading): string {
  const steps = stepsOf(events);
  const names = (items: string[]): string =>
    listed(
      distinct(items)
        .slice(0, 5)
        .map((name) => code(clip(name, 60))),
    );
  const tools = names(steps.filter(({ call }) => !isCodingTool(call)).map(({ call }) => call.name));
  const checks = names(
    steps.flatMap(({ invocations }) => invocations.filter(({ purpose }) => purpose).map(({ head }) => head)),
  );
  const failed = steps.filter((step) => outcomeOf(step).verdict === "failed").length;
  const refused = steps.filter(({ result }) => result?.status === "refused").length;
  return [
    steps.length === 0
      ? "No tool calls."
      : `${count(steps.length, "tool call")}: ${failed} failed, ${refused} refused.`,
    tools && `Used ${tools}.`,
    checks && `Ran ${checks}.`,
    lessons.length > 0 && `Recorded ${count(lessons.length, "lesson")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** Notes the newest reviewed sessions that have no note. A model's note replaces this one. */
export async function writeSessionNotes(loop: Loop): Promise<void> {
  if (!loop.config.learning.session_note_enabled) return;
  const sessions = await withEvents(
    loop,
    await studySessions(loop, "without_note", "either", AT_A_TIME.sessions),
    AT_A_TIME.events,
  );
  const notes = new Map(sessions.map((session) => [session.id, noteOn(session)]));
  if (notes.size > 0) await loop.db.transaction(loop.key, (db) => saveNotes(db, notes));
}
