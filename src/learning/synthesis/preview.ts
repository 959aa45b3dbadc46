import { LIMITS } from "../../core/limits.js";
import { type Session, standingNote } from "../../core/session.js";
import { tidy } from "../gate/proposal.js";
import { statementsIn } from "./advice.js";
import { correctionsIn } from "./corrections.js";

/** The sentences that approving a session, with this note, would put to the gate. Mined patterns need other sessions too. */
export function adviceOf({ id, lessons, reviews, events }: Session, note?: string): string[] {
  const review_note = note ?? standingNote(reviews);
  return [...statementsIn({ id, lessons, review_note }), ...correctionsIn([{ id, events, teaching: true }])]
    .map(({ text }) => tidy(text))
    .filter((text) => text.length <= LIMITS.lessonCharacters + "Teacher: ".length);
}
