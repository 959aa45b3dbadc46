// Where successful runs get the ids that their calls need.
import { groupBy } from "../../../core/collections.js";
import { code, count } from "../../../core/text.js";
import { type Miner, names, type Pattern, RECURS, type Run, recurring, sessionsOf } from "./pattern.js";

interface Argument {
  run: Run;
  tool: string;
  acts: boolean;
  field: string;
  value: string;
  /** Undefined when the user gave the value. */
  source: { tool: string; field: string } | undefined;
}

const argumentsIn = (run: Run): Argument[] =>
  run.tools.flatMap(({ name: tool, acts, worked, ids }) =>
    ids.flatMap(({ field, value, source }) =>
      worked && source ? { run, tool, acts, field, value, source: source === "user" ? undefined : source } : [],
    ),
  );

/** The tool that runs called on one listed value after another. */
function searchedWith(found: readonly Argument[]): string | undefined {
  const lookups = [
    ...groupBy(
      found.filter(({ acts }) => !acts),
      ({ run, tool }) => `${run.id} ${tool}`,
    ).values(),
  ];
  const searches = lookups.filter((calls) => new Set(calls.map(({ value }) => value)).size > 1);
  return recurring(searches.flat(), ({ tool }) => tool)[0]?.key;
}

function patternFor(field: string, all: readonly Argument[]): Pattern[] {
  const sources = recurring(
    all.filter(({ source }) => source),
    ({ source }) => source?.tool ?? "",
  ).slice(0, 3);
  const found = sources.flatMap(({ items }) => items);
  if (found.length === 0) return [];
  const from = names(
    sources.map(({ key }) => key),
    "or",
  );
  const sessions = sessionsOf(found);
  const told = sessionsOf(all.filter(({ source }) => !source)).length;
  const common = {
    topic: `source of ${field}`,
    section: "Steps",
    sessions,
    evidence: `taken from there in ${count(sessions.length, "successful run")}; the user gave it in ${told}`,
  } as const;

  if (told < RECURS) {
    const users = names(
      recurring(found, ({ tool }) => tool)
        .slice(0, 3)
        .map(({ key }) => key),
    );
    // Naming only the usual sources would read as forbidding the others.
    const text = `Never guess the ${code(field)}${users ? ` for ${users}` : ""}: copy it from a tool's result, such as that of ${from}.`;
    return [
      {
        ...common,
        text,
        check: `Check that each ${code(field)} came from a tool's result or the user, and was not made up.`,
        weight: 2,
      },
    ];
  }
  const holder = sources.length === 1 ? recurring(found, ({ source }) => source?.field ?? "")[0]?.key : undefined;
  const place =
    holder && holder !== field ? `under ${code(holder)} in the result of ${from}` : `in the result of ${from}`;
  const search = searchedWith(found);
  const text = `If the user does not know the ${code(field)}, find it yourself ${place}${search ? `, and try each one with ${code(search)} until you have the right one` : ""}.`;
  return [
    {
      ...common,
      text,
      check: `Check that the agent looked in ${from} before giving up for want of a ${code(field)}.`,
      weight: 2.5,
    },
  ];
}

export const mineProvenance: Miner = (runs) =>
  recurring(runs.filter(({ successful }) => successful).flatMap(argumentsIn), ({ field }) => field).flatMap(
    ({ key, items }) => patternFor(key, items),
  );
