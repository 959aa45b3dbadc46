import { Tally } from "../../core/statistics.js";
import { count } from "../../core/text.js";
import { latestOutcomes } from "../../storage/outcomes.js";
import type { Loop } from "../loop.js";
import { watchDrift } from "../measure/drift.js";

/** How closely the teacher follows: not at all, with one look at the plan, or at each step. */
export const LANES = ["auto", "paired", "coach"] as const;
export type Lane = (typeof LANES)[number];

const RECORD = { most: 20, least: 5 };
const FROM = { auto: 0.85, paired: 0.65 };

export async function chooseLane(loop: Loop): Promise<{ lane: Lane; reason: string }> {
  const forced = loop.config.orchestration.forced_mode;
  if (forced) return { lane: forced, reason: "orchestration.forced_mode fixes it." };
  if (await watchDrift(loop)) return { lane: "coach", reason: "A drift alert is open." };
  const record = new Tally((await latestOutcomes(loop.db, loop.key, RECORD.most)).map(({ reward }) => reward)).spread;
  if (record.mean === null || record.count < RECORD.least)
    return { lane: "paired", reason: `Fewer than ${RECORD.least} sessions are scored.` };
  return {
    lane: record.mean >= FROM.auto ? "auto" : record.mean >= FROM.paired ? "paired" : "coach",
    reason: `The mean reward of the last ${count(record.count, "session")} is ${record.mean.toFixed(2)}.`,
  };
}
