import { distinct } from "../../core/collections.js";
import type { PlaybookEntry, Section } from "../../core/lesson.js";
import { wordingOf } from "../evidence/wording.js";
import { FRAME_TOKENS, HEADING_TOKENS } from "./render.js";

export function tokensOf(entries: readonly PlaybookEntry[]): number {
  if (entries.length === 0) return 0;
  const headings = distinct(entries.map((entry) => entry.section)).length;
  return entries.reduce((sum, { tokens }) => sum + tokens, FRAME_TOKENS + headings * HEADING_TOKENS);
}

/** The task's words that a lesson shares, each worth more the fewer lessons have it. */
function relevanceTo(task: string, entries: readonly PlaybookEntry[]): Map<PlaybookEntry, number> {
  const wanted = new Set(wordingOf(task.slice(0, 10_000)));
  const shared = entries.map((entry) => ({
    entry,
    words: distinct(wordingOf(entry.text)).filter((word) => wanted.has(word)),
  }));
  const holders = new Map<string, number>();
  for (const word of shared.flatMap(({ words }) => words)) holders.set(word, (holders.get(word) ?? 0) + 1);
  const worth = (word: string): number => Math.log(entries.length / (holders.get(word) ?? 1));
  return new Map(shared.map(({ entry, words }) => [entry, words.reduce((sum, word) => sum + worth(word), 0)]));
}

/** Pinned first, then by relevance to the task if there is one, then by strength. */
export function strongestFirst(entries: readonly PlaybookEntry[], task?: string): PlaybookEntry[] {
  const relevance = task ? relevanceTo(task, entries) : undefined;
  const relevant = (entry: PlaybookEntry): number => relevance?.get(entry) ?? 0;
  return entries.toSorted(
    (a, b) => Number(b.pinned) - Number(a.pinned) || relevant(b) - relevant(a) || b.strength - a.strength,
  );
}

/** The lessons that fit, in their given order. Whole lessons go, weakest first. */
export function withinBudget(entries: readonly PlaybookEntry[], maxTokens: number, task?: string): PlaybookEntry[] {
  if (tokensOf(entries) <= maxTokens) return [...entries];
  const kept = new Set<PlaybookEntry>();
  const sections = new Set<Section>();
  let total = FRAME_TOKENS;
  for (const entry of strongestFirst(entries, task)) {
    if (FRAME_TOKENS + HEADING_TOKENS + entry.tokens > maxTokens) continue;
    total += entry.tokens;
    if (total + sections.add(entry.section).size * HEADING_TOKENS > maxTokens) break;
    kept.add(entry);
  }
  return entries.filter((entry) => kept.has(entry));
}

/** The most context that every client takes from a hook. */
export const HOOK_CONTEXT = { tokens: 2400, characters: 10_000 };
