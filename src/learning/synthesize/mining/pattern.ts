import { distinct, groupBy } from "../../../core/collections.js";
import type { Quote, Section, Signal } from "../../../core/lesson.js";
import { code, listed } from "../../../core/text.js";
import type { Evidence } from "../../evidence/evidence.js";

/** A session, as the miners see it. They are given the oldest first. */
export interface Run extends Evidence {
  id: string;
  /** Runs of one task share it. */
  task: string;
  /** Lessons may rest on it. The others are only contrast. */
  successful: boolean;
}

/** For suggestions, which a person judges and so may rest on any run. */
export const anyOutcome = <Given extends Run>(runs: readonly Given[]): Given[] =>
  runs.map((run) => ({ ...run, successful: true }));

export interface Pattern {
  topic: string;
  section: Section;
  /** For the student. */
  text: string;
  /** For the teacher, where there is something to check. */
  check?: string;
  /** Set when the text only says that this command exists. It gives way to any pattern that says when to use it. */
  merelyNames?: string;
  /** The topics of patterns whose advice this one includes. */
  covers?: string[];
  sessions: string[];
  contrast?: string[];
  evidence: string;
  weight: number;
  origin?: "recurring";
  signal?: Signal;
  quotes?: Quote[];
}

export type Miner = (runs: readonly Run[]) => Pattern[];

/** What happened in fewer sessions than this is an anecdote. */
export const RECURS = 2;

export interface Sighting {
  run: Run;
}

export const sessionsOf = (sightings: readonly Sighting[]): string[] => distinct(sightings.map(({ run }) => run.id));

export interface Group<Item> {
  key: string;
  items: Item[];
  sessions: string[];
}

/** Sightings grouped by key, without the anecdotes, the most widespread first. */
export function recurring<Item extends Sighting>(
  sightings: readonly Item[],
  keyOf: (item: Item) => string,
): Group<Item>[] {
  return [...groupBy(sightings, keyOf)]
    .map(([key, items]) => ({ key, items, sessions: sessionsOf(items) }))
    .filter(({ sessions }) => sessions.length >= RECURS)
    .sort((a, b) => b.sessions.length - a.sessions.length || (a.key < b.key ? -1 : 1));
}

/** In alphabetical order, so that a lesson's wording does not follow every shift in the counts. */
export function names(items: readonly string[], conjunction = "and"): string {
  return listed(distinct(items).sort().map(code), conjunction);
}

export const commonest = (items: readonly string[]): string | undefined =>
  [...groupBy(items, (item) => item).values()].sort((a, b) => b.length - a.length)[0]?.[0];
