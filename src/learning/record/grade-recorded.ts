import { messageOf } from "../../core/errors.js";
import { waitingAmong, waitingSessions } from "../../storage/grading.js";
import type { Loop } from "../loop.js";
import type { Backlog } from "../measure/grading/backlog.js";
import { automaticGrader, runRewardGrader } from "../measure/grading/reward-grader.js";

/** After recording: a grader that is code runs at once, and one that waits for a model or a service is left for later. */
export async function gradeRecorded(loop: Loop, only?: number): Promise<Backlog> {
  const grader = automaticGrader(loop);
  if (grader === null) return { waiting: 0, problem: null };
  const queued = (): Promise<number[]> =>
    only === undefined ? waitingSessions(loop.db, loop.key) : waitingAmong(loop.db, [only]);
  let problem: string | null = null;
  try {
    if ((await (await loop.graders()).get(grader)).waits) loop.gradeLater?.();
    else await runRewardGrader(loop, await queued(), { grader });
  } catch (error) {
    problem = messageOf(error);
  }
  return { waiting: (await queued()).length, problem };
}
