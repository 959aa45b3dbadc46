// The change of command that got past a failure. A failure that an edit put right was a bug in that task's code.

import { code } from "../../../core/text.js";
import { editsFiles } from "../../../transcripts/tools.js";
import { UNKNOWN_FOLDER } from "./folder.js";
import { type Invocation, isFlag, pathsOf, spelled } from "./invocation.js";
import type { JudgedStep } from "./outcome.js";

const LAUNCHER = /^(?:(?:uv|poetry|pipenv|pdm|hatch) run|(?:bundle|pnpm|yarn|mise) exec|npx|bunx|python3? -m)(?= )/;

const settingsOf = ({ variables, args }: Invocation): string[] => [
  ...variables,
  ...args.flatMap((word, at) => {
    const next = args[at + 1];
    return !isFlag(word) ? [] : next === undefined || isFlag(next) || word.includes("=") ? word : `${word} ${next}`;
  }),
];
const lastWord = ({ head }: Invocation): string => head.slice(head.lastIndexOf(" ") + 1);
const unquoted = ({ args }: Invocation): string => args.join(" ").replace(/["'\\]/g, "");

function changeBetween(failed: Invocation, retry: Invocation): string | undefined {
  // Checking one file does not mend a check of the whole project.
  if (retry.folder === UNKNOWN_FOLDER || (pathsOf(failed).length === 0 && pathsOf(retry).length > 0)) return undefined;
  const sameFolder = retry.folder === failed.folder;
  if (retry.head !== failed.head) {
    const launcher = LAUNCHER.exec(retry.head)?.[0];
    if (launcher && sameFolder && lastWord(retry) === lastWord(failed) && !failed.head.startsWith(launcher))
      return `run it through ${code(launcher)}`;
    return `use ${code(spelled(retry.purpose === "test" ? { ...retry, args: [] } : retry))} instead`;
  }
  if (!sameFolder) return `run it from ${retry.folder ? code(retry.folder) : "the project's root"}`;
  if (unquoted(failed) === unquoted(retry) && failed.args.join() !== retry.args.join())
    return "quote paths that contain brackets or wildcards";
  if (failed.everyday) return undefined;
  if (pathsOf(failed).join() !== pathsOf(retry).join())
    return retry.purpose === "build" ? `use ${code(spelled(retry))} instead` : undefined;
  const [before, after] = [settingsOf(failed), settingsOf(retry)];
  const added = after.filter((setting) => !before.includes(setting));
  if (added.length > 0) return `run it with ${code(added.join(" "))}`;
  const removed = before.filter((setting) => !after.includes(setting));
  return removed.length > 0 ? `run it without ${code(removed.join(" "))}` : undefined;
}

function isRetryOf(failed: Invocation, other: Invocation): boolean {
  if (other.head === failed.head) return !other.everyday || failed.everyday;
  if (failed.everyday || other.everyday) return false;
  if (failed.purpose !== undefined && other.purpose === failed.purpose) return true;
  const afterProgram = ({ head, args }: Invocation): string => [...head.split(" ").slice(1), ...args].join(" ");
  return afterProgram(failed) !== "" && afterProgram(other) === afterProgram(failed);
}

/** `line` is all that the failed call ran. */
export function remedyFor(
  failed: Invocation,
  line: readonly Invocation[],
  later: readonly JudgedStep[],
): string | undefined {
  let between: Invocation | undefined;
  for (const step of later) {
    if (editsFiles(step.call)) return undefined;
    if (step.verdict !== "passed") continue;
    for (const invocation of step.invocations.filter(({ exit }) => exit !== "optional")) {
      if (isRetryOf(failed, invocation))
        return between && spelled(invocation) === spelled(failed)
          ? `run ${code(spelled(between))} first`
          : changeBetween(failed, invocation);
      if (line.some(({ head }) => head === invocation.head)) continue;
      if (!invocation.everyday || /^(?:cp|export|source|chmod|mkdir|rm)$/.test(invocation.head)) between = invocation;
    }
  }
  return undefined;
}

/** Seen only once, a flag or a step in between may be chance. Another command, folder or launcher is not. */
export const isPlainRemedy = (remedy: string): boolean => /^(?:use|quote|run it (?:from|through)) /.test(remedy);
