// The edits that a model or the connected agent asks for, and what they may touch.

import * as z from "zod";
import { distinct } from "../../core/collections.js";
import { type Dropped, isLocked, type Lesson } from "../../core/lesson.js";
import { AGENT_REVIEWER } from "../../core/session.js";
import { count } from "../../core/text.js";
import type { Queries } from "../../storage/database.js";
import { saveQuotes } from "../../storage/quotes.js";
import { settleShown } from "../../storage/seen.js";
import { readInstructions } from "../evidence/project/instructions.js";
import { sharedTerms } from "../evidence/terms.js";
import { isReviewed, type Loop, teaches } from "../loop.js";
import { changePlaybook, type PlaybookChange } from "../playbook/change.js";
import { role } from "../playbook/resolve.js";
import { inForce } from "../playbook/snapshot.js";
import { type Citations, checkCitations } from "./citations.js";
import { areInConflict, claimOf } from "./curator/claims.js";
import { type Curation, curate, MOST_SUGGESTIONS } from "./curator/curate.js";
import { againstInstructions } from "./curator/instructions.js";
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
  evidence: z
    .array(z.object({ session: z.string(), quote: z.string() }))
    .default([])
    .describe("Exact words from each session that shows it."),
  replaces: z.array(z.string()).default([]).describe("Ids of lessons."),
  sessions: z.array(z.string()).default([]).describe("For the brief from learn: the sessions that show it."),
  against: z.array(z.string()).default([]).describe("Sessions that contradict it."),
});
export type RequestedEdit = z.output<typeof requestedEdit>;

/** One answer cannot rewrite the playbook. */
const MOST = { edits: 20, retirements: 3 };
const WEIGHT = { edit: 3.5, suggestion: 4.6 };

export interface EditRequest {
  origin: "model" | "proposed";
  edits: readonly RequestedEdit[];
  /** The sessions that its author was shown, if it may cite no others. */
  shown?: ReadonlySet<string>;
  /** It answers the evidence of `suggest`, so all of it waits for a person. */
  answersEvidence?: boolean;
}

/** A rewording that keeps most of a lesson's terms only refines it. */
function contradicts({ action, text }: RequestedEdit, target: Lesson): boolean {
  const [claim, old] = [claimOf(text), claimOf(target.text)];
  return (
    action === "retire" || areInConflict(claim, old) || sharedTerms(old.terms, claim.terms) < old.terms.length * 0.6
  );
}

/** Over a quarter of the sessions go against it, and not just those from before the person changed their mind. */
function isMixed({ cited, against, quotes }: Citations): boolean {
  const supporting = distinct([...cited.map(({ id }) => id), ...quotes.map(({ session }) => session)]).length;
  const changedMind =
    supporting > 1 && against.every((one) => cited.every(({ started_at }) => one.started_at < started_at));
  return against.length * 3 > supporting && !changedMind;
}

/** What is applied at once needs approved sessions, and no fewer than the lesson that it goes against. */
function problemWithEdit(edit: RequestedEdit, targets: Lesson[], sessions: string[]): string | undefined {
  if (edit.action !== "add" && (targets.length === 0 || targets.length < new Set(edit.replaces).size))
    return "it names no lesson in the playbook to replace";
  if (targets.some(isLocked)) return "a person wrote, accepted, reworded or pinned that lesson";
  const opposed = targets.filter((target) => contradicts(edit, target));
  const votes = ({ against }: Lesson): number => distinct([...against, ...sessions]).length;
  const stronger = opposed.find((target) => votes(target) < target.sessions.length);
  if (!stronger) return undefined;
  const reason = `${count(stronger.sessions.length, "session supports", "sessions support")} lesson ${stronger.id}, and only ${votes(stronger)} went against it`;
  stronger.against = distinct([...stronger.against, ...sessions]);
  return reason;
}

type Applier = (lessons: Lesson[], db: Queries) => Promise<Curation>;

