// What the project already tells its agents: the instruction files that clients read at every start.
import { readdirSync, realpathSync } from "node:fs";
import { join, sep } from "node:path";
import { readTextFile } from "../../../core/decode.js";
import { sizeOf } from "../../../core/files.js";
import { redact } from "../../../core/redact.js";
import type { Loop } from "../../loop.js";

export interface InstructionFile {
  /** Relative to the project. */
  path: string;
  text: string;
}

const FILES = [
  "CLAUDE.md",
  "CLAUDE.local.md",
  ".claude/CLAUDE.md",
  "AGENTS.md",
  "AGENTS.override.md",
  "GEMINI.md",
  ".cursorrules",
  ".windsurfrules",
  ".github/copilot-instructions.md",
];
const FOLDERS = [".claude/rules", ".cursor/rules", ".github/instructions"];
const MOST = { files: 100, bytes: 256 * 1024 };

function rulesIn(root: string, folder: string): string[] {
  try {
    const names = readdirSync(join(root, folder), { recursive: true, encoding: "utf8" });
    return names
      .filter((name) => /\.mdc?$/.test(name))
      .sort()
      .map((name) => `${folder}/${name}`);
  } catch {
    return [];
  }
}

/** None for another project's key. A link that leads out of the project is not followed, since a model is sent the text. */
export async function readInstructions({ key, project }: Loop): Promise<InstructionFile[]> {
  if (project?.key !== key) return [];
  const root = realpathSync(project.root);
  const files: InstructionFile[] = [];
  for (const path of [...FILES, ...FOLDERS.flatMap((folder) => rulesIn(root, folder))].slice(0, MOST.files)) {
    const size = sizeOf(join(root, path));
    if (!size || size > MOST.bytes || !realpathSync(join(root, path)).startsWith(root + sep)) continue;
    const text = redact(await readTextFile(join(root, path)).catch(() => ""));
    if (text && !files.some((file) => file.text === text)) files.push({ path, text });
  }
  return files;
}
