// Sessions as measurements: when each came, what it was served and how it went.

import type { Arm, RewardSource } from "../core/session.js";
import { byTime } from "../core/session-history.js";
import type { Queries } from "./database.js";
import { HAS_EVENTS } from "./retention.js";

/** A session's score from each source. */
export type Scores = Record<RewardSource, number | null>;

const SOURCES: RewardSource[] = ["caller", "grader", "transcript", "reviewer", "approval"];
const SCORES = SOURCES.map(
  (source) => `(SELECT score FROM grades WHERE session_seq = s.seq AND source = '${source}') AS "${source}"`,
).join(", ");

export const STATUSES = ["pending", "approved", "quarantined"] as const;

/** The key's latest arrivals that meet a condition, in order of time. The index is by status, so each is asked for its own. */
async function newestOfAnyStatus<Row extends { seq: number; started_at: string }>(
  db: Queries,
  columns: string,
  condition: string,
  { key, after, most }: { key: string; after: number; most: number },
): Promise<Row[]> {
  const sql = `SELECT ${columns} FROM sessions WHERE learning_key = ? AND review_status = ? AND seq > ? AND ${condition} ORDER BY seq DESC LIMIT ?`;
  const each = await Promise.all(STATUSES.map((status) => db.all<Row>(sql, [key, status, after, most])));
  return each
    .flat()
    .sort((a, b) => a.seq - b.seq)
    .slice(-most)
    .sort(byTime);
}

export interface Outcome {
  seq: number;
  id: string;
  reward: number;
  started_at: string;
  /** Null unless it is known to have been served a playbook, or denied one. */
  arm: Arm | null;
}

const ARM = "(SELECT arm FROM exposures e WHERE e.id = sessions.exposure_id AND e.hash IS NOT NULL) AS arm";

/** Oldest first. The 1 that an approval implies is no measurement. */
export const latestOutcomes = (db: Queries, key: string, most: number, after = 0): Promise<Outcome[]> =>
  newestOfAnyStatus(db, `seq, id, reward, started_at, ${ARM}`, "reward_source <> 'approval'", { key, after, most });

export function scoresOfSession(db: Queries, seq: number): Promise<Scores | undefined> {
  return db.get(`SELECT ${SCORES} FROM sessions s WHERE seq = ?`, [seq]);
}

export interface Assigned extends Scores {
  /** What was drawn for: a conversation, or one request for the playbook. */
  unit: string;
  arm: Arm;
  holdout_rate: number;
  /** 1 if the reward grader has yet to give its verdict. */
  waits: number;
}

/** The sessions whose arm was left to chance, in order of arrival. */
export function assignedSessions(db: Queries, key: string): Promise<Assigned[]> {
  return db.all(
    `SELECT COALESCE(s.conversation, e.id) AS unit, e.arm, e.holdout_rate, ${SCORES},
       (SELECT COUNT(*) FROM grading_queue WHERE session_seq = s.seq AND attempts = 0 AND s.review_status <> 'quarantined') AS waits
     FROM sessions s JOIN exposures e ON e.id = s.exposure_id AND e.learning_key = s.learning_key
     WHERE s.learning_key = ? AND s.exposure_id IS NOT NULL AND e.holdout_rate > 0 AND e.holdout_rate < 1 ORDER BY s.seq`,
    [key],
  );
}

export interface Figures {
  sessions: number;
  scored: number;
  mean_reward: number | null;
  mean_tokens: number | null;
}

const MEASURED = "CASE WHEN s.reward_source <> 'approval' THEN s.reward END";
const FIGURES = `COUNT(*) AS sessions, COUNT(${MEASURED}) AS scored, AVG(${MEASURED}) AS mean_reward,
  AVG(CAST(s.input_tokens + s.output_tokens AS DOUBLE PRECISION)) AS mean_tokens`;

/** A null hash stands for the sessions that had no playbook. */
export function figuresByPlaybook(
  db: Queries,
  key: string,
): Promise<(Figures & { hash: string | null; version: number | null })[]> {
  const served = (column: string): string => `CASE WHEN e.arm = 'served' AND e.hash IS NOT NULL THEN e.${column} END`;
  return db.all(
    `SELECT ${served("hash")} AS hash, MIN(${served("version")}) AS version, ${FIGURES}
     FROM sessions s LEFT JOIN exposures e ON e.id = s.exposure_id WHERE s.learning_key = ? GROUP BY 1 ORDER BY MIN(s.seq)`,
    [key],
  );
}

export function figuresByLane(db: Queries, key: string): Promise<(Figures & { lane: string })[]> {
  return db.all(
    `SELECT e.lane, ${FIGURES} FROM sessions s JOIN exposures e ON e.id = s.exposure_id
     WHERE s.learning_key = ? AND s.exposure_id IS NOT NULL AND e.lane IS NOT NULL GROUP BY e.lane ORDER BY e.lane`,
    [key],
  );
}

type Mean = { sessions: number; mean_reward: number | null };

export async function figuresAroundFirstPlaybook(db: Queries, key: string): Promise<[before: Mean, after: Mean]> {
  const first = await db.get<{ at: string | null }>(
    "SELECT MIN(created_at) AS at FROM playbook_versions WHERE learning_key = ? AND status = 'published' AND student_hash IS NOT NULL",
    [key],
  );
  const rows = await db.all<Mean & { later: number }>(
    `SELECT CASE WHEN started_at > ? THEN 1 ELSE 0 END AS later, COUNT(*) AS sessions, AVG(reward) AS mean_reward
     FROM sessions WHERE learning_key = ? AND reward_source <> 'approval' GROUP BY 1`,
    [first?.at ?? "9999", key],
  );
  const side = (later: number): Mean => {
    const { sessions = 0, mean_reward = null } = rows.find((row) => row.later === later) ?? {};
    return { sessions, mean_reward };
  };
  return [side(0), side(1)];
}

/** Oldest first, and without those in quarantine. `withheld` is 1 for one that was denied the playbook. */
export function latestWithTranscripts(
  db: Queries,
  key: string,
  most: number,
): Promise<{ seq: number; id: string; started_at: string; withheld: number }[]> {
  const withheld =
    "(SELECT COUNT(*) FROM exposures e WHERE e.id = sessions.exposure_id AND arm <> 'served') AS withheld";
  const kept = `${HAS_EVENTS} OR EXISTS (SELECT 1 FROM evidence WHERE session_seq = sessions.seq)`;
  return newestOfAnyStatus(db, `seq, id, started_at, ${withheld}`, `review_status <> 'quarantined' AND (${kept})`, {
    key,
    after: 0,
    most,
  });
}
