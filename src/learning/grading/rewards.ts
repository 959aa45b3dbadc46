// When the reward grader runs. Its code is loaded only if the config names one.

import * as z from "zod";
import { DebriefError, messageOf } from "../../core/errors.js";
import { reviewStatus } from "../../core/session.js";
import { waitingAmong, waitingSessions } from "../../storage/grading.js";
import { isLearningOwed } from "../../storage/jobs.js";
import { standingOfAll } from "../../storage/session-reads.js";
import { type Loop, stoppable } from "../loop.js";
import { whyFrozen } from "../playbook/freeze.js";
import { findSession } from "../sessions.js";
import { type LearnResult, learn } from "../synthesize/learn.js";
import { learnNow } from "../work/learn.js";
import type { Backlog } from "./backlog.js";
import type { GradingOptions, SessionGrading } from "./grade-sessions.js";

const gradeSessions = async (loop: Loop, seqs: readonly number[], options: GradingOptions): Promise<SessionGrading> =>
  (await import("./grade-sessions.js")).gradeSessions(loop, seqs, options);

/** With learning off, sessions still join the queue, and nothing is spent on them unasked. */
const automaticGrader = ({ config: { learning } }: Pick<Loop, "config">): string | null =>
  learning.enabled ? learning.reward_grader : null;

/** After recording: a grader that is code runs at once, and one that waits for a model or a service is left for later. */
export async function gradeRecorded(loop: Loop, only?: number): Promise<Backlog> {
  const grader = automaticGrader(loop);
  if (grader === null) return { waiting: 0, problem: null };
  const queued = (): Promise<number[]> =>
    only === undefined ? waitingSessions(loop.db, loop.key) : waitingAmong(loop.db, [only]);
  let problem: string | null = null;
  try {
    if ((await (await loop.graders()).get(grader)).waits) loop.gradeLater?.();
    else await gradeSessions(loop, await queued(), { grader });
  } catch (error) {
    problem = messageOf(error);
  }
  return { waiting: (await queued()).length, problem };
}

/** After an approval and before learning, so that a lesson is not served only to be withdrawn. It waits for no other process. */
export async function gradeApproved(loop: Loop, seqs: number[]): Promise<Pick<SessionGrading, "withdrawn"> & Backlog> {
  const grader = automaticGrader(loop);
  const queued = grader === null ? [] : await waitingAmong(loop.db, seqs);
  if (grader === null || queued.length === 0) return { waiting: 0, problem: null, withdrawn: [] };
  try {
    const { results, withdrawn } = await gradeSessions(loop, queued, { grader, now: true });
    const problem = results.find(({ status }) => status === "error")?.reason ?? null;
    return { waiting: (await waitingAmong(loop.db, queued)).length, problem, withdrawn };
  } catch (error) {
    return { waiting: queued.length, problem: messageOf(error), withdrawn: [] };
  }
}

/** What a server or the library does between calls. Returns the gradings that failed, each of which has its own next try. */
export async function gradeDue(loop: Loop, signal: AbortSignal): Promise<SessionGrading["results"]> {
  const grader = automaticGrader(loop);
  const queued = grader === null ? [] : await waitingSessions(loop.db, loop.key);
  const graded =
    grader === null || queued.length === 0 ? undefined : await gradeSessions(loop, queued, { grader, signal });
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
    return (await standingOfAll(loop.db, { key: loop.key, statuses })).map(({ seq }) => seq);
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
  const { affects_playbook, ...graded } = await gradeSessions(loop, await select(loop, request), {
    grader,
    now: true,
    onProgress,
  });
  const owed = graded.results.length > 0 && !loop.config.runtime_safety.review.require_approval;
  return { ...graded, learning: affects_playbook || owed ? await learn(loop) : null };
}
