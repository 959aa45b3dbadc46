import { folderAfter, type Location } from "./folder.js";
import { type Command, scanCommands } from "./scan.js";

export type Purpose = "install" | "format" | "lint" | "typecheck" | "check" | "build" | "test";

export interface Invocation {
  /** The program and its subcommands: `go test`, `npm run lint`, `git push`. */
  head: string;
  /** Variables set before it. */
  variables: string[];
  args: string[];
  /** Where it ran, unless that was the session's own folder. */
  folder: string | undefined;
  /** A script that the line sourced first, such as a virtual environment's. */
  sourced: string | undefined;
  purpose: Purpose | undefined;
  /** It only looks at or moves files, as in any project. */
  everyday: boolean;
  /** What the line's exit code says of it: all, nothing (it is piped, or others follow), or not even that it ran. */
  exit: "shown" | "hidden" | "optional";
}

const words = (list: string): Set<string> => new Set(list.split(/\s+/));

const PURPOSES: [Purpose, Set<string>][] = [
  ["install", words("install sync")],
  ["format", words("fmt format gofmt gofumpt goimports prettier black isort rustfmt spotless dprint")],
  ["typecheck", words("typecheck tsc mypy pyright types")],
  [
    "lint",
    words(
      "lint eslint oxlint stylelint biome ruff flake8 pylint clippy vet golangci staticcheck rubocop shellcheck ktlint swiftlint phpstan credo",
    ),
  ],
  [
    "test",
    words("test tests spec e2e pytest unittest jest vitest mocha rspec phpunit ctest nextest gotestsum tox nox"),
  ],
  ["build", words("build compile xcodebuild webpack")],
  ["check", words("check verify validate")],
];

const EVERYDAY =
  words(`cat cd chmod cp cut date diff du echo exit export false file find for grep head if jq kill less ln ls lsof mkdir
  mv nl open pkill printf ps pwd rg rm rmdir sed awk set sleep sort source stat tail tee test touch tr tree true type uniq wc
  which while xargs done fi fd bat command . [ [[ { }`);
const LOOKS_ONLY =
  /^(?:git (?:status|diff|log|show|branch|blame|grep|ls-files|rev-parse|remote|add)|gh \w+ (?:view|list|diff|checks|status))$/;

/** Words that lead up to the command that matters. */
const LEAD_INS = words("time sudo env nice nohup do then else timeout");
/** Programs whose subcommand is named after what it is applied to, not what it does. */
const NO_PURPOSE = words("git gh curl wget ssh brew apt apt-get kubectl aws gcloud psql sqlite3 mysql");
/** Programs that run a task or a tool named later on the line, perhaps after flags of their own. */
const RUNNERS = words(
  "npm pnpm yarn bun npx bunx uv uvx poetry pipenv make just task mise cargo mvn mvnw gradle gradlew bundle turbo nx rake python python3 node deno bash sh",
);
const TAKES_VALUE = words("-C -w -F -f --filter --workspace --prefix --dir --cwd -pl workspace");
const CONNECTORS = words("run exec x dlx compose mod tool run-script manage.py");

const SUBCOMMAND = /^:?[a-z][\w:-]*$/;
const SCRIPT = /^[\w./-]+\.(?:sh|py|[cm]?[jt]s)$/;
const basename = (word: string): string => word.slice(word.lastIndexOf("/") + 1);

/** In `test:lint` or `build-tests.sh`, the first part that means something decides. */
function purposeOfWord(word: string): Purpose | undefined {
  const parts = basename(word)
    .replace(/type-check/, "typecheck")
    .split(/[^a-zA-Z\d]+|(?<=[a-z])(?=[A-Z])/)
    .map((part) => part.toLowerCase());
  const found = parts.flatMap((part) => PURPOSES.find(([, known]) => known.has(part))?.[0] ?? []);
  return found.find((purpose) => purpose !== "check") ?? found[0];
}

/** The words before a command that runs in a container. */
const IN_CONTAINER = /^docker(?:[ -]compose)? (?:exec|run)(?: -[\w-]+)* [a-z][\w.-]* (?=\S)/;
const MAVEN_PHASES: Record<string, Purpose> = { verify: "test", package: "build", install: "build" };

