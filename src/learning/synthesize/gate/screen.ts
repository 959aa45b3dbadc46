import type { Dropped } from "../../../core/lesson.js";
import type { Queries } from "../../../storage/database.js";
import { findSessionStates } from "../../../storage/session-reads.js";
import { findEvidence } from "../load-evidence.js";
import { dropped, isReported, type Proposal, tidy } from "./proposal.js";
import { remedyProblem, safetyProblem } from "./safety.js";
import { specificsProblem } from "./specifics.js";
import { substanceProblem } from "./substance.js";

/** A wording shared by many sessions is checked against this many of them. */
const SESSIONS_CONSULTED = 10;

/**
 * The first half of the gate: it judges each text alone. `admitted` holds wordings that have passed before.
 * A person's own lessons are held only to safety, since a person may mean to name a colleague or a ticket.
 */
export async function screen(
  db: Queries,
  proposals: readonly Proposal[],
  admitted: ReadonlySet<string> = new Set(),
): Promise<{ passed: Proposal[]; dropped: Dropped[] }> {
  const known = new Map<string, string[]>();
  const particulars = async ({ sessions, contrast = [] }: Proposal): Promise<string[]> => {
    const ids = [...sessions.slice(0, SESSIONS_CONSULTED), ...contrast.slice(0, SESSIONS_CONSULTED)];
    for (const { id, seq } of await findSessionStates(
      db,
      ids.filter((id) => !known.has(id)),
    ))
      known.set(id, (await findEvidence(db, [seq]))[0]?.evidence.particulars ?? []);
    return ids.flatMap((id) => known.get(id) ?? []);
  };
  const problemWith = async (proposal: Proposal): Promise<string | undefined> => {
    const { text, origin } = proposal;
    const unsafe =
      safetyProblem(text) ?? (origin === "mined" || origin === "recurring" ? remedyProblem(text) : undefined);
    if (unsafe || origin === "person" || admitted.has(text)) return unsafe;
    return substanceProblem(text) ?? specificsProblem(text, await particulars(proposal));
  };

  const result: { passed: Proposal[]; dropped: Dropped[] } = { passed: [], dropped: [] };
  for (const raw of proposals) {
    const proposal = { ...raw, text: tidy(raw.text) };
    const problem = await problemWith(proposal);
    if (!problem) result.passed.push(proposal);
    else if (isReported(proposal)) result.dropped.push(dropped(proposal.text, problem));
  }
  return result;
}
