// The whole report, for a person. An agent gets the short one in ../report.ts.

import * as z from "zod";
import { Tally } from "../../core/statistics.js";
import { type Alert, latestAlerts } from "../../storage/alerts.js";
import {
  type Figures,
  figuresByLane,
  figuresByPlaybook,
  latestOutcomes,
  type Outcome,
} from "../../storage/outcomes.js";
import { listVersions } from "../../storage/playbooks.js";
import { type DiscoveryRun, listDiscoveries } from "../evidence/project/runs.js";
import type { Loop } from "../loop.js";
import { currentRegistry } from "../playbook/serve.js";
import { entriesFor } from "../playbook/snapshot.js";
import type { Group } from "./effect.js";
import type { Recurrence } from "./recurrence.js";
import { measureRecurrence } from "./recurrence.js";
import { type LearningReport, reportLearning } from "./report.js";

export const reportWindows = z.object({
  recent: z.int().min(1).max(10_000).default(10),
  baseline: z.int().min(1).max(10_000).default(50),
});

export interface Stretch {
  /** Its first and last session, counted from 1 among those shown. */
  sessions: [number, number];
  at: string;
  mean_reward: number;
}

export interface Mark {
  kind: "version" | "alert";
  number: number;
  /** How many of the sessions shown came before it. */
  after: number;
}

export interface FullReport extends LearningReport {
  windows: { recent: Group; baseline: Group; difference: number | null };
  timeline: Stretch[];
  marks: Mark[];
  alerts: Alert[];
  by_playbook: (Figures & { hash: string | null; version: number | null })[];
  lesson_support: { id: string; text: string; origin: string; sessions: number }[];
  /** For the served lessons whose cause can be recognised again. */
  recurrence: (Recurrence & { id: string; text: string })[];
  execution_modes: (Figures & { lane: string })[];
  discovery_runs: DiscoveryRun[];
}

const CHARTED = 2000;
const MOST_STRETCHES = 40;
const MOST_ALERTS = 50;

function groupOf(outcomes: readonly Outcome[]): Group {
  const { count, mean } = new Tally(outcomes.map(({ reward }) => reward)).spread;
  return { sessions: count, mean_reward: mean };
}

/** By sessions and not by the clock, since imported rows without a time all have the same one. */
function timelineOf(outcomes: readonly Outcome[]): Stretch[] {
  const amount = Math.min(MOST_STRETCHES, Math.max(Math.min(outcomes.length, 8), Math.floor(outcomes.length / 8)));
  const startOf = (place: number): number => Math.round((place * outcomes.length) / amount);
  return Array.from({ length: amount }, (_, place) => {
    const own = outcomes.slice(startOf(place), startOf(place + 1));
    return {
      sessions: [startOf(place) + 1, startOf(place + 1)],
      at: own.at(-1)?.started_at ?? "",
      mean_reward: groupOf(own).mean_reward ?? 0,
    };
  });
}

function marksAmong(
  outcomes: readonly Outcome[],
  kind: Mark["kind"],
  newestFirst: [number: number, at: string][],
): Mark[] {
  return newestFirst
    .map(([number, at]) => ({
      kind,
      number,
      after: outcomes.findLastIndex(({ started_at }) => started_at <= at) + 1,
    }))
    .filter(({ after }) => after > 0 || outcomes.length < CHARTED)
    .reverse();
}

export async function fullReport(loop: Loop, windows: z.output<typeof reportWindows>): Promise<FullReport> {
  const { db, key } = loop;
  const report = await reportLearning(loop);
  const outcomes = await latestOutcomes(db, key, Math.max(CHARTED, windows.recent + windows.baseline));
  const recent = groupOf(outcomes.slice(-windows.recent));
  const baseline = groupOf(outcomes.slice(-windows.recent - windows.baseline, -windows.recent));
  const charted = outcomes.slice(-CHARTED);
  const published = (await listVersions(db, key)).filter(({ status }) => status === "published");
  const alerts = await latestAlerts(db, key, MOST_ALERTS);
  const lessons = entriesFor("student", await currentRegistry(loop));
  const recurrence = await measureRecurrence(loop);
  return {
    ...report,
    windows: {
      recent,
      baseline,
      difference: baseline.mean_reward === null ? null : (recent.mean_reward ?? 0) - baseline.mean_reward,
    },
    timeline: timelineOf(charted),
    marks: [
      ...marksAmong(
        charted,
        "version",
        published.map(({ version, created_at }) => [version, created_at]),
      ),
      ...marksAmong(
        charted,
        "alert",
        alerts.map(({ number, raised_at }) => [number, raised_at]),
      ),
    ],
    alerts,
    by_playbook: await figuresByPlaybook(db, key),
    recurrence: lessons.flatMap(({ id, text }) => {
      const measured = recurrence.get(id);
      return measured ? { id, text, ...measured } : [];
    }),
    lesson_support: lessons.map(({ id, text, origin, support }) => ({ id, text, origin, sessions: support })),
    execution_modes: await figuresByLane(db, key),
    discovery_runs: await listDiscoveries(loop),
  };
}
