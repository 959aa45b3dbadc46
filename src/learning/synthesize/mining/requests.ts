// Requests that the person keeps making, in whatever words. Two terms that keep occurring together stand for one.

import { distinct, groupBy } from "../../../core/collections.js";
import { sum } from "../../../core/statistics.js";
import { isCommon, similarity, termsOf } from "../../evidence/terms.js";
import { asSentence, type Sentence, sentencesIn, VERB } from "../corrections.js";
import { specificsProblem } from "../gate/specifics.js";
import type { Miner, Pattern } from "./pattern.js";
import { RECURS } from "./pattern.js";

const ASKS =
  /\b(?:(?:can|could|would|will) (?:you|we)|let'?s|(?:we|you) (?:need to|should|have to)|i(?: want|'d like| would like) (?:you )?to|please)\b/i;
const LEAD_IN = new RegExp(String.raw`^(?:${ASKS.source}|(?:also|maybe|just|now|then|first|and)\b)[, ]*`, "i");
const ENGLISH =
  /\b(?:the|is|are|was|of|to|and|it|that|this|what|why|how|there|theres|still|does|for|with|an|on|in|you|we|i|be|not|have|more)\b/i;
const QUESTION = /[?？]\s*$|^(?:what|why|how|when|where|which|who|is|are|does|did|was|were)\b/i;

const NEAR = 3;
const MOST = { terms: 20, requests: 40 };
/** It takes three sessions, of which two plainly ask. Two sessions are enough only if their words are nearly the same. */
const LEAST = { score: 2, weight: 0.6, similarity: 0.75 };

interface Mention extends Sentence {
  terms: string[];
  /** Those that no request has claimed yet. One sentence may hold two. */
  free: Set<string>;
  /** How much it reads like a request, as opposed to talk about the task's subject. */
  weight: number;
}

function withoutLeadIn(text: string): string {
  const rest = text.replace(LEAD_IN, "");
  return rest === text ? text : withoutLeadIn(rest);
}

function mentionOf(sentence: Sentence): Mention {
  const { text, remark } = sentence;
  const terms = termsOf(text);
  const asks = ASKS.test(text) || VERB.test(withoutLeadIn(text));
  // In another language a request cannot be told from a statement.
  const isForeign = !ENGLISH.test(text) && (terms.length >= 4 || /(?![a-z])\p{L}/iu.test(text));
  const mood = asks ? 1 : QUESTION.test(text) ? 0.15 : isForeign ? 0.9 : 0.45;
  const weight = mood * (remark.kind === "opening" ? 0.8 : 1) * Math.min(1, Math.sqrt(8 / terms.length));
  return { ...sentence, terms, free: new Set(terms), weight };
}

function pairsIn({ terms }: Mention): string[] {
  return terms.flatMap((term, at) =>
    terms
      .slice(at + 1, at + 1 + NEAR)
      .filter((other) => [term, other].some((one) => !isCommon(one)) && ![term, other].some((one) => /^\d+$/.test(one)))
      .map((other) => (term < other ? `${term} ${other}` : `${other} ${term}`)),
  );
}

const bySession = (mentions: readonly Mention[]): Mention[][] => [...groupBy(mentions, ({ run }) => run.id).values()];
const scoreOf = (mentions: readonly Mention[]): number =>
  sum(bySession(mentions).map((own) => Math.max(...own.map(({ weight }) => weight))));

function recurs(mentions: readonly Mention[]): boolean {
  const [first = [], second = [], ...others] = bySession(mentions);
  const asked = bySession(mentions.filter(({ weight }) => weight >= LEAST.weight)).length;
  if (others.length > 0) return scoreOf(mentions) >= LEAST.score && asked >= RECURS;
  const isRepeated = (a: Mention, b: Mention): boolean =>
    [a, b].every(({ weight, terms, remark }) => weight >= 0.8 && terms.length >= 3 && remark.kind !== "opening") &&
    similarity(a.terms, b.terms) >= LEAST.similarity;
  return first.some((a) => second.some((b) => isRepeated(a, b)));
}

/** It is worded as the most typical of its mentions. */
function patternOf(terms: string[], mentions: readonly Mention[]): Pattern {
  const uses = groupBy(
    mentions.flatMap((mention) => mention.terms),
    (term) => term,
  );
  const shareOf = (term: string): number => ((uses.get(term)?.length ?? 1) - 1) / mentions.length;
  const typical = (mention: Mention): number =>
    ((VERB.test(withoutLeadIn(mention.text)) ? 1.3 : 1) * mention.weight * sum(mention.terms.map(shareOf))) /
    mention.terms.length ** 0.3;
  const ranked = mentions.toSorted((a, b) => typical(b) - typical(a));
  const wording = ranked.find(({ text }) => !specificsProblem(text, [])) ?? ranked[0];
  const quoted = bySession(ranked).flatMap((own) => own[0] ?? []);
  for (const mention of mentions)
    for (const term of mention.terms) if (terms.includes(term) || shareOf(term) >= 1 / 3) mention.free.delete(term);
  return {
    topic: `request ${terms.join(" ")}`,
    origin: "recurring",
    section: "Guidance",
    text: asSentence(withoutLeadIn(wording?.text ?? "").replace(/[?？]+$/, "")),
    sessions: quoted.map(({ run }) => run.id),
    quotes: quoted.map(({ run, remark, quote }) => ({ session: run.id, position: remark.at, quote })),
    signal: { terms },
    evidence: "",
    weight: 2.5 + scoreOf(mentions) / quoted.length,
  };
}

export const suggestRequests: Miner = (runs) => {
  const mentions = runs
    .flatMap(sentencesIn)
    .map(mentionOf)
    .filter(({ terms }) => terms.length <= MOST.terms);
  const pairs = groupBy(
    mentions.flatMap((mention) => distinct(pairsIn(mention)).map((pair) => ({ pair, mention }))),
    ({ pair }) => pair,
  );
  const candidates = [...pairs]
    .filter(([, found]) => found.length > 1)
    .map(([pair, found]) => ({ terms: pair.split(" "), found: found.map(({ mention }) => mention) }))
    .map((candidate) => ({ ...candidate, score: scoreOf(candidate.found) }))
    .sort((a, b) => b.score - a.score || a.terms.filter(isCommon).length - b.terms.filter(isCommon).length);
  const patterns: Pattern[] = [];
  for (const { terms, found } of candidates) {
    const unclaimed = found.filter(({ free }) => terms.every((term) => free.has(term)));
    if (patterns.length < MOST.requests && recurs(unclaimed)) patterns.push(patternOf(terms, unclaimed));
  }
  return patterns;
};
