// An alert, once raised, stands until a person clears it. The history then starts anew.
import { ChangedMeanwhile } from "../../core/errors.js";
import { type Alert, addAlert, closeAlert, latestAlerts, noteRollback } from "../../storage/alerts.js";
import type { Queries } from "../../storage/database.js";
import { latestOutcomes, type Outcome } from "../../storage/outcomes.js";
import { type HistoryEntry, listVersions } from "../../storage/playbooks.js";
import type { Loop } from "../loop.js";
import { areSound, currentFall, type Fall } from "./fall.js";

const WATCHED = 1000;
/** A fall may begin with a few lucky sessions, so its cause can lie this many before its seeming start. */
const MARGIN = 10;

const LEAST_PROOF = 5;

/**
 * The newest version that was served well before the fall, or that did well until another replaced it. Failing that the
 * first, or 0, for no playbook, if the fall began under the first. Undefined if no playbook can be to blame.
 */
function lastGoodVersion(
  versions: readonly HistoryEntry[],
  outcomes: readonly Outcome[],
  fall: Fall,
): number | undefined {
  if (!outcomes.slice(fall.from, fall.at + 1).some(({ arm }) => arm === "served")) return undefined;
  const timeOf = (place: number): string => outcomes[Math.max(0, place)]?.started_at ?? "";
  const published = versions.filter(({ status }) => status === "published");
  const earlier = published.filter(({ created_at }) => created_at <= timeOf(fall.from));
  const good = earlier.find(({ created_at }, at) => {
    const replaced = earlier[at - 1]?.created_at ?? "";
    const own = outcomes.filter(({ started_at }) => started_at >= created_at && started_at < replaced);
    return (
      created_at < timeOf(fall.from - MARGIN) ||
      areSound(
        own.map(({ reward }) => reward),
        LEAST_PROOF,
        fall,
      )
    );
  });
  const target = good ?? (earlier.length > 1 ? earlier.at(-1) : { version: 0, hash: null });
  return target?.hash === published[0]?.hash ? undefined : target?.version;
}

async function rollBack(loop: Loop, alert: Alert, outcomes: readonly Outcome[], fall: Fall): Promise<Alert> {
  const version = lastGoodVersion(await listVersions(loop.db, loop.key), outcomes, fall);
  if (version === undefined) return alert;
  const { rollBackPlaybook } = await import("../playbook/versions.js");
  await rollBackPlaybook(loop, "drift alert", version);
  await noteRollback(loop.db, loop.key, alert.number, version);
  return { ...alert, rolled_back_to: version };
}

/** The rewards that this process last read, by store and key, with those that it has recorded since. */
const seen = new WeakMap<Queries, Map<string, { rewards: number[]; until: number }>>();
const TRUSTED_MS = 1000;

/** For a session that was just recorded. While sessions pour in, the history is read only once a second, or when they seem to fall. */
export async function watchDriftAfter(loop: Loop, reward: number | null): Promise<void> {
  const known = seen.get(loop.db)?.get(loop.key);
  const rewards = known && known.until > performance.now() ? known.rewards : undefined;
  if (reward !== null) rewards?.push(reward);
  if (!rewards || currentFall(rewards)) await watchDrift(loop);
}

/** The key's open alert, raised now if its rewards have fallen. Call it outside a transaction. */
export async function watchDrift(loop: Loop): Promise<Alert | undefined> {
  const { db, key } = loop;
  const { enabled, auto_rollback } = loop.config.runtime_safety.drift;
  if (!enabled) return undefined;
  const [last] = await latestAlerts(db, key, 1);
  if (last?.cleared_at === null) return last;
  // The better a playbook is, the more its control group would look like a fall.
  const outcomes = (await latestOutcomes(db, key, WATCHED, last?.cleared_after ?? 0)).filter(
    ({ arm }) => arm !== "holdout",
  );
  const rewards = outcomes.map(({ reward }) => reward);
  seen.set(db, (seen.get(db) ?? new Map()).set(key, { rewards, until: performance.now() + TRUSTED_MS }));
  const fall = currentFall(rewards);
  if (!fall) return undefined;
  const { from, at, baseline, recent } = fall;
  const found = {
    raised_at: loop.now().toISOString(),
    began_at: outcomes[from]?.started_at ?? "",
    sessions: at - from + 1,
    baseline,
    recent,
  };
  const alert = await addAlert(db, key, { number: (last?.number ?? 0) + 1, ...found });
  if (!alert) return (await latestAlerts(db, key, 1))[0];
  return auto_rollback ? rollBack(loop, alert, outcomes, fall) : alert;
}

/** With `number`, refuses unless that is the open alert. */
export async function clearDrift(loop: Loop, by: string, number?: number): Promise<Alert | undefined> {
  const alert = await watchDrift(loop);
  if (number !== undefined && alert?.number !== number)
    throw new ChangedMeanwhile("caller", "That alert is no longer the open one.");
  if (alert) await closeAlert(loop.db, loop.key, alert.number, by, loop.now().toISOString());
  return alert;
}
