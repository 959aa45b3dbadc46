import * as z from "zod";
import { groupBy } from "../../core/collections.js";
import { DebriefError, messageOf, parseInput } from "../../core/errors.js";
import { type JsonObject, objectOf } from "../../core/json.js";
import { mapAlongside } from "../../core/waiting.js";
import { compareInRun } from "../compare.js";
import { failed } from "../grade.js";
import type { Graders } from "../graders.js";
import { responsePair, type Side, side } from "../pair.js";
import type { Metered } from "../result.js";
import { Run, type RunOptions, SAMPLES_AT_ONCE } from "../run.js";
import { totalUsage } from "../summary.js";
import { type LabelledRow, type Marks, readLabelledRows } from "./labelled-rows.js";
import { type Classify, markOf, markOfGrade, Scale, sideOf } from "./labels.js";
import { type Case, type Validation, type Verdict, validationOf } from "./report.js";

export interface ValidateOptions extends RunOptions {
  /** The score from which a response passes. */
  threshold?: number | undefined;
}

type Problems = Validation["problems"];

const ruling = z.object({ winner: side });
const askedTwice = z.object({ original: ruling, swapped: ruling });

async function judgeRow(
  run: Run,
  { sample, pair }: LabelledRow,
  grader: string,
  params: JsonObject | undefined,
): Promise<[Metered, Marks]> {
  if (!pair) {
    const grade = await run.gradeRow({ ...sample, grader }, 0);
    const mark = markOfGrade(grade);
    return [grade, mark && [mark]];
  }
  const asked = parseInput(responsePair, { ...sample, grader, params: { ...params, ...objectOf(sample.params) } });
  const grade = await compareInRun(run, { ...sample, ...asked });
  const { data } = askedTwice.safeParse(grade.details);
  return [
    grade,
    data ? [markOf(data.original.winner), markOf(data.swapped.winner)] : grade.winner && [markOf(grade.winner)],
  ];
}

function longerOf({ response_a: a, response_b: b }: JsonObject): Side | undefined {
  if (typeof a !== "string" || typeof b !== "string") return undefined;
  return a.length === b.length ? "tie" : a.length > b.length ? "a" : "b";
}

function verdictFrom(marks: Marks, classify: Classify): Verdict {
  if (!marks) return null;
  return marks.length === 1 ? classify(marks[0]) : { original: sideOf(marks[0]), swapped: sideOf(marks[1]) };
}

/** A label that cannot be read costs its row, and a verdict only itself. */
function casesOf(rows: readonly LabelledRow[], threshold: number | undefined, problems: Problems): Case[] {
  const given = rows.flatMap(({ verdicts }) =>
    [...verdicts].flatMap(([judge, marks]) => marks?.map((mark) => ({ judge, mark })) ?? []),
  );
  const pairs = rows.filter(({ pair }) => pair).length > rows.length / 2;
  const scale = new Scale(
    rows.flatMap(({ labels }) => labels),
    given.map(({ mark }) => mark),
    pairs,
    threshold,
  );
  const columns = [...groupBy(given, ({ judge }) => judge)];
  const readers = new Map(
    columns.map(([judge, column]) => [
      judge,
      scale.verdictOf(
        judge,
        column.map(({ mark }) => mark),
      ),
    ]),
  );

  return rows.flatMap(({ at, sample, ...row }) => {
    function reading<Value>(what: string, read: () => Value): Value | null {
      try {
        return read();
      } catch (error) {
        problems.push({ at, reason: `${what} ${messageOf(error)}` });
        return null;
      }
    }
    const labels = reading("label", () => row.labels.map(scale.label));
    if (!labels) return [];
    const verdicts = [...row.verdicts].map(([judge, marks]): [string, Verdict] => [
      judge,
      reading(`the verdict (${judge})`, () => verdictFrom(marks, readers.get(judge) ?? scale.label)),
    ]);
    return { labels, verdicts: new Map(verdicts), longer: longerOf(sample) };
  });
}

/** Holds to their labels the verdicts that a file stores, and those that a grader gives now. */
export async function validateFile(
  graders: Graders,
  path: string,
  options: ValidateOptions,
  onProgress: (done: number) => void,
): Promise<Validation> {
  const problems: Problems = [];
  const rows = await readLabelledRows(path, problems);
  const run = new Run(graders, options);
  let done = 0;

  const grades = await mapAlongside(rows, SAMPLES_AT_ONCE, async (row): Promise<Metered[]> => {
    const grader = options.grader ?? (row.verdicts.size === 0 ? row.sample.grader : undefined);
    if (typeof grader !== "string") return [];
    const [grade, marks] = await judgeRow(run, row, grader, options.params).catch((error): [Metered, Marks] => [
      failed(error),
      null,
    ]);
    row.verdicts.set(grader, marks);
    if (grade.status === "error") problems.push({ at: row.at, reason: grade.reason });
    onProgress(++done);
    return [grade];
  });
  if (rows.length > 0 && rows.every(({ verdicts }) => verdicts.size === 0))
    throw new DebriefError("caller", `${path} stores no verdicts. Add them, or name a judge to run with --grader.`);

  const cases = casesOf(rows, options.threshold, problems);
  problems.sort((a, b) => a.at.localeCompare(b.at, "en", { numeric: true }));
  if (cases.length > 0) return validationOf(cases, problems, totalUsage(grades.flat()));
  const [first] = problems;
  throw new DebriefError("caller", `No row of ${path} can be used.${first ? ` At ${first.at}: ${first.reason}.` : ""}`);
}
