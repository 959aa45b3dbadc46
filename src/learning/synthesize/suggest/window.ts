import { READABLE } from "../../../storage/seen.js";
import { sessionsToStudy } from "../../../storage/study.js";
import type { Loop } from "../../loop.js";
import { runsOf, type StudiedRun } from "../study.js";

/** A session is compared with at least so many of its neighbours in time, so a run costs what is new and not what is stored. */
export const NEIGHBOURS = 300;

/** Oldest first, whatever their reward, and without any that is quarantined. */
export async function readableRuns(loop: Loop, sessions: readonly { seq: number }[]): Promise<StudiedRun[]> {
  const among = sessions.map(({ seq }) => seq);
  const study = { key: loop.key, statuses: READABLE, selection: "any", limit: among.length, among } as const;
  return runsOf(loop, await sessionsToStudy(loop.db, study));
}
