// Hooks use these, so they are kept apart from the schemas in session.ts, which are slow to load.
import type { SessionSummary } from "./session.js";

type Dated = Pick<SessionSummary, "started_at"> & { seq: number };

/** Oldest first. Sessions of one moment keep their order of arrival. */
export const byTime = (a: Dated, b: Dated): number =>
  a.started_at === b.started_at ? a.seq - b.seq : a.started_at < b.started_at ? -1 : 1;

/** The note that a session teaches. A later note replaces it, and a quarantine takes it back. */
export function standingNote(reviews: readonly { decision: string; note: string | null }[]): string | null {
  const last = reviews.findLast(({ decision, note }) => decision !== "approved" || note !== null);
  return last?.decision === "approved" ? last.note : null;
}
