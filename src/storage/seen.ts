// Which sessions `suggest` has read. A session that grows, or gets a note, is unread again.
import type { ReviewStatus } from "../core/session.js";
import { type Queries, runAmong } from "./database.js";
import { NEWEST_FIRST } from "./session-reads.js";

export const READABLE: readonly ReviewStatus[] = ["pending", "approved"];

/** A model's reading counts only once it has answered. */
export const BY_MODEL = { unseen: 0, shown: 1, answered: 2 } as const;

export interface SeenState {
  seq: number;
  seen_by_rules: number;
  seen_by_model: number;
}

const OWN = "learning_key = ? AND review_status <> 'quarantined'";

/** Newest first. */
export function seenStates(db: Queries, key: string): Promise<SeenState[]> {
  return db.all(`SELECT seq, seen_by_rules, seen_by_model FROM sessions WHERE ${OWN} ORDER BY ${NEWEST_FIRST}`, [key]);
}

const LATEST = 100;

/** Among the latest arrivals, so that a hook pays the same however large the store is. */
export async function countUnseen(db: Queries, key: string): Promise<Record<"byRules" | "byModel" | "of", number>> {
  const sql = `SELECT seen_by_rules, seen_by_model, CASE WHEN event_count > 0 OR lessons IS NOT NULL THEN 1 ELSE 0 END AS tells
     FROM sessions WHERE learning_key = ? AND review_status = ? ORDER BY seq DESC LIMIT ?`;
  const each = await Promise.all(
    READABLE.map((status) => db.all<SeenState & { tells: number }>(sql, [key, status, LATEST])),
  );
  const rows = each.flat().filter(({ tells }) => tells);
  return {
    byRules: rows.filter(({ seen_by_rules }) => !seen_by_rules).length,
    byModel: rows.filter(({ seen_by_model }) => seen_by_model !== BY_MODEL.answered).length,
    of: rows.length,
  };
}

export const markSeenByRules = (db: Queries, seqs: number[]): Promise<void> =>
  runAmong(db, (list) => `UPDATE sessions SET seen_by_rules = 1 WHERE seq IN (${list})`, seqs);

export const markShown = (db: Queries, seqs: number[]): Promise<void> =>
  runAmong(db, (list) => `UPDATE sessions SET seen_by_model = ${BY_MODEL.shown} WHERE seq IN (${list})`, seqs);

/** Settles what was shown. Returns the ids of those sessions. */
export async function settleShown(db: Queries, key: string, as: "unseen" | "answered"): Promise<string[]> {
  const sql = `UPDATE sessions SET seen_by_model = ? WHERE learning_key = ? AND seen_by_model = ${BY_MODEL.shown} RETURNING id`;
  return (await db.all<{ id: string }>(sql, [BY_MODEL[as], key])).map(({ id }) => id);
}

export const forgetSeen = (db: Queries, key: string): Promise<void> =>
  db.run("UPDATE sessions SET seen_by_rules = 0, seen_by_model = 0 WHERE learning_key = ?", [key]);
