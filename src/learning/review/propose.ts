import { DebriefError } from "../../core/errors.js";
import { count } from "../../core/text.js";
import type { Loop } from "../loop.js";
import { watchDrift } from "../measure/drift.js";
import { whyFrozen } from "../playbook/freeze.js";
import { outcomeOfChange, type PlaybookOutcome } from "../playbook/outcome.js";
import { type RequestedEdit, takeEdits } from "../synthesize/edits.js";

export interface ProposedLessons extends PlaybookOutcome {
  /** Those that now wait as suggestions. */
  suggested: { id: string; text: string }[];
}

/** Takes the connected agent's edits. Whatever the config says, they wait for a person: as suggestions, or in a candidate. */
export async function proposeLessons(loop: Loop, edits: readonly RequestedEdit[]): Promise<ProposedLessons> {
  const answersEvidence = edits.length === 0 || edits.some(({ evidence }) => evidence.length > 0);
  await watchDrift(loop);
  // A suggestion changes no playbook, so only the main switch holds it back.
  const off = answersEvidence && loop.config.learning.enabled ? undefined : await whyFrozen(loop);
  if (off) throw new DebriefError("operator", `${off} The lessons were not taken.`);
  const { change, dropped, suggested } = await takeEdits(loop, { origin: "proposed", edits, answersEvidence });
  const waiting = `Took ${count(suggested.length, "suggestion")}. Call review_lessons to ask the person.`;
  const otherwise = edits.length === 0 ? "The sessions are marked as read." : "No new lesson passed the gate.";
  const outcome = outcomeOfChange(change, dropped, suggested.length > 0 ? "" : otherwise);
  return {
    ...outcome,
    reason: [suggested.length > 0 && waiting, outcome.reason].filter(Boolean).join(" "),
    suggested: suggested.map(({ id, text }) => ({ id, text })),
  };
}
