import type { Quote } from "../../../core/lesson.js";
import type { Failure } from "../../evidence/error-text.js";
import { type Group, RECURS, type Run, recurring, sessionsOf } from "./pattern.js";

/** Its key is the error's signature. */
export interface FailureGroup extends Group<{ run: Run; failure: Failure; line: string }> {
  quotes: Quote[];
}

/**
 * The failures that recur, the most widespread first. Each joins one group, under the line of its error that most
 * sessions share. A tool's errors are its own, but the shell gives the same one to many commands.
 */
export function recurringFailures(runs: readonly Run[], kind: Failure["kind"]): FailureGroup[] {
  const sightings = runs.flatMap((run) =>
    run.failures.flatMap((failure) =>
      failure.kind === kind ? failure.errors.map((error) => ({ run, failure, ...error })) : [],
    ),
  );
  const grouped = new Set<Failure>();
  return recurring(sightings, ({ failure, signature }) => (kind === "tool" ? failure.name : "") + signature).flatMap(
    (group) => {
      const items = group.items.filter(({ failure }) => !grouped.has(failure));
      const sessions = sessionsOf(items);
      if (sessions.length < RECURS) return [];
      for (const { failure } of items) grouped.add(failure);
      const quotes = items.map(({ run, failure, line }) => ({ session: run.id, position: failure.at, quote: line }));
      return { key: items[0]?.signature ?? "", items, sessions, quotes };
    },
  );
}
