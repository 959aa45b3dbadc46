import { DebriefError, messageOf } from "../../core/errors.js";
import type { Loop } from "../loop.js";

/** Grades waiting sessions, and suggests if that is set, in a process that lives on, one pass at a time for each learning key. It keeps no timer. */
export class BackgroundGrading {
  private readonly stop = new AbortController();
  private readonly passes = new Map<string, Promise<void>>();
  /** The keys for which another pass is due, each with the newest settings. */
  private readonly due = new Map<string, Loop>();
  /** The first pass over a key also does the learning that a killed process left undone. */
  private readonly seen = new Set<string>();
  private lastWarning = "";

  constructor(private readonly warn: (warning: string) => void) {}

  start(loop: Loop): void {
    const { reward_grader, auto_suggest } = loop.config.learning;
    if (this.stop.signal.aborted || (this.seen.has(loop.key) && !reward_grader && !auto_suggest)) return;
    this.seen.add(loop.key);
    this.due.set(loop.key, loop);
    if (!this.passes.has(loop.key)) this.passes.set(loop.key, this.work(loop.key));
  }

  private async work(key: string): Promise<void> {
    const [{ gradeDue }, { suggestIfDue }] = await Promise.all([import("./grading.js"), import("./jobs.js")]);
    const { signal } = this.stop;
    for (let loop = this.due.get(key); loop; loop = this.due.get(key)) {
      this.due.delete(key);
      await gradeDue(loop, signal).catch((error: unknown) =>
        this.warnOnce(`Sessions were not graded. ${messageOf(error)}`),
      );
      await suggestIfDue(loop, signal).catch((error: unknown) => this.warnOnce(messageOf(error)));
    }
    this.passes.delete(key);
  }

  private warnOnce(warning: string): void {
    if (warning !== this.lastWarning) this.warn(warning);
    this.lastWarning = warning;
  }

  /** Calls off what is under way. Those sessions go back into the queue. */
  async close(): Promise<void> {
    this.due.clear();
    this.stop.abort(new DebriefError("operator", "Debrief was closed."));
    await Promise.all(this.passes.values());
  }
}
