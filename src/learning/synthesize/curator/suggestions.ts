// Sets a proposal that is to wait for a person against all that is served, waits or was rejected.

import { distinct } from "../../../core/collections.js";
import type { Lesson, Origin, Quote } from "../../../core/lesson.js";
import { makesRequest, sharedTerms, similarity, termsOf } from "../../evidence/terms.js";
import type { Proposal } from "../gate/proposal.js";
import { isByModel } from "../gate/proposal.js";
import { type Admission, addLesson, lessonId } from "./admit.js";
import { areInConflict, resemble, shareSubject } from "./claims.js";
import type { LessonIndex } from "./lesson-index.js";

const MOST_QUOTES = 30;

/** Each lesson's quotations, by its id. */
export type Quotes = Map<string, Quote[]>;

/** A model words a lesson better than rules do, and they better than the bare words that recurred. */
const wordingRank = (lesson: { origin: Origin }): number =>
  isByModel(lesson) ? 2 : lesson.origin === "recurring" ? 0 : 1;

function isSamePassage(a: Quote, b: Quote): boolean {
  if (a.session !== b.session || a.position !== b.position) return false;
  const [ours, theirs] = [termsOf(a.quote), termsOf(b.quote)];
  return sharedTerms(ours, theirs) >= Math.max(1, Math.min(ours.length, theirs.length) * 0.6);
}

/** Other words for a lesson still rest on the same failure, the same request, or the same passages. */
function sharesEvidence(index: LessonIndex, lesson: Lesson, proposal: Proposal, known: readonly Quote[]): boolean {
  const { signal, quotes = [] } = proposal;
  if (signal && "error" in signal && lesson.signal && "error" in lesson.signal)
    return signal.error === lesson.signal.error;
  const byRules = !isByModel(proposal);
  if (byRules && proposal.origin === "recurring" && makesRequest(index.claimOf(lesson.text).terms, signal)) return true;
  const shared = quotes.filter(
    (quote) =>
      known.some((other) => isSamePassage(quote, other)) || makesRequest(index.termsOf(quote.quote), lesson.signal),
  );
  // One sentence may hold two lessons, which a model can tell apart.
  const couldBeSame =
    byRules ||
    lesson.status === "rejected" ||
    lesson.origin === "recurring" ||
    similarity(index.claimOf(lesson.text).terms, index.claimOf(proposal.text).terms) >= 0.35;
  return shared.length > quotes.length / 2 && couldBeSame;
}

/** Whether the lesson says what the proposal does, in any words. */
export function isRelated(index: LessonIndex, lesson: Lesson, proposal: Proposal, quotes: Quotes): boolean {
  if (lesson.status === "withdrawn" || lesson.role !== proposal.role) return false;
  const claim = index.claimOf(proposal.text);
  const isAlike =
    [lesson.text, lesson.draft].some((text) => resemble(claim, index.claimOf(text))) ||
    (proposal.suggested && lesson.status === "rejected" && shareSubject(claim, index.claimOf(lesson.text))) ||
    sharesEvidence(index, lesson, proposal, quotes.get(lesson.id) ?? []);
  return isAlike && !areInConflict(claim, index.claimOf(lesson.text));
}

function merge(index: LessonIndex, lesson: Lesson, proposal: Proposal): void {
  lesson.sessions = distinct([...lesson.sessions, ...proposal.sessions]);
  lesson.against = distinct([...lesson.against, ...(proposal.against ?? [])]);
  lesson.overrides = distinct([...lesson.overrides, ...(proposal.overrides ?? [])]).filter((id) => id !== lesson.id);
  lesson.signal ??= proposal.signal ?? null;
  const isOwn = lesson.id === lessonId(proposal) && wordingRank(lesson) === wordingRank(proposal);
  const isAsked = proposal.overrides?.includes(lesson.id);
  if (!isOwn && !isAsked && wordingRank(proposal) <= wordingRank(lesson)) return;
  const { text, origin, weight, evidence, section } = proposal;
  Object.assign(lesson, { text, draft: text, origin, weight, evidence, section });
  index.index(lesson);
}

/** The proposal's quotations are added to `quotes`. */
export function offer(index: LessonIndex, proposal: Proposal, quotes: Quotes): Admission {
  const same = index.get(lessonId(proposal));
  if (same?.status === "withdrawn") index.remove(same);
  const withEvidence = index.lessons.filter((lesson) => lesson === same || lesson.signal || quotes.has(lesson.id));
  const related = distinct([...withEvidence, ...index.near(proposal.text)]).filter(
    (lesson) => lesson === same || isRelated(index, lesson, proposal, quotes),
  );
  const rejected = related.find(({ status }) => status === "rejected");
  if (rejected) return { refusal: `a person rejected it (lesson ${rejected.id})` };
  const known = related.find(
    ({ id, status }) => status !== "suggested" && (!proposal.overrides?.includes(id) || id === same?.id),
  );
  if (known) return { refusal: `it repeats lesson ${known.id}` };

  const named = (proposal.overrides ?? []).flatMap((id) => index.get(id) ?? []);
  const waiting = distinct([...named, ...related]).filter(({ status }) => status === "suggested");
  // What rules find again stays where it was, so that a second run changes nothing.
  const rank = (lesson: Lesson): number => (lesson === same && !isByModel(proposal) ? 3 : wordingRank(lesson));
  const [first, ...others] = waiting.sort((a, b) => rank(b) - rank(a));
  // A model that words the lesson makes the rules' drafts of it needless.
  if (isByModel(proposal))
    for (const other of others) if (named.includes(other) || !isByModel(other)) index.remove(other);
  // The draft's sessions share some words with it, and the model has picked those that share its meaning.
  if (first?.origin === "recurring" && isByModel(proposal)) {
    first.sessions = [];
    quotes.delete(first.id);
  }
  const lesson = first ?? addLesson(index, proposal, "suggested");
  if (first) merge(index, first, proposal);
  lesson.overrides = lesson.overrides.filter((id) => index.get(id));
  const all = [...(quotes.get(lesson.id) ?? []), ...(proposal.quotes ?? [])];
  const bySession = new Map((isByModel(proposal) ? all : all.toReversed()).map((quote) => [quote.session, quote]));
  const inOrder = distinct(all.map(({ session }) => session)).flatMap((id) => bySession.get(id) ?? []);
  quotes.set(lesson.id, inOrder.slice(-MOST_QUOTES));
  return { lesson };
}
