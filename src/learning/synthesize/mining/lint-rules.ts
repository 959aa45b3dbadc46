// The lint rules that agents keep breaking here.
import { count } from "../../../core/text.js";
import { outputOf } from "../../evidence/shell/outcome.js";
import { type Miner, names, type Run, recurring, sessionsOf } from "./pattern.js";

const FINDINGS = [
  /^[^\n]{1,300}:\d+:\d+: [^\n]{1,500} \(([a-z]\w+)\)$/gm, // golangci-lint
  /^ +\d+:\d+ +error +[^\n]{1,500} {2}([\w@/-]+)$/gm, // ESLint
  /^\S{1,300}:\d+:\d+: ([A-Z]{1,4}\d{3,4}) /gm, // Ruff, Flake8, Pylint
  /^\S{1,300}:\d+:\d+ (lint\/\w+\/\w+)/gm, // Biome
  /-D (clippy::[\w-]+)/g,
];
const MOST_RULES = 8;

function rulesBrokenIn(run: Run): { run: Run; rule: string }[] {
  return run.steps
    .filter(
      ({ verdict, invocations }) =>
        verdict === "failed" && invocations.some(({ purpose }) => purpose === "lint" || purpose === "check"),
    )
    .flatMap((step) => FINDINGS.flatMap((finding) => [...outputOf(step).matchAll(finding)]))
    .flatMap(([, rule]) => (rule && rule !== "typecheck" ? [{ run, rule }] : []));
}

export const mineLintRules: Miner = (runs) => {
  const rules = recurring(runs.filter(({ successful }) => successful).flatMap(rulesBrokenIn), ({ rule }) => rule).slice(
    0,
    MOST_RULES,
  );
  if (rules.length === 0) return [];
  return [
    {
      topic: "lint rules",
      section: "Pitfalls",
      text: `The linter often rejects new code for ${names(rules.map(({ key }) => key))}. Meet ${rules.length === 1 ? "that rule" : "those rules"} as you write.`,
      sessions: sessionsOf(rules.flatMap(({ items }) => items)),
      evidence: rules.map(({ key, sessions }) => `${key} in ${count(sessions.length, "session")}`).join(", "),
      weight: 2.5,
    },
  ];
};
