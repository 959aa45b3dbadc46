// Commands that keep failing in the same way, and the change of command that got past it.
// A failure that was put right by editing files was a bug in that task's code, and teaches nothing here.
import { code, count } from "../../../core/text.js";
import { editsFiles } from "../../../transcripts/tools.js";
import { errorSignature } from "../../evidence/error-text.js";
import { type Invocation, spelled } from "../../evidence/shell/invocation.js";
import { outputOf } from "../../evidence/shell/outcome.js";
import { type JudgedStep, type Miner, type Pattern, type Run, recurring } from "./pattern.js";

const REACH = 8;
const CAUSE =
  /not found|no such|cannot|can't|could not|couldn't|unable|denied|refused|missing|no module|unknown|unrecognized|invalid|required|not set|must |no matches/i;
const TROUBLE = /error|fatal|fail/i;

function signatureOf(step: JudgedStep): string {
  const lines = outputOf(step)
    .split("\n")
    .filter(
      (line) =>
        /\p{L}/u.test(line) &&
        !/^(?:Exit code|Process exited|Wall time|Output:|Chunk ID|Original token|error: could not compile|> |\[[\w:]+\] \$)/.test(
          line,
        ),
    );
  return errorSignature(
    lines.find((line) => CAUSE.test(line)) ?? lines.find((line) => TROUBLE.test(line)) ?? lines[0] ?? "",
  );
}

const settingsOf = ({ variables, args }: Invocation): string[] => [
  ...variables,
  ...args.flatMap((word, at) =>
    !word.startsWith("-") ? [] : /^[\w,]+$/.test(args[at + 1] ?? "") ? `${word} ${args[at + 1]}` : word,
  ),
];

function changeBetween(failed: Invocation, retry: Invocation): string | undefined {
  if (retry.head !== failed.head) return `use ${code(spelled({ ...retry, args: [] }))} instead`;
  if (retry.folder && retry.folder !== failed.folder) return `run it from ${code(retry.folder)}`;
  const [before, after] = [settingsOf(failed), settingsOf(retry)];
  const added = after.filter((setting) => !before.includes(setting));
  if (added.length > 0) return `run it with ${code(added.join(" "))}`;
  const removed = before.filter((setting) => !after.includes(setting));
  if (removed.length > 0) return `run it without ${code(removed.join(" "))}`;
  const unquoted = ({ args }: Invocation): string => args.join(" ").replace(/["']/g, "");
  return unquoted(failed) === unquoted(retry) && failed.args.join() !== retry.args.join()
    ? "quote its arguments"
    : undefined;
}

function isRetryOf(failed: Invocation, other: Invocation): boolean {
  if (other.head === failed.head || (failed.purpose !== undefined && other.purpose === failed.purpose)) return true;
  const afterProgram = ({ head, args }: Invocation): string => [...head.split(" ").slice(1), ...args].join(" ");
  return afterProgram(failed) !== "" && afterProgram(other) === afterProgram(failed);
}

function remedyFor(failed: Invocation, later: readonly JudgedStep[]): string | undefined {
  let between: Invocation | undefined;
  for (const step of later) {
    if (editsFiles(step.call)) return undefined;
    if (step.verdict !== "passed") continue;
    for (const invocation of step.invocations) {
      if (!invocation.everyday && isRetryOf(failed, invocation)) {
        return between && invocation.head === failed.head
          ? `run ${code(spelled(between))} first`
          : changeBetween(failed, invocation);
      }
      if (!invocation.everyday || /^(?:cp|export|source|chmod|mkdir|rm)$/.test(invocation.head)) between = invocation;
    }
  }
  return undefined;
}

function recoveriesIn(run: Run): { run: Run; head: string; signature: string; remedy: string }[] {
  return run.steps.flatMap((step, at) => {
    const failed = step.verdict === "failed" ? step.invocations.findLast(({ everyday }) => !everyday) : undefined;
    const remedy = failed && remedyFor(failed, run.steps.slice(at + 1, at + 1 + REACH));
    const signature = remedy ? signatureOf(step) : "";
    return failed && remedy && signature ? [{ run, head: failed.head, signature, remedy }] : [];
  });
}

export const mineShellErrors: Miner = (runs) =>
  recurring(
    runs.filter(({ successful }) => successful).flatMap(recoveriesIn),
    ({ head, signature }) => `${head} ${signature}`,
  ).flatMap(({ key, items }) =>
    recurring(items, ({ remedy }) => remedy)
      .slice(0, 1)
      .map(
        ({ key: remedy, sessions }): Pattern => ({
          topic: `error ${key}`,
          section: "Pitfalls",
          text: `If ${code(items[0]?.head ?? "")} fails with "${items[0]?.signature}", ${remedy}.`,
          sessions,
          evidence: `got past it in ${count(sessions.length, "successful session")}`,
          weight: 3.5,
        }),
      ),
  );
