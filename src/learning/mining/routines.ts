// Which checks are run together, and which come before a commit.
import { distinct } from "../../core/collections.js";
import { code, count, listed } from "../../core/text.js";
import type { Invocation } from "../shell/invocation.js";
import { type Use, usesIn } from "./command-forms.js";
import { type Miner, type Pattern, recurring, sessionsOf } from "./pattern.js";

const isCheck = ({ purpose }: Invocation): boolean => purpose !== undefined && purpose !== "install";

/** The longest chain that at least a third as many sessions ran as ran the commonest. */
function usualChain(uses: readonly Use[]): Pattern[] {
  const chains = uses.flatMap((use) => {
    const heads = distinct(
      use.step.invocations
        .filter((invocation) => isCheck(invocation) && invocation.args.length === 0)
        .map(({ head }) => head),
    );
    return heads.length > 1 ? [{ ...use, chain: heads.join(" && "), length: heads.length }] : [];
  });
  const groups = recurring(chains, ({ chain }) => chain);
  const common = groups.filter(({ sessions }) => sessions.length * 3 >= (groups[0]?.sessions.length ?? 0));
  return common
    .toSorted((a, b) => (b.items[0]?.length ?? 0) - (a.items[0]?.length ?? 0))
    .slice(0, 1)
    .map(({ key, sessions }) => ({
      topic: "chain of checks",
      section: "Steps",
      text: `Check a change in one go with ${code(key)}.`,
      check: `Check that each of ${listed(key.split(" && ").map(code))} passed after the last edit.`,
      sessions,
      evidence: `run as one line in ${count(sessions.length, "successful session")}`,
      weight: 3,
    }));
}

function beforeCommit(uses: readonly Use[]): Pattern[] {
  const commits = uses.filter(({ invocation }) => invocation.head === "git commit");
  const lastCommit = new Map(commits.map(({ run, step }) => [run, step.at]));
  const earlier = uses.filter(
    ({ run, step, invocation }) => isCheck(invocation) && step.at <= (lastCommit.get(run) ?? -1),
  );
  const usual = recurring(earlier, ({ invocation }) => invocation.head).filter(
    ({ sessions }) => sessions.length >= lastCommit.size * (2 / 3),
  );
  if (usual.length === 0) return [];
  const order = ["format", "lint", "typecheck", "check", "build", "test"];
  const place = ({ items }: (typeof usual)[number]): number => order.indexOf(items[0]?.invocation.purpose ?? "");
  const checks = listed(
    usual.toSorted((a, b) => place(a) - place(b) || (a.key < b.key ? -1 : 1)).map(({ key }) => code(key)),
  );
  return [
    {
      topic: "before commit",
      section: "Steps",
      text: `Before you commit, run ${checks}.`,
      check: `Check that ${checks} ran before each commit.`,
      sessions: sessionsOf(usual.flatMap(({ items }) => items)),
      evidence: `each in at least ${usual.at(-1)?.sessions.length} of the ${lastCommit.size} successful sessions that committed`,
      weight: 3,
    },
  ];
}

export const mineRoutines: Miner = (runs) => {
  const uses = usesIn(runs);
  return [...usualChain(uses), ...beforeCommit(uses)];
};
