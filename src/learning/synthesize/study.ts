import type { SessionEvent } from "../../core/session.js";
import { byTime } from "../../core/session-history.js";
import { loadEvents } from "../../storage/session-reads.js";
import { countToStudy, type StudiedSession, type Study, sessionsToStudy } from "../../storage/study.js";
import { type Loop, reviewedStatuses, teaches } from "../loop.js";
import { withEvidence } from "./load-evidence.js";
import type { Run } from "./mining/pattern.js";
import { nextForModel } from "./replay/buffer.js";

export type Kind = "teaching" | "contrast" | "either";

export interface Reading extends StudiedSession {
  teaching: boolean;
  events: SessionEvent[];
}

function studyOf({ key, config }: Loop, selection: Study["selection"], kind: Kind, limit: number): Study {
  const { min_reward } = config.learning;
  return {
    key,
    statuses: reviewedStatuses(config),
    selection,
    limit,
    rewards: [kind === "teaching" ? min_reward : 0, kind === "contrast" ? min_reward : 2],
  };
}

/** The only way in which `learn` reaches sessions, and so where review gates learning. */
export function studySessions(
  loop: Loop,
  selection: Study["selection"],
  kind: Kind,
  limit: number,
): Promise<StudiedSession[]> {
  return sessionsToStudy(loop.db, studyOf(loop, selection, kind, limit));
}

/** The sessions that the replay buffer puts first. */
export async function studyReplayed(loop: Loop, limit: number): Promise<StudiedSession[]> {
  const among = await nextForModel(loop, limit);
  const sessions = await sessionsToStudy(loop.db, { ...studyOf(loop, "any", "teaching", limit), among });
  return sessions.sort((a, b) => among.indexOf(a.seq) - among.indexOf(b.seq));
}

export function countUnreadByModel(loop: Loop): Promise<number> {
  return countToStudy(loop.db, studyOf(loop, "unread_by_model", "teaching", 0));
}

/** Reads transcripts in order until `mostEvents` is passed. */
export async function withEvents(
  loop: Loop,
  sessions: readonly StudiedSession[],
  mostEvents = Number.POSITIVE_INFINITY,
): Promise<Reading[]> {
  const readings: Reading[] = [];
  let total = 0;
  for (const session of sessions) {
    if (total > mostEvents) break;
    total += session.event_count;
    const events = session.event_count > 0 ? await loadEvents(loop.db, session.seq) : [];
    readings.push({ ...session, teaching: teaches(loop.config, session), events });
  }
  return readings;
}

export type StudiedRun = Run & Omit<StudiedSession, "task"> & { /** The task in words. */ title: string };

export async function runsOf(loop: Loop, sessions: readonly StudiedSession[]): Promise<StudiedRun[]> {
  return (await withEvidence(loop, sessions.toSorted(byTime))).map((session) => ({
    ...session,
    title: session.task,
    task: session.task_id ?? session.task,
    successful: teaches(loop.config, session),
  }));
}
