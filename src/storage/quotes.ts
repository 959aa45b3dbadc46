// The words that a suggestion rests on: one quotation from each of its sessions. They go when their session does.
import { groupBy } from "../core/collections.js";
import type { Quote } from "../core/lesson.js";
import { insertRows, type Queries, runAmong, storable } from "./database.js";
import { findSessionStates } from "./session-reads.js";

/** By lesson, oldest first, and without those of quarantined sessions. */
export async function loadQuotes(db: Queries, key: string): Promise<Map<string, Quote[]>> {
  const rows = await db.all<Quote & { lesson_id: string }>(
    `SELECT lesson_id, s.id AS session, position, quote FROM lesson_quotes q JOIN sessions s ON s.seq = q.session_seq
     WHERE q.learning_key = ? AND review_status <> 'quarantined' ORDER BY started_at, seq`,
    [key],
  );
  const byLesson = groupBy(rows, ({ lesson_id }) => lesson_id);
  return new Map([...byLesson].map(([id, own]) => [id, own.map(({ lesson_id, ...quote }) => quote)]));
}

export const removeQuotes = (db: Queries, key: string, lessonIds: string[]): Promise<void> =>
  runAmong(db, (list) => `DELETE FROM lesson_quotes WHERE learning_key = ? AND lesson_id IN (${list})`, lessonIds, [
    key,
  ]);

/** Replaces the quotations of these lessons. */
export async function saveQuotes(db: Queries, key: string, quotes: Map<string, Quote[]>): Promise<void> {
  await removeQuotes(db, key, [...quotes.keys()]);
  const ids = [...quotes.values()].flat().map(({ session }) => session);
  const seqs = new Map((await findSessionStates(db, [...new Set(ids)])).map(({ id, seq }) => [id, seq]));
  const rows = [...quotes].flatMap(([id, own]) =>
    own.flatMap(({ session, position, quote }) => {
      const seq = seqs.get(session);
      return seq === undefined ? [] : [[key, id, seq, position, storable(quote)]];
    }),
  );
  await insertRows(
    db,
    (values) =>
      `INSERT INTO lesson_quotes (learning_key, lesson_id, session_seq, position, quote) VALUES ${values} ON CONFLICT DO NOTHING`,
    rows,
  );
}
