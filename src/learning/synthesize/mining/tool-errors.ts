// Errors that a tool keeps returning, and what successful runs did about them.
import { code, count } from "../../../core/text.js";
import { type FailureGroup, recurringFailures } from "./failure-groups.js";
import { type Miner, type Pattern, RECURS, type Run, recurring, sessionsOf } from "./pattern.js";

const PASSING = /time(?:d )?out|temporar|unavailable|rate limit|try again|internal server|connection/i;

function patternFor(
  { key: signature, items, sessions: affected, quotes }: FailureGroup,
  runs: readonly Run[],
): Pattern[] {
  const tool = items[0]?.failure.name ?? "";
  const common = {
    topic: `error ${tool} ${signature}`,
    section: "Pitfalls",
    signal: { error: signature },
    quotes,
  } as const;
  const survived = items.filter(({ run }) => run.successful);
  const remedies = recurring(
    survived.flatMap(({ run, failure }) => failure.remedies.map((remedy, rank) => ({ run, remedy, rank }))),
    ({ remedy }) => remedy,
  );
  const [remedy] = remedies.sort(
    (a, b) => b.sessions.length - a.sessions.length || (a.items[0]?.rank ?? 0) - (b.items[0]?.rank ?? 0),
  );
  if (remedy) {
    const evidence = `met in ${count(affected.length, "run")}; ${remedy.sessions.length} successful ones did this`;
    return [
      {
        ...common,
        text: `If ${code(tool)} fails with "${signature}", ${remedy.key}.`,
        sessions: remedy.sessions,
        evidence,
        weight: 3,
      },
    ];
  }

  // Without a known remedy the error is still worth a warning, if successful runs show that it can be avoided.
  const avoided = runs.filter(
    (run) =>
      run.successful && !affected.includes(run.id) && run.tools.some(({ name, worked }) => name === tool && worked),
  );
  if (avoided.length < RECURS || PASSING.test(signature)) return [];
  return [
    {
      ...common,
      text: `${code(tool)} can fail with "${signature}". Check for that before you call it.`,
      sessions: avoided.map(({ id }) => id),
      contrast: affected,
      evidence: `met in ${count(affected.length, "run")}, of which ${affected.length - sessionsOf(survived).length} failed; ${avoided.length} successful ones avoided it`,
      weight: 2,
    },
  ];
}

export const mineToolErrors: Miner = (runs) =>
  recurringFailures(runs, "tool").flatMap((group) => patternFor(group, runs));
