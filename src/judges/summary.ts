import { type Spread, Tally } from "../core/statistics.js";
import { type ModelUsage, noUsage } from "./calls.js";
import type { GradeResult } from "./result.js";

/** `count` is the number of scores. The statistics are of those alone: an error is never a zero among them. */
export type Statistics = Spread & { total: number; scored: number; not_applicable: number; error: number };

export type GradeSummary = Statistics & { usage: ModelUsage; by_grader: Record<string, Statistics> };

class Counter {
  private readonly scores = new Tally();
  private readonly statuses = { total: 0, scored: 0, not_applicable: 0, error: 0 };

  add({ status, score }: GradeResult): void {
    this.statuses.total++;
    this.statuses[status]++;
    if (score !== null) this.scores.add(score);
  }

  get statistics(): Statistics {
    return { ...this.statuses, ...this.scores.spread };
  }
}

export function totalUsage(results: Iterable<{ usage?: ModelUsage }>, total = noUsage()): ModelUsage {
  for (const { usage } of results)
    if (usage)
      for (const field of ["calls", "cached", "input_tokens", "output_tokens"] as const) total[field] += usage[field];
  return total;
}

export class Summariser {
  private readonly all = new Counter();
  private readonly byGrader = new Map<string, Counter>();
  private readonly usage = noUsage();

  add(results: readonly GradeResult[]): this {
    totalUsage(results, this.usage);
    for (const result of results) {
      this.all.add(result);
      if (result.grader === null) continue;
      const counter = this.byGrader.get(result.grader) ?? new Counter();
      this.byGrader.set(result.grader, counter);
      counter.add(result);
    }
    return this;
  }

  get summary(): GradeSummary {
    const by_grader = Object.fromEntries([...this.byGrader].map(([name, { statistics }]) => [name, statistics]));
    return { ...this.all.statistics, usage: { ...this.usage }, by_grader };
  }
}

export const summarise = (results: readonly GradeResult[]): GradeSummary => new Summariser().add(results).summary;
