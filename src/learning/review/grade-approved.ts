import { messageOf } from "../../core/errors.js";
import { waitingAmong } from "../../storage/grading.js";
import type { Loop } from "../loop.js";
import type { Backlog } from "../measure/grading/backlog.js";
import type { SessionGrading } from "../measure/grading/grade-sessions.js";
import { automaticGrader, runRewardGrader } from "../measure/grading/reward-grader.js";

/** After an approval and before learning, so that a lesson is not served only to be withdrawn. It waits for no other process. */
export async function gradeApproved(loop: Loop, seqs: number[]): Promise<Pick<SessionGrading, "withdrawn"> & Backlog> {
  const grader = automaticGrader(loop);
  const queued = grader === null ? [] : await waitingAmong(loop.db, seqs);
  if (grader === null || queued.length === 0) return { waiting: 0, problem: null, withdrawn: [] };
  try {
    const { results, withdrawn } = await runRewardGrader(loop, queued, { grader, now: true });
    const problem = results.find(({ status }) => status === "error")?.reason ?? null;
    return { waiting: (await waitingAmong(loop.db, queued)).length, problem, withdrawn };
  } catch (error) {
    return { waiting: queued.length, problem: messageOf(error), withdrawn: [] };
  }
}
