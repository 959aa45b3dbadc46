import { sha256 } from "../../../core/hash.js";
import { isLocked, type Lesson, type LessonStatus } from "../../../core/lesson.js";
import type { Proposal } from "../gate/proposal.js";
import { lessonId } from "./admit.js";

/** Hides a lesson on the word of some sessions. Should they be quarantined, it is back. */
export function retire(lessons: Lesson[], target: Lesson, sessions: string[], status: LessonStatus): Lesson {
  const text = `The retirement of: ${target.text}`;
  const id = sha256(JSON.stringify([target.id, sessions])).slice(0, 10);
  const known = lessons.find((lesson) => lesson.id === id);
  if (known) return Object.assign(known, { status: known.status === "rejected" ? known.status : status });
  const retirement: Lesson = {
    ...target,
    id,
    position: (lessons.at(-1)?.position ?? 0) + 1,
    origin: "retirement",
    status,
    text,
    draft: text,
    replaces: [target.id],
    overrides: [],
    sessions,
    contrast: [],
    against: [],
    signal: null,
    accepted_at: null,
    served_since: null,
  };
  lessons.push(retirement);
  return retirement;
}

/** A mined lesson lasts while its pattern does, unless a person has taken it up. */
export function retireFadedPatterns(lessons: Lesson[], proposals: readonly Proposal[]): void {
  const found = new Set(proposals.filter(({ origin, suggested }) => origin === "mined" && !suggested).map(lessonId));
  for (const lesson of lessons) {
    const faded = lesson.origin === "mined" && !found.has(lesson.id) && !isLocked(lesson);
    if (faded && lesson.status === "active") lesson.status = "withdrawn";
  }
}
