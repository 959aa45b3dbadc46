import { messageOf } from "../../core/errors.js";
import type { Loop } from "../loop.js";
import { learn } from "../synthesize/learn.js";

/** Lets a model read approved sessions while the person goes on reviewing: one call at a time, and one more if any came meanwhile. */
export class BackgroundLearning {
  private readonly due = new Map<string, Loop>();
  private working = false;
  /** Why the last call failed, if it did. */
  problem: string | null = null;

  start(loop: Loop): void {
    if (loop.model) this.due.set(loop.key, loop);
    if (!this.working) void this.work();
  }

  private async work(): Promise<void> {
    this.working = true;
    for (const [key, loop] of this.due) {
      this.due.delete(key);
      this.problem = await learn(loop).then(({ failed, reason }) => (failed ? reason : null), messageOf);
    }
    this.working = false;
  }
}
