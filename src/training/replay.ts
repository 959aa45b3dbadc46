import * as z from "zod";
import { replay } from "../core/config/schema.js";
import { parseInput } from "../core/errors.js";
import type { Session } from "../core/session.js";
import type { Loop } from "../learning/loop.js";
import { withBuffer } from "../learning/synthesize/replay/buffer.js";
import { loadSession } from "../storage/session-reads.js";
import { conversationOf, type Message } from "./export/conversation.js";

const request = replay.extend({
  amount: z.int().min(0).max(10_000),
  buffer: z
    .string()
    .regex(/^[\w.-]{1,100}$/, "must be letters, digits, dots and dashes")
    .default("trainer"),
});
/** What is left out comes from `learning.replay`. */
export type ReplayOptions = Omit<z.input<typeof request>, "amount">;

export interface ReplayBatch {
  items: { session: Session; messages: Message[]; model_version: number; priority: number; use_count: number }[];
  /** How many more could be taken now. */
  waiting: number;
  /** How many are in their cooldown. */
  cooling: number;
}

/** Approved sessions of any reward. It does not wait: with too few ready, it gives fewer. */
export function takeReplay(loop: Loop, wanted: number, options: ReplayOptions): Promise<ReplayBatch> {
  const { amount, buffer, ...settings } = parseInput(request, {
    ...loop.config.learning.replay,
    ...options,
    amount: wanted,
  });
  const scope = { key: loop.key, name: buffer, statuses: ["approved"] as const, least_reward: 0, unread: false };
  return loop.db.transaction(loop.key, async (db) => {
    const { taken, ...left } = await withBuffer(loop, db, scope, settings, (queue) => {
      const taken = queue.next(amount);
      for (const { seq } of taken) queue.use(seq);
      return { taken, waiting: queue.size, cooling: queue.cooling };
    });
    const items: ReplayBatch["items"] = [];
    for (const { seq, model_version, priority, use_count } of taken) {
      const session = await loadSession(db, seq);
      if (session)
        items.push({ session, messages: conversationOf(session).messages, model_version, priority, use_count });
    }
    return { items, ...left };
  });
}
