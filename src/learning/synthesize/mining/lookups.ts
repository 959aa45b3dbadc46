// Records that successful runs read before they change them.
import { groupBy } from "../../../core/collections.js";
import { code } from "../../../core/text.js";
import { type Miner, names, type Run, recurring, sessionsOf } from "./pattern.js";

const LEAST_SHARE = 0.8;

interface Change {
  run: Run;
  action: string;
  field: string;
  /** The tool that had read the same record, if one had. */
  lookup: string | undefined;
}

function changesIn(run: Run): Change[] {
  const readBy = new Map<string, string>();
  return run.tools
    .filter(({ worked }) => worked)
    .flatMap((use) =>
      use.ids.flatMap(({ field, value }) => {
        const record = `${field} ${value}`;
        if (use.acts) return [{ run, action: use.name, field, lookup: readBy.get(record) }];
        if (!readBy.has(record)) readBy.set(record, use.name);
        return [];
      }),
    );
}

export const mineLookups: Miner = (runs) => {
  const changes = runs.filter(({ successful }) => successful).flatMap(changesIn);
  const habits = recurring(
    changes.filter(({ lookup }) => lookup),
    ({ action, field, lookup }) => `${action} ${field} ${lookup}`,
  ).flatMap(({ items, sessions }) => {
    const all = changes.filter(({ action, field }) => action === items[0]?.action && field === items[0]?.field);
    return sessions.length >= sessionsOf(all).length * LEAST_SHARE ? items.map((change) => ({ ...change, all })) : [];
  });
  return [...groupBy(habits, ({ lookup, field }) => `${lookup} ${field}`)].flatMap(([topic, items]) => {
    const { lookup, field } = items[0] ?? {};
    if (!lookup || !field) return [];
    const actions = names(
      items.map(({ action }) => action),
      "or",
    );
    const sessions = sessionsOf(items);
    return {
      topic: `lookup ${topic}`,
      covers: items.map(({ action }) => `${lookup} before ${action}`),
      section: "Steps",
      text: `Before ${actions}, read the record with ${code(lookup)}, using the same ${code(field)}.`,
      check: `Check that ${actions} was applied only to a ${code(field)} that ${code(lookup)} had shown.`,
      sessions,
      evidence: `done in ${sessions.length} of the ${sessionsOf([...new Set(items.map(({ all }) => all))].flat()).length} successful runs that made such a change`,
      weight: 2.5,
    };
  });
};
