// Steps that successful runs take before an action, and failed runs skip.
import { distinct } from "../../../core/collections.js";
import { chanceOfLead } from "../../../core/statistics.js";
import { code } from "../../../core/text.js";
import { allMoves, type Move } from "./moves.js";
import { type Group, type Miner, type Pattern, RECURS, type Run, recurring, sessionsOf } from "./pattern.js";

/** Loose enough for two runs against two. */
const LEAST = { shareOfSuccessful: 0.75, gap: 0.25, chanceAtMost: 0.2 };
const MOST_FOR_AN_ACTION = 2;

interface Attempt {
  run: Run;
  action: string;
  before: Map<string, Move>;
}

/** What came before each action: before it first worked in a successful run, before it was first tried in a failed one. */
function attemptsIn(run: Run): Attempt[] {
  const attempts = new Map<string, Attempt>();
  const done = new Map<string, Move>();
  for (const move of allMoves(run)) {
    const worked = move.step.verdict === "passed";
    if (move.acts && !attempts.has(move.name) && (worked || !run.successful)) {
      attempts.set(move.name, { run, action: move.name, before: new Map(done) });
    }
    if (worked) done.set(move.name, move);
  }
  return [...attempts.values()];
}

const tasksOf = (attempts: readonly Attempt[]): number => distinct(attempts.map(({ run }) => run.task)).length;

function patternFor({ key: step, items, sessions }: Group<Attempt>, good: Attempt[], failed: Attempt[]): Pattern[] {
  const skipped = failed.filter(({ before }) => !before.has(step));
  const action = items[0]?.action ?? "";
  const move = items[0]?.before.get(step);
  if (!move || skipped.length < RECURS) return [];
  // A step that changes something may have been what one task asked for, and would do harm as a rule.
  if (move.acts && tasksOf(items) < Math.min(RECURS, tasksOf([...good, ...failed]))) return [];

  const first = { hits: sessions.length, of: good.length };
  const second = { hits: failed.length - skipped.length, of: failed.length };
  const gap = first.hits / first.of - second.hits / second.of;
  if (
    first.hits / first.of < LEAST.shareOfSuccessful ||
    gap < LEAST.gap ||
    chanceOfLead(first, second) > LEAST.chanceAtMost
  )
    return [];
  return [
    {
      topic: `${step} before ${action}`,
      section: "Steps",
      text: `Before ${code(action)}, ${move.step.invocations.length > 0 ? "run" : "call"} ${code(step)}. Failed runs skipped it.`,
      check: `Check that ${code(step)} came before ${code(action)}.`,
      sessions,
      contrast: sessionsOf(skipped),
      evidence: `done in ${first.hits} of ${first.of} successful runs, and ${second.hits} of ${second.of} failed ones`,
      weight: 3 + gap,
    },
  ];
}

export const mineSkippedSteps: Miner = (runs) => {
  const attempts = runs.flatMap(attemptsIn);
  return recurring(
    attempts.filter(({ run }) => run.successful),
    ({ action }) => action,
  ).flatMap(({ key: action, items: good }) => {
    const failed = attempts.filter((attempt) => !attempt.run.successful && attempt.action === action);
    const taken = good.flatMap((attempt) => [...attempt.before.keys()].map((step) => ({ ...attempt, step })));
    return recurring(taken, ({ step }) => step)
      .flatMap((group) => patternFor(group, good, failed))
      .sort((a, b) => b.weight - a.weight)
      .slice(0, MOST_FOR_AN_ACTION);
  });
};
