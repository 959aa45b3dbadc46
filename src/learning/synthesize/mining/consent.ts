// Actions that successful runs take only once the user has agreed to them.
import { type Miner, names, recurring, sessionsOf } from "./pattern.js";

const LEAST_SHARE = 0.75;

export const mineConsent: Miner = (runs) => {
  const actions = runs.flatMap((run) =>
    run.tools.filter(({ acts }) => acts).map(({ name, agreed }) => ({ run, name, agreed })),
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
