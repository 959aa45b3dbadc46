// A project's test and lint commands: the tasks that it defines, or failing those, what its manifests imply.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readTextFile } from "../../../core/decode.js";
import { sizeOf } from "../../../core/files.js";
import { objectOf, stringOf, unwrapJson } from "../../../core/json.js";
import { invocationsIn, type Purpose } from "../shell/invocation.js";

const TASK_FILES: [files: string[], runner: string, task: RegExp][] = [
  [["Makefile", "makefile", "GNUmakefile"], "make", /^([\w-]+) *:(?!=)/gm],
  [["justfile", "Justfile"], "just", /^@?([\w-]+)[^:=\n]*:(?!=)/gm],
  [["mise.toml", ".mise.toml"], "mise run", /^\[tasks\."?([\w:-]+)"?\]/gm],
  [["Taskfile.yml", "Taskfile.yaml"], "task", /^ {2}([\w:-]+):/gm],
];

const PYTHON = ["pyproject.toml", "setup.cfg", "tox.ini", "requirements.txt", "requirements-dev.txt"];
const IMPLIED: [files: string[], mention: string, command: string][] = [
  [["go.mod"], "", "go test ./..."],
  [[".golangci.yml", ".golangci.yaml", ".golangci.toml"], "", "golangci-lint run"],
  [["Cargo.toml"], "", "cargo test"],
  [["Cargo.toml"], "", "cargo clippy"],
  [[...PYTHON, "pytest.ini", "conftest.py"], "pytest", "pytest"],
  [PYTHON, "ruff", "ruff check"],
  [PYTHON, "flake8", "flake8"],
  [["pom.xml"], "", "mvn test"],
  [["gradlew"], "", "./gradlew test"],
  [["Gemfile"], "rspec", "bundle exec rspec"],
  [["Gemfile"], "rubocop", "bundle exec rubocop"],
  [["mix.exs"], "", "mix test"],
  [["Package.swift"], "", "swift test"],
];

const LOCK_FILES = { pnpm: "pnpm-lock.yaml", yarn: "yarn.lock", bun: "bun.lock" };
const MOST = 5;

const purposeOf = (command: string): Purpose | undefined =>
  invocationsIn(command).find(({ purpose }) => purpose)?.purpose;

export async function commandsIn(root: string): Promise<{ test_commands: string[]; lint_commands: string[] }> {
  const textOf = async (files: string[]): Promise<string | undefined> => {
    const present = files.map((file) => join(root, file)).filter((path) => sizeOf(path) !== undefined);
    const texts = await Promise.all(present.map((path) => readTextFile(path).catch(() => "")));
    return texts.length > 0 ? texts.join("\n") : undefined;
  };
  const manifest = objectOf(unwrapJson(await textOf(["package.json"])));
  const [manager = "npm"] =
    Object.entries(LOCK_FILES).find(
      ([name, file]) => stringOf(manifest.packageManager).startsWith(name) || existsSync(join(root, file)),
    ) ?? [];
  const defined = Object.entries(objectOf(manifest.scripts))
    .filter(([name, script]) => /^(?!pre|post)[\w:-]+$/.test(name) && !stringOf(script).includes("no test specified"))
    .map(([name, script]) => {
      const command = `${manager} run ${name}`;
      return { command, purpose: purposeOf(command) === "check" ? purposeOf(stringOf(script)) : purposeOf(command) };
    });
  for (const [files, runner, task] of TASK_FILES)
    for (const [, name] of (await textOf(files))?.matchAll(task) ?? [])
      defined.push({ command: `${runner} ${name}`, purpose: purposeOf(`${runner} ${name}`) });
  const implied: typeof defined = [];
  for (const [files, mention, command] of IMPLIED)
    if ((await textOf(files))?.includes(mention)) implied.push({ command, purpose: purposeOf(command) });

  const forPurpose = (wanted: Purpose): string[] => {
    const found = [defined, implied]
      .map((list) => list.filter(({ purpose }) => purpose === wanted))
      .find((list) => list.length > 0);
    return [...new Set(found?.map(({ command }) => command))].slice(0, MOST);
  };
  return { test_commands: forPurpose("test"), lint_commands: forPurpose("lint") };
}
