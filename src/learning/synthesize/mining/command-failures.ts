// Commands that keep failing in the same way.

import { clip, code, count } from "../../../core/text.js";
import { NOT_AVAILABLE } from "../../evidence/shell/outcome.js";
import { isPlainRemedy } from "../../evidence/shell/remedy.js";
import { type FailureGroup, recurringFailures } from "./failure-groups.js";
import { commonest, type Miner, type Pattern, RECURS, type Run, recurring, sessionsOf } from "./pattern.js";

/** Every project meets these, and every agent knows what to do about them. */
const EVERYDAY =
  /conflict|could not apply|failed to push|pathspec|already exists|would be overwritten|no such file|timed out|syntax error/i;

/** Only zsh says "no matches found". An agent gets round it in a new way each time, so no one remedy recurs. */
const UNMATCHED_GLOB =
  'The shell is zsh: a glob without a match aborts the command with "no matches found". Quote the pattern, or search with `find`.';

/** The command does not exist, and has not been seen to work since. */
function isMissing({ items }: FailureGroup, runs: readonly Run[]): boolean {
  const last = items.at(-1);
  if (!last || !NOT_AVAILABLE.test(last.line)) return false;
  const since = runs.slice(runs.indexOf(last.run));
  return !since.some((run) =>
    run.commands.some(
      ({ head, worked, at }) => worked && head === last.failure.name && (run !== last.run || at > last.failure.at),
    ),
  );
}

function patternOf(
  { key, items }: FailureGroup,
  advice: (subject: string) => string,
): Omit<Pattern, "sessions" | "evidence"> {
  const names = items.map(({ failure }) => failure.name);
  const name = commonest(names) ?? "";
  const isShared = (start: string): boolean =>
    names.filter((other) => `${other} `.startsWith(`${start} `)).length >= names.length * 0.75;
  const subject = [name, name.replace(/ .*/, "")].find(isShared);
  return {
    topic: `error ${name} ${key}`,
    section: "Pitfalls",
    text: advice(subject ? code(subject) : "a command"),
    signal: { error: key },
    weight: 3.5,
  };
}

const withRemedy = (group: FailureGroup, remedy: string) =>
  patternOf(group, (subject) => `If ${subject} fails with "${group.key}", ${remedy}.`);
const withWarning = (group: FailureGroup, remedy?: string) =>
  patternOf(
    group,
    (subject) =>
      `Do not count on ${subject} here: it fails with "${group.key}".${remedy ? ` To get past that, ${remedy}.` : ""}`,
  );

const remediesOf = ({ items }: FailureGroup) =>
  items.flatMap(({ run, failure }) => failure.remedies.map((remedy) => ({ run, remedy })));

/** What is certain: two successful runs got past it in the same way, or found that the command does not exist. */
export const mineCommandFailures: Miner = (runs) =>
  recurringFailures(
    runs.filter(({ successful }) => successful),
    "command",
  ).flatMap((group): Pattern | [] => {
    const [remedy] = recurring(remediesOf(group), ({ remedy }) => remedy);
    const sessions = remedy?.sessions ?? group.sessions;
    const evidence = `${remedy ? "got past it" : "met"} in ${count(sessions.length, "successful session")}`;
    if (remedy) return { ...withRemedy(group, remedy.key), sessions, evidence };
    return isMissing(group, runs) ? { ...withWarning(group), sessions, evidence } : [];
  });

/** Without a known remedy, the facts are set out for a person to turn into advice. */
function draftOf(group: FailureGroup): ReturnType<typeof patternOf> {
  const next = commonest(group.items.flatMap(({ failure }) => failure.next ?? []));
  const follows = sessionsOf(group.items.filter(({ failure }) => failure.next === next)).length >= RECURS;
  const detail = group.items.at(-1)?.failure.errors.find(({ signature }) => signature !== group.key)?.signature;
  const more =
    next && follows
      ? ` The agent then ran ${code(next)}.`
      : detail
        ? ` One cause was "${clip(detail.replace(/^(?:…|error| )+| \[.*/g, ""), 90)}".`
        : "";
  const pattern = patternOf(group, (subject) => `Sessions keep seeing ${subject} fail with "${group.key}".${more}`);
  return { ...pattern, origin: "recurring", weight: 3 };
}

export const suggestCommandFailures: Miner = (runs) =>
  recurringFailures(runs, "command").flatMap((group): Pattern | [] => {
    const remedies = remediesOf(group);
    const usual = recurring(remedies, ({ remedy }) => remedy)[0]?.key;
    const remedy = usual ?? remedies.findLast(({ remedy }) => isPlainRemedy(remedy))?.remedy;
    const found = { sessions: group.sessions, quotes: group.quotes, evidence: "" };
    if (group.key.startsWith("no matches found")) return { ...patternOf(group, () => UNMATCHED_GLOB), ...found };
    if (!usual && EVERYDAY.test(group.key)) return [];
    const pattern =
      !usual && isMissing(group, runs)
        ? withWarning(group, remedy)
        : remedy
          ? withRemedy(group, remedy)
          : draftOf(group);
    return { ...pattern, ...found };
  });
