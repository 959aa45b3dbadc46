// The lint rules that agents keep breaking here.
import { count } from "../../../core/text.js";
import { type Miner, names, recurring, sessionsOf } from "./pattern.js";

const MOST_RULES = 8;

export const mineLintRules: Miner = (runs) => {
  const broken = runs.flatMap((run) => (run.successful ? run.lintRules.map((rule) => ({ run, rule })) : []));
  const rules = recurring(broken, ({ rule }) => rule).slice(0, MOST_RULES);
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
