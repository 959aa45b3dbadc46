// Installs and builds whatever is missing or stale, so that every npm script works alone in a fresh clone.
// It writes to stderr only: stdout belongs to the command that follows.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(args, env = process.env) {
  const { status } = spawnSync(process.execPath, args, { stdio: ["ignore", 2, 2], env });
  if (status !== 0) process.exit(status ?? 1);
}

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const packages = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
if (packages.some((name) => !existsSync(join("node_modules", name))) && !process.env.DEBRIEF_INSTALLING) {
  console.error("Installing dependencies. SQLite may need compiling, which takes about two minutes.");
  // A global install from git runs this script with npm's own --global in the environment.
  const flags = ["--include=dev", "--global=false", "--location=project", "--no-audit", "--no-fund"];
  run([process.env.npm_execpath, "ci", ...flags], { ...process.env, DEBRIEF_INSTALLING: "1" });
}

const sources = readdirSync("src", { recursive: true }).map((name) => join("src", name));
const newest = Math.max(
  ...[...sources, "schema.sql", "plugin/skills/suggest/SKILL.md", "package.json", "scripts/build.mjs"].map(modified),
);
if (modified("dist/types/index.d.ts") < newest) run(["scripts/build.mjs"]);
