// An agent may record through `record_session` what a hook records too. The two become one session.
import { distinct } from "../../../core/collections.js";
import { pairCalls } from "../../../core/exchanges.js";
import type { SessionEvent } from "../../../core/session.js";
import type { Conversation } from "../../../storage/conversations.js";
import type { Queries } from "../../../storage/database.js";
import { absorb, findGrowing, latestReported, type Reported } from "../../../storage/growing.js";
import { withoutServedLessons } from "../served-lessons.js";

const LOOKED_AMONG = 100;

/** Those whose id the tool answered with, and those recorded meanwhile for the same exposure or the same prompt. */
export async function reportedIn(
  db: Queries,
  key: string,
  { exposure_id, started_at }: Pick<Conversation, "exposure_id" | "started_at">,
  events: readonly SessionEvent[],
  task: string | undefined,
): Promise<Reported[]> {
  const answers = pairCalls(events).flatMap(({ call, result }) =>
    call.name.endsWith("record_session") ? (result?.text ?? []) : [],
  );
  const prompts = [
    task,
    ...events.map((event) => (event.type === "message" && event.role === "user" ? event.text : undefined)),
  ];
  return (await latestReported(db, key, LOOKED_AMONG)).filter(
    (session) =>
      answers.some((answer) => answer.includes(session.id)) ||
      (exposure_id !== null && session.exposure_id === exposure_id) ||
      (started_at !== null && session.recorded_at >= started_at && prompts.includes(session.task)),
  );
}

export async function absorbReported(db: Queries, id: string, reported: readonly Reported[]): Promise<void> {
  for (const session of reported) {
    const into = await findGrowing(db, id);
    if (!into) return;
    const lessons = distinct<string>([into.lessons, session.lessons].flatMap((list) => JSON.parse(list ?? "[]")));
    await absorb(db, into, session, await withoutServedLessons(db, lessons, into.exposure_id));
  }
}
