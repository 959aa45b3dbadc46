// From the many ways in which a command was typed, the one worth telling a newcomer.
import { groupBy } from "../../../core/collections.js";
import type { CommandRun } from "../../evidence/shell/commands.js";
import { isFlag, isPath, spelled } from "../../evidence/shell/invocation.js";
import { type Group, RECURS, type Run, recurring, sessionsOf } from "./pattern.js";

export interface Use {
  run: Run;
  command: CommandRun;
}

/** A command is out of use when so many later sessions did its job in other ways. */
const OUT_OF_USE = 20;

/** A command without its arguments, in its folder. */
export const nameOf = ({ command: { folder, head } }: Use): string => (folder ? `${head} in ${folder}` : head);

/** `pnpm test` takes over from `npm test` at once. `npm run test:e2e` may just be rare. */
function isOutOfUse({ command }: Use, later: readonly Use[]): boolean {
  const rivals = later.filter(
    (use) => use.command.purpose === command.purpose && use.command.folder === command.folder,
  );
  const [program, ...task] = command.head.replace(" run ", " ").split(" ");
  const successors = rivals.filter(
    ({ command: { head } }) =>
      task.length > 0 && !head.startsWith(`${program} `) && head.endsWith(` ${task.join(" ")}`),
  );
  return sessionsOf(successors).length >= RECURS || sessionsOf(rivals).length >= OUT_OF_USE;
}

/** The commands that worked in successful runs, less those that later runs found gone or no longer use. Runs come oldest first. */
export function usesIn(runs: readonly Run[]): Use[] {
  const all = runs.flatMap((run) => run.commands.map((command) => ({ run, command })));
  const worksNow = new Map(all.map(({ command }) => [spelled(command), command.worked]));
  const worked = all.filter(({ command }) => command.worked && worksNow.get(spelled(command)));
  const outOfUse = new Set(
    [...new Map(worked.map((use, at) => [nameOf(use), { use, at }]))]
      .filter(([, { use, at }]) => use.command.purpose && isOutOfUse(use, worked.slice(at + 1)))
      .map(([name]) => name),
  );
  return worked.filter((use) => use.run.successful && !outOfUse.has(nameOf(use)));
}

interface Argument {
  /** The argument with its value replaced by a placeholder. */
  shape: string;
  text: string;
}

/** Which package to test or lint depends on the task. What to build, and a tool's config file, seldom do. */
const dependsOnTask = ({ purpose }: CommandRun, word: string): boolean =>
  purpose !== "build" &&
  /\w\/[\w*]|::|^\w+\.\w+$/.test(word) &&
  !/\.(?:jsonc?|toml|ya?ml|txt|sln|\w+proj)$|config/.test(word);

function argumentsOf(command: CommandRun): Argument[] {
  const found: Argument[] = [];
  for (const [at, word] of command.args.entries()) {
    const shape = isFlag(word) ? word.replace(/=.*/s, "=<value>") : isPath(word) ? "<path>" : "<name>";
    const text = shape === "<path>" && dependsOnTask(command, word) ? shape : word;
    const last = found.at(-1);
    // A list of files is one argument, but a flag's value is not part of it.
    if (last?.shape === shape && !isFlag(word) && !/^-[^=]*$/.test(command.args[at - 2] ?? ""))
      last.text = last.text === shape || text === shape ? shape : `${last.text} ${text}`;
    else found.push({ shape, text });
  }
  return found;
}

/** As it was typed, but for the paths of its task. */
export const withoutTaskPaths = (command: CommandRun): string =>
  spelled({ ...command, args: argumentsOf(command).map(({ text }) => text) });

/** A line that really ran, in its commonest shape, with a placeholder for each value that differs between sessions. */
export function usualForm({ items, key }: Group<Use>): string {
  const uses = items.map((use) => ({ ...use, args: argumentsOf(use.command) }));
  const shapes = groupBy(uses, ({ command, args }) => spelled({ ...command, args: args.map(({ shape }) => shape) }));
  const [[, alike] = [key, []]] = [...shapes].sort(
    ([a, some], [b, others]) => sessionsOf(others).length - sessionsOf(some).length || a.length - b.length,
  );
  const base = recurring(alike, ({ command }) => withoutTaskPaths(command))[0]?.items[0] ?? alike.at(-1);
  if (!base) return key;
  const least = Math.max(RECURS, sessionsOf(alike).length / 2);
  const isUsual = (text: string, at: number): boolean =>
    sessionsOf(alike.filter(({ args }) => args[at]?.text === text)).length >= least;
  return spelled({ ...base.command, args: base.args.map(({ shape, text }, at) => (isUsual(text, at) ? text : shape)) });
}

export function underlyingCommand({ items }: Group<Use>): string | undefined {
  const echoed = items.filter(({ command }) => command.runs);
  const [usual] = recurring(echoed, ({ command }) => command.runs ?? "");
  return usual && usual.sessions.length >= sessionsOf(echoed).length / 2 ? usual.key : undefined;
}
