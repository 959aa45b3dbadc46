import * as z from "zod";
import { DebriefError, parseInput } from "../../core/errors.js";
import { count } from "../../core/text.js";
import { signed } from "../../learning/measure/effect.js";
import { commandAgent, modelAgent } from "../../learning/measure/evaluation/agents.js";
import { type Evaluation, evaluatePlaybook } from "../../learning/measure/evaluation/evaluate.js";
import type { Handler } from "../action.js";
import { firstFew, lines, table } from "../layout.js";
import { counting } from "../progress.js";
import { interruption } from "../signals.js";
import { type GraderFlags, runOptions } from "./grade.js";

const settings = z.object({
  command: z.string().regex(/\S/, "is empty").optional(),
  promote: z.boolean().default(false),
  repeat: z.int().min(1).max(100).default(1),
  concurrency: z.int().min(1).max(64).optional(),
  timeout: z.number().positive().max(86_400).default(600),
  margin: z.number().min(0).max(1).optional(),
});

function describe({
  baseline,
  candidate,
  pairs,
  difference,
  interval,
  reason,
  results,
  left_out,
  rejected,
}: Evaluation): string {
  const name = ({ version, hash }: Evaluation["baseline"]): string =>
    hash === null ? "no playbook" : `version ${version}`;
  const differing = results.filter(
    (result) => result.baseline.reward !== result.candidate.reward || result.baseline.reward === null,
  );
  const rows = differing.map(({ id, baseline, candidate }) => [
    id,
    ...[baseline, candidate].map(({ reward }) => reward?.toFixed(2) ?? "error"),
    (baseline.reward === null ? baseline : candidate).reason,
  ]);
  return lines(
    rows.length > 0 &&
      `${firstFew(table([["TASK", name(baseline).toUpperCase(), name(candidate).toUpperCase(), "REASON"], ...rows]).split("\n")).join("\n")}\n`,
    ...firstFew(rejected.map(({ line, reason }) => `Rejected line ${line}: ${reason}`)),
    left_out.length > 0 && `Left out ${count(left_out.length, "task")} that lessons came from.`,
    difference !== null &&
      `Mean reward on ${count(pairs, "task")}: ${baseline.mean_reward?.toFixed(2)} with ${name(baseline)}, ${candidate.mean_reward?.toFixed(2)} with ${name(candidate)}.`,
    difference !== null && `Difference: ${signed(difference)} (95% interval ${interval?.map(signed).join(" to ")}).`,
    reason,
  );
}

export const evaluate: Handler<GraderFlags> = async (context, [file = ""], flags) => {
  const { command, promote, timeout, concurrency, ...given } = parseInput(settings, flags);
  const loop = await context.loop();
  const { injection_mode, reward_grader } = loop.config.learning;
  const { cwd, env } = context.wiring.places;
  const agent = command
    ? commandAgent({ command, cwd, env, seconds: timeout }, injection_mode)
    : loop.model && modelAgent(loop.model, injection_mode);
  if (!agent)
    throw new DebriefError(
      "caller",
      "Nobody is there to do the tasks. Give --command 'YOUR AGENT', or set llm in the config.",
    );
  const grading = await runOptions(await loop.graders(), {
    ...flags,
    grader: flags.grader ?? reward_grader ?? undefined,
  });
  // The agent's processes are a group of their own, which a signal to this one does not reach.
  const signal = interruption("Nothing was promoted.");
  const value = await counting("Tasks done", (onProgress) =>
    evaluatePlaybook(loop, file, {
      ...grading,
      agent,
      repeat: given.repeat,
      margin: given.margin,
      concurrency: concurrency ?? (command ? 1 : 4),
      promoter: promote ? context.user : undefined,
      signal,
      onProgress,
    }),
  );
  const isWhole = value.rejected.length === 0 && value.pairs === value.results.length;
  return { value, text: describe(value), exitCode: value.not_worse && isWhole ? 0 : 1 };
};
