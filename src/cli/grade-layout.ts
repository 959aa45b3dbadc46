import { groupBy } from "../core/collections.js";
import { clip, count } from "../core/text.js";
import type { ModelUsage } from "../judges/calls.js";
import type { GradeResult } from "../judges/result.js";
import type { GradeReport } from "../judges/run.js";
import { firstFew, lines, table } from "./layout.js";

const MOST_ROWS = 25;

export const figure = (value: number | null | undefined): string =>
  typeof value === "number" ? String(Number(value.toFixed(3))) : "-";

export function describeUsage({ calls, cached, input_tokens, output_tokens }: ModelUsage): string | false {
  const tokens = `${count(input_tokens, "token")} in and ${output_tokens.toLocaleString("en")} out`;
  return (
    calls + cached > 0 &&
    `\n${count(calls, "model call")}, with ${tokens}. ${count(cached, "answer")} came from the cache.`
  );
}

/** Each cause once and whole, with the first few places that it has. */
export function describeProblems(problems: readonly { at: string; reason: string }[]): string[] {
  return firstFew(
    [...groupBy(problems, ({ reason }) => reason)].map(([reason, same]) => {
      const places = same.slice(0, 3).map(({ at }) => at);
      return `  ${places.join(", ")}${same.length > 3 ? ` and ${same.length - 3} more` : ""}: ${reason}`;
    }),
  );
}

function resultRows(graded: GradeResult[]): string | false {
  const all = graded.length <= MOST_ROWS;
  const shown = all
    ? graded
    : graded.toSorted((a, b) => (a.score ?? Number.MAX_VALUE) - (b.score ?? Number.MAX_VALUE)).slice(0, MOST_ROWS);
  const rows = shown.map(({ id, grader, score, reason }) => [
    clip(String(id), 40),
    clip(grader ?? "", 40),
    score === null ? "n/a" : figure(score),
    reason,
  ]);
  const more =
    !all && `These are the lowest ${MOST_ROWS} of ${graded.length.toLocaleString("en")}. --json lists them all.`;
  return graded.length > 0 && lines(table([["ID", "GRADER", "SCORE", "REASON"], ...rows]), more, "");
}

export function describeGrades({ results, summary }: GradeReport): string {
  const statistics = Object.entries(summary.by_grader).map(([name, of]) => [
    clip(name, 40),
    ...[of.scored, of.not_applicable, of.error, of.mean, of.deviation, of.min, of.max].map(figure),
  ]);
  const errors = results
    .filter(({ status }) => status === "error")
    .map(({ id, line, reason }) => ({ at: line === undefined ? String(id) : `line ${line}`, reason }));
  return lines(
    resultRows(results.filter(({ status }) => status !== "error")),
    statistics.length > 0 &&
      table([["GRADER", "SCORED", "N/A", "ERRORS", "MEAN", "DEVIATION", "MIN", "MAX"], ...statistics]),
    errors.length > 0 &&
      `\n${errors.length.toLocaleString("en")} of ${summary.total.toLocaleString("en")} could not be graded:`,
    ...describeProblems(errors),
    describeUsage(summary.usage),
  ).trim();
}
