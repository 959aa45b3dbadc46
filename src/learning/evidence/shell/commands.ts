// The checks and project tasks that a session ran.

import { groupBy } from "../../../core/collections.js";
import { UNKNOWN_FOLDER } from "./folder.js";
import { type Invocation, isProjectTask, type Purpose, pathsOf, type Spelling, spelled } from "./invocation.js";
import { type JudgedStep, NOT_AVAILABLE, outputOf } from "./outcome.js";

export interface CommandRun extends Spelling {
  at: number;
  purpose?: Purpose | undefined;
  /** False if the command, or something that it names, turned out not to exist. Other failures are not kept. */
  worked: boolean;
  /** What a task runner said that it ran. */
  runs?: string | undefined;
}

const LONGEST = 300;
const TARGET_GONE = /(?:file|directory|path|project) (?:does not exist|not found)|No such file or directory/i;

/** `[lint] $ eslint .` (mise), `> eslint .` (npm, pnpm) or `$ eslint .` (yarn, bun). */
function echoOf(step: JudgedStep, { head, args }: Invocation): string | undefined {
  if (args.length > 0) return undefined;
  const task = head.slice(head.lastIndexOf(" ") + 1);
  const lines = outputOf(step).split("\n");
  const labelled = lines.find((line) => line.startsWith(`[${task}] $ `))?.slice(task.length + 5);
  const banner = lines.findIndex((line) => /^> \S*@\S* /.test(line) && line.split(" ")[2] === task);
  const alone = /^(?:yarn|bun) /.test(head) && step.invocations.filter(({ everyday }) => !everyday).length === 1;
  const echo =
    labelled ??
    (banner >= 0 ? lines[banner + 1] : alone ? lines.find((line) => line.startsWith("$ ")) : undefined)?.slice(2);
  return echo && echo.length <= 100 && !/^[~/#]|…|`/.test(echo) ? echo.trim() : undefined;
}

function runsIn(step: JudgedStep): CommandRun[] {
  const own = step.invocations.filter(({ everyday }) => !everyday);
  const worked = step.verdict === "passed";
  const isGone = (): boolean => NOT_AVAILABLE.test(outputOf(step)) || TARGET_GONE.test(outputOf(step));
  if (!worked && !(step.verdict === "failed" && own.length === 1 && isGone())) return [];
  return own
    .filter(({ exit, folder }) => exit !== "optional" && folder !== UNKNOWN_FOLDER)
    .flatMap((invocation): CommandRun | [] => {
      const { head, variables, folder, sourced, purpose } = invocation;
      // Of any other command it is enough to know that it works here.
      const args = purpose || isProjectTask(invocation) ? invocation.args : [];
      const run = { at: step.at, head, args, variables, folder, sourced, purpose, worked };
      return spelled(run).length > LONGEST ? [] : { ...run, runs: worked ? echoOf(step, invocation) : undefined };
    });
}

/** In order. Of the runs of one command, only the first and the last are kept. */
export function commandRuns(steps: readonly JudgedStep[]): CommandRun[] {
  const wholeChecks = steps.flatMap(({ invocations, verdict }) =>
    invocations.flatMap((one) => (one.purpose && pathsOf(one).length === 0 ? [[one.purpose, verdict] as const] : [])),
  );
  const lastVerdicts = new Map(wholeChecks);
  // Checking a few files while the whole project still fails that check is no way to do it.
  const runs = steps
    .flatMap(runsIn)
    .filter(
      (run) => !(run.worked && run.purpose && pathsOf(run).length > 0 && lastVerdicts.get(run.purpose) === "failed"),
    );
  const kept = new Set([...groupBy(runs, spelled).values()].flatMap((same) => [same[0], same.at(-1)]));
  return runs.filter((run) => kept.has(run));
}

const LINT_FINDINGS = [
  /^[^\n]{1,300}:\d+:\d+: [^\n]{1,500} \(([a-z]\w+)\)$/gm, // golangci-lint
  /^ +\d+:\d+ +error +[^\n]{1,500} {2}([\w@/-]+)$/gm, // ESLint
  /^\S{1,300}:\d+:\d+: ([A-Z]{1,4}\d{3,4}) /gm, // Ruff, Flake8, Pylint
  /^\S{1,300}:\d+:\d+ (lint\/\w+\/\w+)/gm, // Biome
  /-D (clippy::[\w-]+)/g,
];

export function lintRulesBroken(steps: readonly JudgedStep[]): string[] {
  const rules = steps
    .filter(
      ({ verdict, invocations }) =>
        verdict === "failed" && invocations.some(({ purpose }) => purpose === "lint" || purpose === "check"),
    )
    .flatMap((step) => LINT_FINDINGS.flatMap((finding) => [...outputOf(step).matchAll(finding)]))
    .flatMap(([, rule]) => (rule && rule !== "typecheck" ? rule : []));
  return [...new Set(rules)];
}
