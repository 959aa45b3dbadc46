// Evidence is made when it is first needed, so recording pays nothing for it and an older store gets its own.
import { inBatches } from "../../core/collections.js";
import type { Queries } from "../../storage/database.js";
import { readEvidence, saveEvidence } from "../../storage/evidence.js";
import { loadEvents } from "../../storage/session-reads.js";
import { EVIDENCE_VERSION, type Evidence, evidenceOf } from "../evidence/evidence.js";
import type { Loop } from "../loop.js";

const AT_A_TIME = 500;

interface Found {
  seq: number;
  evidence: Evidence;
  /** The events that it was made from just now. 0 if it was stored, or the session has none. */
  event_count: number;
}

/** It stores nothing, and so may be called within a transaction. */
export async function findEvidence(db: Queries, seqs: number[]): Promise<Found[]> {
  const found: Found[] = [];
  for (const { seq, format, metadata, evidence } of await readEvidence(db, seqs, EVIDENCE_VERSION)) {
    const events = evidence === null ? await loadEvents(db, seq) : [];
    found.push({
      seq,
      evidence: evidence
        ? JSON.parse(evidence)
        : evidenceOf({ events, format, metadata: JSON.parse(metadata ?? "{}") }),
      event_count: events.length,
    });
  }
  return found;
}

/** In the given order, without those that were deleted meanwhile. Call it outside a transaction. */
export async function withEvidence<Given extends { seq: number }>(
  { db, key }: Pick<Loop, "db" | "key">,
  sessions: readonly Given[],
): Promise<(Given & Evidence)[]> {
  const bySeq = new Map<number, Evidence>();
  for (const batch of inBatches(sessions, AT_A_TIME)) {
    const found = await findEvidence(
      db,
      batch.map(({ seq }) => seq),
    );
    const made = found.filter(({ event_count }) => event_count > 0);
    if (made.length > 0) await db.transaction(key, (queries) => saveEvidence(queries, EVIDENCE_VERSION, made));
    for (const { seq, evidence } of found) bySeq.set(seq, evidence);
  }
  return sessions.flatMap((session) => {
    const evidence = bySeq.get(session.seq);
    return evidence ? { ...session, ...evidence } : [];
  });
}
