// The commands that this project is built, checked and tested with.

import { code, count } from "../../../core/text.js";
import { isProjectTask, type Purpose, spelled } from "../../evidence/shell/invocation.js";
import { nameOf, type Use, underlyingCommand, usesIn, usualForm } from "./command-forms.js";
import { type Group, type Miner, type Pattern, recurring } from "./pattern.js";

const VERBS: Record<Purpose, string> = {
  install: "Install dependencies",
  format: "Format",
  lint: "Lint",
  typecheck: "Type-check",
  check: "Check the project",
  build: "Build",
  test: "Run the tests",
};
const MOST = { forAPurpose: 4, otherTasks: 5 };

function sentence(purpose: Purpose, form: string, first: boolean): string {
  if (purpose === "test" && form.includes("<")) return `Run selected tests with ${code(form)}`;
  const suite = /\btest[:_-]([a-z\d]+)\b/.exec(form)?.[1];
  if (purpose === "test" && suite) return `Run the ${suite === "ci" ? "CI" : suite} tests with ${code(form)}`;
  if (first) return `${VERBS[purpose]} with ${code(form)}`;
  return purpose === "test"
    ? `Another test command is ${code(form)}`
    : `You can also ${VERBS[purpose].toLowerCase()} with ${code(form)}`;
}

function pattern(group: Group<Use>, words: string, weight: number): Pattern {
  const underlying = underlyingCommand(group);
  return {
    topic: `command ${group.key}`,
    section: "Commands",
    text: `${words}${underlying ? `, which runs ${code(underlying)}` : ""}.`,
    sessions: group.sessions,
    evidence: `worked in ${count(group.sessions.length, "successful session")}`,
    weight,
  };
}

export const mineCommands: Miner = (runs) => {
  // Installing one package says nothing about how the project is set up.
  const uses = usesIn(runs).filter(
    ({ command }) => command.purpose !== "install" || !command.args.some((word) => /^[a-z@][^.]*$/i.test(word)),
  );
  const byPurpose = Object.keys(VERBS).flatMap((name) =>
    recurring(
      uses.filter(({ command }) => command.purpose === name),
      nameOf,
    )
      .slice(0, MOST.forAPurpose)
      .map((group) => ({ group, form: usualForm(group), purpose: group.items[0]?.command.purpose ?? "check" }))
      .sort((a, b) => Number(a.form.includes("<")) - Number(b.form.includes("<")))
      .map(({ group, form, purpose }, rank) =>
        pattern(group, sentence(purpose, form, rank === 0), rank === 0 ? 3.5 : 2),
      ),
  );
  const otherTasks = recurring(
    uses.filter(({ command }) => !command.purpose && isProjectTask(command)),
    ({ command }) => spelled(command),
  )
    .slice(0, MOST.otherTasks)
    .map((group) => ({ ...pattern(group, `Work here also uses ${code(group.key)}`, 1), merelyNames: code(group.key) }));
  return [...byPurpose, ...otherTasks];
};
