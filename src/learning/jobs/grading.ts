import * as z from "zod";
import { DebriefError } from "../../core/errors.js";
import { reviewStatus } from "../../core/session.js";
import { waitingSessions } from "../../storage/grading.js";
import { isLearningOwed } from "../../storage/jobs.js";
import { listSessionStates } from "../../storage/session-reads.js";
import type { Loop } from "../loop.js";
import { stoppable } from "../loop.js";
import type { SessionGrading } from "../measure/grading/grade-sessions.js";
import { automaticGrader, runRewardGrader } from "../measure/grading/reward-grader.js";
import { whyFrozen } from "../playbook/freeze.js";
import { findSession } from "../sessions.js";
import type { LearnResult } from "../synthesize/learn.js";
import { learn } from "../synthesize/learn.js";
import { learnNow } from "./learn.js";

/** What a server or the library does between calls. Returns the gradings that failed, each of which has its own next try. */
export async function gradeDue(loop: Loop, signal: AbortSignal): Promise<SessionGrading["results"]> {
  const grader = automaticGrader(loop);
  const queued = grader === null ? [] : await waitingSessions(loop.db, loop.key);
  const graded =
    grader === null || queued.length === 0 ? undefined : await runRewardGrader(loop, queued, { grader, signal });
  // Without review, recording teaches, and left that until now.
  const teaches = graded?.results.length && !loop.config.runtime_safety.review.require_approval;
  if (graded?.affects_playbook || teaches) await learn(stoppable(loop, signal));
  else if ((await isLearningOwed(loop.db, loop.key)) && !(await whyFrozen(loop)))
    await learnNow({ ...loop, model: null });
  return graded?.results.filter(({ status }) => status === "error") ?? [];
}

export const gradingRequest = z.object({
  /** Ids. By default, the sessions that wait. */
  sessions: z.union([z.array(z.string()), z.literal("all")]).optional(),
  /** By default, `learning.reward_grader`. */
  grader: z.string().optional(),
});

export type GradingRequest = z.infer<typeof gradingRequest>;

export type GradingResult = Omit<SessionGrading, "affects_playbook"> & { learning: LearnResult | null };

async function select(loop: Loop, { sessions }: GradingRequest): Promise<number[]> {
  if (sessions === undefined) return waitingSessions(loop.db, loop.key);
  if (sessions === "all") {
    const statuses = reviewStatus.exclude(["quarantined"]).options;
    return (await listSessionStates(loop.db, { key: loop.key, statuses })).map(({ seq }) => seq);
  }
  const found = await Promise.all(sessions.map((id) => findSession(loop, id)));
  const foreign = found.find(({ learning_key }) => learning_key !== loop.key);
  if (foreign)
    throw new DebriefError(
      "caller",
      `Session ${foreign.id} is under the learning key ${foreign.learning_key}. Select that with --key.`,
    );
  return [...new Set(found.map(({ seq }) => seq))];
}

export async function gradeOnRequest(
  loop: Loop,
  request: GradingRequest,
  onProgress?: (graded: number) => void,
): Promise<GradingResult> {
  const grader = request.grader ?? loop.config.learning.reward_grader;
  if (grader === null)
    throw new DebriefError(
      "operator",
      "No grader is set for sessions. Run `debrief config set learning.reward_grader ensemble`, or name one with --grader.",
    );
  const { affects_playbook, ...graded } = await runRewardGrader(loop, await select(loop, request), {
    grader,
    now: true,
    onProgress,
  });
  const owed = graded.results.length > 0 && !loop.config.runtime_safety.review.require_approval;
  return { ...graded, learning: affects_playbook || owed ? await learn(loop) : null };
}