/** Checks the edits' citations now, and returns what applies them within `changePlaybook`. */
export async function prepareEdits(loop: Loop, request: EditRequest): Promise<Applier> {
  const { key, config } = loop;
  const { origin, edits, answersEvidence } = request;
  const citations = await checkCitations(loop, edits, request.shown);
  const files = await readInstructions(loop);
  const most = answersEvidence ? MOST_SUGGESTIONS : MOST.edits;

  return async (lessons, db) => {
    const editable = inForce(lessons, ["active"]);
    const [turnedAway, proposals] = [[] as Dropped[], [] as Proposal[]];
    let retirements = 0;
    for (const [index, edit] of edits.entries()) {
      const checked = citations[index];
      if (!checked) continue;
      const { cited, against, quotes, signal, caution } = checked;
      const teaching = cited.filter((run) => teaches(config, run)).map(({ id }) => id);
      const suggested = answersEvidence || edit.evidence.length > 0 || teaching.length === 0;
      const sessions = suggested ? distinct(quotes.map(({ session }) => session)) : teaching;
      const targets = editable.filter(({ id }) => edit.replaces.includes(id) && (suggested || edit.action !== "add"));
      if (edit.action === "retire") retirements += new Set(edit.replaces).size;

      const problem =
        (index >= most && `only ${most} edits are taken at a time`) ||
        (sessions.length === 0 &&
          (edit.evidence.length > 0
            ? "none of its quotations is in the session that it names"
            : `it quotes nothing, and cites no approved session with a reward of ${config.learning.min_reward} or more`)) ||
        (isMixed(checked) &&
          `its evidence is mixed: ${count(sessions.length, "session")} for it, and ${against.length} against`) ||
        (edit.action === "retire" &&
          retirements > MOST.retirements &&
          `only ${MOST.retirements} lessons are retired at a time`) ||
        (edit.action === "retire" && targets.length === 0 && "it names no lesson in the playbook to replace") ||
        (!suggested && problemWithEdit(edit, targets, sessions));

      if (problem) turnedAway.push(dropped(edit.text || `${edit.action} ${edit.replaces.join(", ")}`, problem));
      else if (edit.action === "retire")
        for (const target of targets) {
          const { id } = retire(
            lessons,
            target,
            sessions,
            suggested ? "suggested" : origin === "model" ? "active" : "proposed",
          );
          if (suggested) await saveQuotes(db, key, new Map([[id, quotes]]));
        }
      else {
        const common = { text: edit.text, role: targets[0]?.role ?? edit.role, origin, sessions, quotes, signal };
        const section = targets[0]?.section ?? (signal && "error" in signal ? "Pitfalls" : "Guidance");
        const contrast = cited
          .filter((run) => isReviewed(config, run) && !sessions.includes(run.id))
          .map(({ id }) => id);
        proposals.push({
          ...common,
          section,
          against: against.map(({ id }) => id),
          ...(suggested
            ? { suggested, overrides: edit.replaces, evidence: caution, weight: WEIGHT.suggestion - index / 100 }
            : {
                contrast,
                replaces: targets.map(({ id }) => id),
                evidence: "",
                weight: Math.max(WEIGHT.edit, ...targets.map(({ weight }) => weight)),
              }),
        });
      }
    }
    const screened = await screen(db, proposals);
    const unsaid = againstInstructions(screened.passed, files);
    if (answersEvidence) discardDrafts(lessons, await settleShown(db, key, "answered"), unsaid.passed);
    const curation = await curate(db, key, lessons, unsaid.passed);
    return { ...curation, dropped: [...turnedAway, ...screened.dropped, ...unsaid.dropped, ...curation.dropped] };
  };
}

/** A model that has read a draft's sessions, and found lessons there, has had its chance to word that one. */
function discardDrafts(lessons: Lesson[], read: readonly string[], proposals: readonly Proposal[]): void {
  const isPassedOver = ({ status, origin, sessions }: Lesson): boolean =>
    status === "suggested" && origin === "recurring" && sessions.some((id) => read.includes(id));
  const named = proposals.flatMap(({ overrides = [] }) => overrides);
  for (const draft of proposals.length > 0 ? lessons.filter(isPassedOver) : [])
    if (!named.includes(draft.id)) lessons.splice(lessons.indexOf(draft), 1);
}

export async function takeEdits(loop: Loop, request: EditRequest): Promise<Curation & { change: PlaybookChange }> {
  const apply = await prepareEdits(loop, request);
  let curation: Curation = { dropped: [], suggested: [], heldBack: 0 };
  const author = request.origin === "model" ? "synthesizer" : AGENT_REVIEWER;
  const change = await changePlaybook(loop, { author }, async (lessons, db) => {
    curation = await apply(lessons, db);
  });
  return { ...curation, change };
}
