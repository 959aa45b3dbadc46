// From the many ways in which a command was typed, the one worth telling a newcomer.
import { type Invocation, spelled } from "../../evidence/shell/invocation.js";
import { outputOf } from "../../evidence/shell/outcome.js";
import { type Group, type JudgedStep, type Run, recurring, sessionsOf } from "./pattern.js";

export interface Use {
  run: Run;
  step: JudgedStep;
  invocation: Invocation;
}

const GONE = /command not found|Missing script|No rule to make target|no task .* found/i;

/** Every program that worked in a successful run, less those that later runs keep finding gone. */
export function usesIn(runs: readonly Run[]): Use[] {
  const all = runs
    .filter(({ successful }) => successful)
    .flatMap((run) => run.steps.flatMap((step) => step.invocations.map((invocation) => ({ run, step, invocation }))));
  const lastWorked = new Map(
    all.flatMap(({ step, invocation }, at) => (step.verdict === "passed" ? [[invocation.head, at] as const] : [])),
  );
  const missed = all.filter(
    ({ step, invocation }, at) =>
      step.verdict === "failed" && at > (lastWorked.get(invocation.head) ?? at) && GONE.test(outputOf(step)),
  );
  const gone = new Set(recurring(missed, ({ invocation }) => invocation.head).map(({ key }) => key));
  return all.filter(({ step, invocation }) => step.verdict === "passed" && !gone.has(invocation.head));
}

const isFlag = (word: string): boolean => word.startsWith("-");
const isPath = (word: string): boolean => !isFlag(word) && /^["']?[\w.~@-]*\/|^\.$|\.[a-z]{1,4}(?:::\S+)?$/.test(word);

/** An invocation with whatever differs from task to task replaced by a placeholder. */
function outline(invocation: Invocation): string[] {
  const words = invocation.args.map((word) => (isFlag(word) ? word : isPath(word) ? "<path>" : "<name>"));
  const parts = words.join(" ").split(/ (?!<name>)/);
  return [...new Set(parts.filter(Boolean))];
}

/** The exact line if half of the sessions typed it, else the parts that half of them share. */
export function usualForm({ items, sessions, key }: Group<Use>): string {
  const usual = <Item extends Use>(uses: Item[], keyOf: (use: Item) => string): string[] =>
    recurring(uses, keyOf)
      .filter((group) => group.sessions.length >= sessions.length / 2)
      .map((group) => group.key);
  const [exact] = usual(items, ({ invocation }) => spelled(invocation));
  if (exact) return exact;
  const parts = usual(
    items.flatMap((use) => outline(use.invocation).map((part) => ({ ...use, part }))),
    ({ part }) => part,
  );
  const [prefix = key] = usual(items, ({ invocation }) => spelled({ ...invocation, args: [] }));
  const rank = (part: string): number => (part === "--" ? 0 : isFlag(part) ? 2 : 1);
  const form = [prefix, ...parts.sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1))].join(" ");
  // Which tests to run depends on the task. What to build or lint seldom does.
  const targets = items.flatMap((use) =>
    use.invocation.purpose === "test"
      ? []
      : use.invocation.args.filter((word) => /^[\w.]/.test(word) && isPath(word)).map((path) => ({ ...use, path })),
  );
  const target = recurring(targets, ({ path }) => path.replace(/\/$/, ""))[0]?.key;
  return target ? form.replace("<path>", () => target) : form;
}

/** What a task runner said that it ran: `[lint] $ eslint .` (mise), `> eslint .` (npm, pnpm) or `$ eslint .` (yarn, bun). */
function echoOf({ step, invocation }: Use): string | undefined {
  const task = invocation.head.slice(invocation.head.lastIndexOf(" ") + 1);
  const lines = outputOf(step).split("\n");
  const labelled = lines.find((line) => line.startsWith(`[${task}] $ `))?.slice(task.length + 5);
  const banner = lines.findIndex((line) => /^> \S*@\S* /.test(line) && line.split(" ")[2] === task);
  const alone =
    /^(?:yarn|bun) /.test(invocation.head) && step.invocations.filter(({ everyday }) => !everyday).length === 1;
  const echo =
    labelled ??
    (banner >= 0 ? lines[banner + 1] : alone ? lines.find((line) => line.startsWith("$ ")) : undefined)?.slice(2);
  return echo && echo.length <= 100 && !/^[~/#]|…|`/.test(echo) ? echo.trim() : undefined;
}

export function underlyingCommand({ items }: Group<Use>): string | undefined {
  const echoes = items
    .filter(({ invocation }) => invocation.args.length === 0)
    .map((use) => ({ ...use, echo: echoOf(use) ?? "" }));
  const heard = echoes.filter(({ echo }) => echo);
  const [usual] = recurring(heard, ({ echo }) => echo);
  return usual && usual.sessions.length >= sessionsOf(heard).length / 2 ? usual.key : undefined;
}
