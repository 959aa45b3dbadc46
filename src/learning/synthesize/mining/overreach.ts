// Actions that, on one and the same task, failed runs took and successful runs did not.
import { distinct, groupBy } from "../../../core/collections.js";
import { code, count } from "../../../core/text.js";
import { type Miner, type Pattern, RECURS, type Run } from "./pattern.js";

/** Tasks on which the action went with failure must outnumber by this much those on which it was needed. */
const LEAST_ODDS = 2;

const HANDS_OVER = /transfer.*(?:human|agent)|escalat|hand_?(?:off|over)/i;

function wording(action: string): Pick<Pattern, "text" | "check"> {
  if (HANDS_OVER.test(action)) {
    return {
      text: `Before ${code(action)}, make sure that your own tools cannot settle the request. Runs that handed over failed where others saw it through.`,
      check: `Check that the agent could not have settled the request itself before ${code(action)}.`,
    };
  }
  return {
    text: `Call ${code(action)} only after checking that the rules allow it and the request needs it. On the same request, runs that went without it succeeded.`,
    check: `Check that ${code(action)} was allowed and needed, not merely asked for.`,
  };
}

export const mineOverreach: Miner = (runs) => {
  const taken = new Map(
    runs.map((run) => [run, new Set(run.tools.filter(({ acts, worked }) => acts && worked).map(({ name }) => name))]),
  );
  const tasks = [...groupBy(runs, ({ task }) => task).values()]
    .map((same) => ({
      good: same.filter(({ successful }) => successful),
      failed: same.filter(({ successful }) => !successful),
    }))
    .filter(({ good, failed }) => good.length > 0 && failed.length > 0);

  return distinct([...taken.values()].flatMap((actions) => [...actions]))
    .sort()
    .flatMap((action) => {
      const took = (run: Run): boolean => taken.get(run)?.has(action) ?? false;
      const harmful = tasks.filter(({ good, failed }) => !good.some(took) && failed.some(took));
      const needed = tasks.filter(({ good, failed }) => good.every(took) && !failed.every(took));
      if (harmful.length < RECURS || harmful.length < needed.length * LEAST_ODDS) return [];
      return {
        topic: `overreach ${action}`,
        section: "Pitfalls",
        ...wording(action),
        sessions: harmful.flatMap(({ good }) => good.map(({ id }) => id)),
        contrast: harmful.flatMap(({ failed }) => failed.filter(took).map(({ id }) => id)),
        evidence: `on ${count(harmful.length, "task")}, only failed runs called it${needed.length > 0 ? `; on ${needed.length}, runs failed without it` : ""}`,
        weight: 3,
      };
    });
};
