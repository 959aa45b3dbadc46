// A playbook as a file: for code review, for another machine, or for another learning key.

import * as z from "zod";
import { readTextFile } from "../../core/decode.js";
import { DebriefError, describeIssues } from "../../core/errors.js";
import { unwrapJson } from "../../core/json.js";
import { type Lesson, type RoleText, SECTIONS } from "../../core/lesson.js";
import type { Loop } from "../loop.js";
import { changePlaybook } from "../playbook/change.js";
import { outcomeOfChange, type PlaybookOutcome } from "../playbook/outcome.js";
import { role } from "../playbook/resolve.js";
import { currentRegistry } from "../playbook/serve.js";
import { curate } from "../synthesize/curator/curate.js";
import { dropped, type Proposal } from "../synthesize/gate/proposal.js";
import { screen } from "../synthesize/gate/screen.js";
import { personsLesson } from "./edit-playbook.js";

const section = z.enum(SECTIONS);

const exportedLesson = z.object({
  id: z.string().optional(),
  role: role.default("student"),
  section: section.default("Guidance"),
  text: z.string(),
  pinned: z.boolean().default(false),
  strength: z.number().optional(),
});
type ExportedLesson = z.output<typeof exportedLesson>;

const playbookFile = z.object({
  debrief_playbook: z.literal(1, "is a newer format: upgrade Debrief").optional(),
  lessons: z.array(exportedLesson).max(2000),
});

export interface ExportedPlaybook {
  debrief_playbook: 1;
  learning_key: string;
  version: number;
  student: RoleText;
  teacher: RoleText;
  lessons: (ExportedLesson & { sessions: string[] })[];
}

export async function exportPlaybook(loop: Loop): Promise<ExportedPlaybook> {
  const { version, student, teacher, lessons } = await currentRegistry(loop);
  if (version === null)
    throw new DebriefError("caller", `There is no playbook to export under the learning key ${loop.key}.`);
  const exported = lessons.map(({ id, role, section, text, pinned, strength, sessions }) => ({
    id,
    role,
    section,
    text,
    pinned,
    strength,
    sessions,
  }));
  return { debrief_playbook: 1, learning_key: loop.key, version, student, teacher, lessons: exported };
}

/** A Markdown list, or a playbook's own text. What is indented belongs to the item above it. */
function listItems(text: string): { text: string; section: unknown }[] {
  let heading: unknown;
  return text
    .replace(/^```[\s\S]*?^```/gm, "")
    .split(/\n(?![ \t]+\S)/)
    .flatMap((line) => {
      heading = section.safeParse(line.replace(/^#+ |:$/g, "")).data ?? heading;
      return /^\s*(?:[-*•]|\d+[.)])\s/.test(line) ? [{ text: line, section: heading }] : [];
    });
}

async function readPlaybookFile(path: string): Promise<ExportedLesson[]> {
  const text = await readTextFile(path);
  const json = unwrapJson(text);
  if (json === text && /^\s*\{/.test(text)) throw new DebriefError("caller", `${path} is not valid JSON.`);
  const parsed = playbookFile.safeParse(json === text ? { lessons: listItems(text) } : json);
  if (!parsed.success)
    throw new DebriefError("caller", `${path} is not a playbook: ${describeIssues(parsed.error.issues)}.`);
  if (parsed.data.lessons.length > 0) return parsed.data.lessons;
  throw new DebriefError(
    "caller",
    `${path} holds no lessons. Give a file from \`debrief playbook export\`, or a Markdown list.`,
  );
}

/** Adds a file's lessons as the person's own. It is no way back for one that was withdrawn or rejected here. */
export async function importPlaybook(loop: Loop, author: string, path: string): Promise<PlaybookOutcome> {
  const entries = await readPlaybookFile(path);
  const at = loop.now().toISOString();
  const turnedAway: PlaybookOutcome["dropped"] = [];
  const change = await changePlaybook(loop, { author }, async (lessons, db) => {
    const proposals = entries.flatMap(({ id, text, role, section, pinned, strength }): Proposal[] => {
      const isGone = (lesson: Lesson): boolean =>
        lesson.id === id && (lesson.status === "withdrawn" || lesson.status === "rejected");
      const gone = lessons.find(isGone);
      if (gone) turnedAway.push(dropped(text, `it was ${gone.status} here`));
      const own = personsLesson(text, role, at);
      return gone ? [] : [{ ...own, section, pinned, weight: strength ?? own.weight, evidence: "imported" }];
    });
    const screened = await screen(db, proposals);
    turnedAway.push(...screened.dropped, ...(await curate(db, loop.key, lessons, screened.passed)).dropped);
  });
  return outcomeOfChange(change, turnedAway);
}
