// The edits that a model or the connected agent asks for, and what they may touch.

import * as z from "zod";
import type { Dropped, Lesson } from "../../core/lesson.js";
import { isLocked } from "../../core/lesson.js";
import type { CountTokens } from "../../core/tokens.js";
import type { Queries } from "../../storage/database.js";
import { findSessionStates } from "../../storage/session-reads.js";
import { isReviewed, type Loop, teaches } from "../loop.js";
import { role } from "../playbook/resolve.js";
import { inForce } from "../playbook/snapshot.js";
import { curate } from "./curator/curate.js";
import { retire } from "./curator/retire.js";
import { dropped, type Proposal } from "./gate/proposal.js";
import { screen } from "./gate/screen.js";

/** Providers do not enforce an enum's case. */
const anyCase = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (typeof value === "string" ? value.toLowerCase() : value), schema);

export const requestedEdit = z.object({
  action: anyCase(z.enum(["add", "revise", "merge", "retire"])).default("add"),
  text: z.string().default("").describe("One or two sentences that tell an agent what to do, and when."),
  role: anyCase(role).default("student"),
  replaces: z.array(z.string()).default([]).describe("The ids of the lessons to revise, merge or retire."),
  sessions: z.array(z.string()).describe("The ids of the approved sessions that show it."),
});
export type RequestedEdit = z.output<typeof requestedEdit>;

/** One answer cannot rewrite the playbook. */
const MOST = { edits: 20, retirements: 3 };
const WEIGHT = 3.5;

export interface EditRequest {
  origin: "model" | "proposed";
  edits: readonly RequestedEdit[];
  /** The sessions that its author was shown, if it may cite no others. */
  shown?: ReadonlySet<string>;
}

/** Checks each edit, passes its text through the gate and applies it to `lessons`. Returns what was turned away. */
export async function applyEdits(
  loop: Loop,
  db: Queries,
  lessons: Lesson[],
  request: EditRequest,
  countTokens: CountTokens,
): Promise<Dropped[]> {
  const { origin, shown } = request;
  const editable = inForce(lessons, ["active"]);
  const turnedAway: Dropped[] = [];
  const proposals: Proposal[] = [];
  let retirements = 0;

  for (const [index, edit] of request.edits.entries()) {
    const cited = (
      await findSessionStates(
        db,
        edit.sessions.filter((id) => /^\w+$/.test(id) && (shown?.has(id) ?? true)),
      )
    ).filter((session) => session.learning_key === loop.key && isReviewed(loop.config, session));
    const sessions = cited.filter((session) => teaches(loop.config, session)).map(({ id }) => id);
    const wanted = edit.action === "add" ? [] : [...new Set(edit.replaces)];
    const targets = editable.filter(({ id }) => wanted.includes(id));
    if (edit.action === "retire") retirements += wanted.length;

    const problem = [
      index >= MOST.edits && `only ${MOST.edits} edits are taken at a time`,
      sessions.length === 0 &&
        `it cites no approved session with a reward of ${loop.config.learning.min_reward} or more`,
      edit.action !== "add" &&
        (targets.length === 0 || targets.length < wanted.length) &&
        "it names no lesson in the playbook to replace",
      targets.some(isLocked) && "a person wrote, reworded or pinned that lesson",
      edit.action === "retire" &&
        retirements > MOST.retirements &&
        `only ${MOST.retirements} lessons are retired at a time`,
    ].find((found) => found !== false);

    if (problem) turnedAway.push(dropped(edit.text || `${edit.action} ${wanted.join(", ")}`, problem));
    else if (edit.action === "retire")
      for (const target of targets) retire(lessons, target, sessions, origin === "model" ? "active" : "proposed");
    else {
      proposals.push({
        text: edit.text,
        role: targets[0]?.role ?? edit.role,
        section: targets[0]?.section ?? "Guidance",
        origin,
        sessions,
        contrast: cited.map(({ id }) => id).filter((id) => !sessions.includes(id)),
        replaces: targets.map(({ id }) => id),
        evidence: "",
        weight: Math.max(WEIGHT, ...targets.map(({ weight }) => weight)),
      });
    }
  }
  const screened = await screen(db, proposals);
  return [
    ...turnedAway,
    ...screened.dropped,
    ...(await curate(db, loop.key, lessons, screened.passed, countTokens)).dropped,
  ];
}
