// The way to the reward grader. Its code is loaded only if the config names one.

import type { Loop } from "../../loop.js";
import type { GradingOptions, SessionGrading } from "./grade-sessions.js";

export const runRewardGrader = async (
  loop: Loop,
  seqs: readonly number[],
  options: GradingOptions,
): Promise<SessionGrading> => (await import("./grade-sessions.js")).gradeSessions(loop, seqs, options);

/** With learning off, sessions still join the queue, and nothing is spent on them unasked. */
export const automaticGrader = ({ config: { learning } }: Pick<Loop, "config">): string | null =>
  learning.enabled ? learning.reward_grader : null;
