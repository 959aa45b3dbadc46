import { latestConversations } from "../../../storage/conversations.js";
import { findExposure } from "../../../storage/exposures.js";
import type { Loop } from "../../loop.js";

const UNDER_WAY_MS = 3_600_000;

/**
 * An agent that a hook left without the playbook may ask a tool for it. A tool cannot tell which conversation calls,
 * so it follows the arm of the one that hooks saw last.
 */
export async function withSessionArm(loop: Loop): Promise<Loop> {
  if (loop.config.learning.holdout_rate === 0) return loop;
  const [latest] = await latestConversations(loop.db, loop.key, 1);
  const isUnderWay = latest && loop.now().getTime() - Date.parse(latest.seen_at) < UNDER_WAY_MS;
  const exposure = isUnderWay ? await findExposure(loop.db, latest.exposure_id ?? "") : undefined;
  return exposure?.hash ? { ...loop, arm: exposure.arm } : loop;
}
