// Actions that successful runs take only once the user has agreed to them.
import { toolMoves } from "./moves.js";
import { type Miner, names, type Run, recurring, sessionsOf } from "./pattern.js";

const LEAST_SHARE = 0.75;
const AGREES = /\b(?:yes|yeah|yep|confirm(?:ed)?|go ahead|proceed|please do|do it|sounds good)\b/i;

function hadConsent(run: Run, at: number): boolean {
  const said = run.events.slice(0, at).filter((event) => event.type === "message");
  const last = said.findLastIndex(({ role }) => role === "user");
  return said[last - 1]?.role === "assistant" && AGREES.test(said[last]?.text ?? "");
}

export const mineConsent: Miner = (runs) => {
  const actions = runs.flatMap((run) =>
    toolMoves(run)
      .filter(({ acts }) => acts)
      .map(({ name, step }) => ({ run, name, agreed: hadConsent(run, step.at) })),
  );
  const shareOf = (some: typeof actions): number => some.filter(({ agreed }) => agreed).length / some.length;
  const habits = recurring(
    actions.filter(({ run }) => run.successful),
    ({ name }) => name,
  ).filter(({ items }) => shareOf(items) >= LEAST_SHARE);
  const good = habits.flatMap(({ items }) => items);
  if (good.length === 0) return [];
  const failed = actions.filter(({ run, name }) => !run.successful && habits.some(({ key }) => key === name));
  const tally = (some: typeof actions): string => `${some.filter(({ agreed }) => agreed).length} of ${some.length}`;
  const tools = names(
    habits.map(({ key }) => key),
    "or",
  );
  return [
    {
      topic: "consent",
      section: "Steps",
      text: `Before ${tools}, say what you are about to do and wait for the user to agree.`,
      check: `Check that the user agreed before ${tools}.`,
      sessions: sessionsOf(good.filter(({ agreed }) => agreed)),
      evidence: `agreed before ${tally(good)} calls in successful runs, and ${tally(failed)} in failed ones`,
      weight: failed.length > 0 && shareOf(failed) < shareOf(good) ? 2.5 : 1.5,
    },
  ];
};
