// Steps that successful runs take before an action, and failed runs skip.
import { chanceOfLead } from "../../core/statistics.js";
import { code } from "../../core/text.js";
import { allMoves } from "./moves.js";
import { type Miner, type Pattern, RECURS, type Run, recurring, sessionsOf } from "./pattern.js";

/** Loose enough for two runs against two; a person reviews what comes of it. */
const LEAST = { shareOfSuccessful: 0.75, gap: 0.25, chanceAtMost: 0.2 };
const MOST_FOR_AN_ACTION = 2;

const CONSENT = "the user's consent";
const AGREES = /\b(?:yes|yeah|yep|confirm(?:ed)?|go ahead|proceed|please do|do it|sounds good)\b/i;

interface Attempt {
  run: Run;
  action: string;
  isTool: boolean;
  before: Set<string>;
}

function hadConsent(run: Run, at: number): boolean {
  const said = run.events.slice(0, at).filter((event) => event.type === "message");
  const last = said.findLastIndex(({ role }) => role === "user");
  return said[last - 1]?.role === "assistant" && AGREES.test(said[last]?.text ?? "");
}

/** What came before each action: before it first worked in a successful run, before it was first tried in a failed one. */
function attemptsIn(run: Run): Attempt[] {
  const attempts = new Map<string, Attempt>();
  const done = new Set<string>();
  for (const { name, acts, step } of allMoves(run)) {
    if (acts && !attempts.has(name) && (!run.successful || step.verdict === "passed")) {
      const isTool = step.invocations.length === 0;
      const before = new Set([...done, ...(isTool && hadConsent(run, step.at) ? [CONSENT] : [])]);
      attempts.set(name, { run, action: name, isTool, before });
    }
    if (step.verdict === "passed") done.add(name);
  }
  return [...attempts.values()];
}

function wording(step: string, { action, isTool }: Attempt): Pick<Pattern, "text" | "check"> {
  if (step === CONSENT) {
    return {
      text: `Before ${code(action)}, say what you are about to do and wait for the user to agree. Failed runs went ahead without that.`,
      check: `Check that the user agreed before ${code(action)}.`,
    };
  }
  return {
    text: `Before ${code(action)}, ${isTool && !step.includes(" ") ? "call" : "run"} ${code(step)}. Failed runs skipped it.`,
    check: `Check that ${code(step)} came before ${code(action)}.`,
  };
}

export const mineSkippedSteps: Miner = (runs) => {
  const attempts = runs.flatMap(attemptsIn);
  return recurring(
    attempts.filter(({ run }) => run.successful),
    ({ action }) => action,
  ).flatMap(({ key: action, items: good }) => {
    const failed = attempts.filter((attempt) => !attempt.run.successful && attempt.action === action);
    const taken = recurring(
      good.flatMap((attempt) => [...attempt.before].map((step) => ({ ...attempt, step }))),
      ({ step }) => step,
    );
    return taken
      .flatMap(({ key: step, items: [example], sessions }) => {
        const skipped = failed.filter(({ before }) => !before.has(step));
        if (!example || step === action || skipped.length < RECURS) return [];
        const [first, second] = [
          { hits: sessions.length, of: good.length },
          { hits: failed.length - skipped.length, of: failed.length },
        ];
        const gap = first.hits / first.of - second.hits / second.of;
        if (
          first.hits / first.of < LEAST.shareOfSuccessful ||
          gap < LEAST.gap ||
          chanceOfLead(first, second) > LEAST.chanceAtMost
        )
          return [];
        const evidence = `done in ${first.hits} of ${first.of} successful runs, and ${second.hits} of ${second.of} failed ones`;
        const pattern: Pattern = {
          topic: `${step} before ${action}`,
          section: "Steps",
          ...wording(step, example),
          sessions,
          contrast: sessionsOf(skipped),
          evidence,
          weight: 3 + gap,
        };
        return pattern;
      })
      .sort((a, b) => b.weight - a.weight)
      .slice(0, MOST_FOR_AN_ACTION);
  });
};