function readHead(line: string[]): { length: number; purpose: Purpose | undefined } {
  const outer = IN_CONTAINER.exec(line.join(" "))?.[0].trim().split(" ").length;
  if (outer) {
    const inner = readHead(line.slice(outer));
    return { length: outer + inner.length, purpose: inner.purpose };
  }
  const program = basename(line[0] ?? "");
  if (EVERYDAY.has(line[0] ?? "")) return { length: 1, purpose: undefined };
  if (NO_PURPOSE.has(program)) {
    const subcommands = line.slice(1, program === "gh" ? 3 : 2).filter((word) => SUBCOMMAND.test(word));
    return { length: 1 + subcommands.length, purpose: undefined };
  }
  const runner = RUNNERS.has(program);
  let purpose = purposeOfWord(program);
  let length = 1;
  for (let at = 1; at < line.length && at < 7 && !purpose; at++) {
    const word = line[at] ?? "";
    if (runner && /^[-+]|^workspace$/.test(word)) {
      if (word === "--test") [purpose, length] = ["test", at + 1];
      if (TAKES_VALUE.has(word)) at++;
      continue;
    }
    if (!SUBCOMMAND.test(word) && !(runner && SCRIPT.test(word))) break;
    length = at + 1;
    purpose = (program.startsWith("mvn") && MAVEN_PHASES[word]) || purposeOfWord(word);
    const launches = /^(?:npx|bunx|uvx)$/.test(line[at - 1] ?? "") || RUNNERS.has(word) || word === "clean";
    if (!CONNECTORS.has(word) && !launches) break;
  }
  // A tool's own verb belongs to the head: `vitest run`, `ruff format`.
  const verb = line[length] ?? "";
  if (purpose && /^(?:run|check|format|lint)$/.test(verb))
    return { length: length + 1, purpose: verb === "format" ? "format" : purpose };
  if (line.slice(0, 2).join(" ") === "npm ci") return { length, purpose: "install" };
  return { length, purpose: purpose ?? (program === "make" && length === 1 ? "build" : undefined) };
}

function exitOf(commands: readonly Command[], at: number): Invocation["exit"] {
  const joints = commands.slice(at).map(({ joint }) => joint);
  const afterPipes = joints.find((joint) => !joint.startsWith("|") || joint === "||");
  if (commands[at - 1]?.joint === "||" || afterPipes === "||" || afterPipes === "&") return "optional";
  return joints.every((joint) => /^(?:&&|\)|)$/.test(joint)) ? "shown" : "hidden";
}

export function invocationsIn(commandLine: string, { root, folder }: Location = {}): Invocation[] {
  if (!commandLine) return [];
  let sourced: string | undefined;
  return scanCommands(commandLine).flatMap(({ words: all }, at, commands) => {
    const isVariable = (word: string): boolean => /^[A-Za-z_]\w*=/.test(word);
    const start = all.findIndex((word) => !isVariable(word) && !LEAD_INS.has(word) && !/^\d+[sm]?$/.test(word));
    // What is left of a script, or of a line that was cut, names no program.
    if (!/^(?![A-Z]+$|.*:$)[\w./~[{}-][\w./@+[\\:-]*$/.test(all[start] ?? "")) return [];
    const line = all.slice(start);
    if (line[0] === "cd") folder = folderAfter({ root, folder }, line[1]);
    const before = sourced;
    if (line[0] === "source" || line[0] === ".") sourced = /^[\w.][\w./-]*$/.test(line[1] ?? "") ? line[1] : undefined;
    const { length, purpose } = readHead(line);
    const head = line.slice(0, length).join(" ");
    const args = line.slice(length);
    const asksAboutItself = args.some((word) => /^--(?:version|help|collect-only|list|listTests|dry-run)$/.test(word));
    const everyday = asksAboutItself || EVERYDAY.has(head) || LOOKS_ONLY.test(head);
    return [
      {
        head,
        variables: all.slice(0, start).filter(isVariable),
        args,
        folder,
        sourced: before,
        purpose: everyday ? undefined : args.includes("--no-run") ? "build" : purpose,
        everyday,
        exit: exitOf(commands, at),
      },
    ];
  });
}

export type Spelling = Pick<Invocation, "folder" | "sourced" | "variables" | "head" | "args">;

/** The invocation as someone would type it again. */
export function spelled({ folder, sourced, variables, head, args }: Spelling): string {
  return [
    folder && `cd ${folder.includes(" ") ? `"${folder}"` : folder} &&`,
    sourced && `source ${sourced} &&`,
    ...variables,
    head,
    ...args,
  ]
    .filter(Boolean)
    .join(" ");
}

/** A task that the project itself defines, as opposed to a program that any machine has. */
export function isProjectTask({ head }: Spelling): boolean {
  return /^(?:(?:npm|pnpm|yarn|bun|mise) run|make|just|task|rake|docker compose) \S|^(?:\.\/)?(?:scripts?|bin|tools)\/|manage\.py \S/.test(
    head,
  );
}

export const isFlag = (word: string): boolean => word.startsWith("-");

export const isPath = (word: string): boolean =>
  !isFlag(word) && /^["']?[\w.~@-]*\/|^\.$|\.[a-z]{1,4}(?:::\S+)?$/.test(word);

/** The files and folders that it is applied to. */
export const pathsOf = ({ args }: Spelling): string[] =>
  args.filter((word, at) => isPath(word) && !isFlag(args[at - 1] ?? ""));
