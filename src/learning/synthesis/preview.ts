import { LIMITS } from "../../core/limits.js";
import type { Session } from "../../core/session.js";
import { tidy } from "../gate/proposal.js";
import { statementsIn } from "./advice.js";
import { correctionsIn } from "./corrections.js";

/** The sentences that approving a session, with this note, would put to the gate. Mined patterns need other sessions too. */
export function adviceOf({ id, lessons, reviews, events }: Session, note?: string): string[] {
  const review_notes = [
    ...reviews.filter(({ decision }) => decision === "approved").map((review) => review.note),
    note,
  ].filter((text) => typeof text === "string");
  return [...statementsIn({ id, lessons, review_notes }), ...correctionsIn([{ id, events, teaching: true }])]
    .map(({ text }) => tidy(text))
    .filter((text) => text.length <= LIMITS.lessonCharacters + "Teacher: ".length);
}
