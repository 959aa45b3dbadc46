// Which of a session's scores is its reward. docs/sessions.md has the order.
import type { Config } from "../../core/config/schema.js";
import type { RewardSource } from "../../core/session.js";
import type { Scores } from "../../storage/outcomes.js";

type Ranked = { source: RewardSource; score: number } | undefined;

function firstOf(scores: Scores, sources: readonly RewardSource[]): Ranked {
  const source = sources.find((one) => scores[one] !== null);
  return source && { source, score: scores[source] ?? 0 };
}

/** The reward that it would have had if nobody had reviewed it. */
export function unreviewedReward(scores: Scores, learning: Config["learning"]): Ranked {
  if (!learning.reward_grader || !learning.regrade_given_rewards)
    return firstOf(scores, ["caller", "grader", "transcript"]);
  return firstOf(
    scores,
    (scores.caller ?? 0) >= learning.min_reward ? ["grader", "transcript"] : ["grader", "caller", "transcript"],
  );
}

export const rankedReward = (scores: Scores, learning: Config["learning"]): Ranked =>
  firstOf(scores, ["reviewer"]) ?? unreviewedReward(scores, learning) ?? firstOf(scores, ["approval"]);
