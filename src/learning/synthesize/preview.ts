import { LIMITS } from "../../core/limits.js";
import type { Session } from "../../core/session.js";
import { standingNote } from "../../core/session-history.js";
import { remarksIn } from "../evidence/remarks.js";
import { type Statement, statementsIn } from "./advice.js";
import { correctionsIn } from "./corrections.js";
import { tidy } from "./gate/proposal.js";

export function statementsOf({ id, lessons, reviews, events, format }: Session, note?: string): Statement[] {
  const review_note = note ?? standingNote(reviews);
  return [
    ...statementsIn({ id, lessons, review_note }),
    ...correctionsIn([{ id, remarks: remarksIn(events, format), successful: true }]),
  ];
}

/** The sentences that approving a session, with this note, would put to the gate. Mined patterns need other sessions too. */
export function adviceOf(session: Session, note?: string): string[] {
  return statementsOf(session, note)
    .map(({ text }) => tidy(text))
    .filter((text) => text.length <= LIMITS.lessonCharacters + "Teacher: ".length);
}
