// Each session's evidence, as src/learning/evidence/evidence.ts describes it.
import { allAmong, insertRows, type Queries } from "./database.js";
import { HAS_EVENTS } from "./retention.js";

export interface EvidenceRow {
  seq: number;
  format: string;
  /** Only where the evidence has to be made. */
  metadata: string | null;
  /** Null unless it is up to date, or can no longer be made again. */
  evidence: string | null;
}

export function readEvidence(db: Queries, seqs: number[], version: number): Promise<EvidenceRow[]> {
  const usable = `(e.version = ${version} AND e.event_count = sessions.event_count) OR NOT ${HAS_EVENTS}`;
  return allAmong(
    db,
    (list) => `SELECT seq, format, CASE WHEN e.evidence IS NULL THEN metadata END AS metadata, e.evidence
       FROM sessions LEFT JOIN evidence e ON e.session_seq = seq AND (${usable}) WHERE seq IN (${list})`,
    seqs,
  );
}

/** Call it within a transaction of their key. A session that was deleted meanwhile gets none. */
export async function saveEvidence(
  db: Queries,
  version: number,
  rows: { seq: number; event_count: number; evidence: object }[],
): Promise<void> {
  const present = await allAmong<{ seq: number }>(
    db,
    (list) => `SELECT seq FROM sessions WHERE seq IN (${list})`,
    rows.map(({ seq }) => seq),
  );
  const seqs = new Set(present.map(({ seq }) => seq));
  await insertRows(
    db,
    (values) => `INSERT INTO evidence (session_seq, version, event_count, evidence) VALUES ${values}
       ON CONFLICT (session_seq) DO UPDATE SET version = excluded.version, event_count = excluded.event_count, evidence = excluded.evidence`,
    rows
      .filter(({ seq }) => seqs.has(seq))
      .map(({ seq, event_count, evidence }) => [seq, version, event_count, JSON.stringify(evidence)]),
  );
}

/** The ids of those that have none stored. */
export async function sessionsWithoutEvidence(db: Queries, seqs: number[]): Promise<string[]> {
  const sql = (list: string): string =>
    `SELECT id FROM sessions WHERE seq IN (${list}) AND NOT EXISTS (SELECT 1 FROM evidence WHERE session_seq = seq)`;
  return (await allAmong<{ id: string }>(db, sql, seqs)).map(({ id }) => id);
}
