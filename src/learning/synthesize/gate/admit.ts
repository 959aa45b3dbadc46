// The second half of the gate: it sets each proposal against the lessons already known.
import { distinct } from "../../../core/collections.js";
import { sha256 } from "../../../core/hash.js";
import type { Dropped, Lesson, Origin } from "../../../core/lesson.js";
import type { CountTokens } from "../../../core/tokens.js";
import { areDuplicates, wordingOf } from "../../evidence/wording.js";
import { setText } from "../../playbook/render.js";
import { dropped, type Proposal } from "./proposal.js";

/** Lessons of these origins are the words of their sessions, so the same words from another session add support. */
const SHARES_SUPPORT: ReadonlySet<Origin> = new Set(["reviewer", "correction", "recorded", "model"]);

function lessonId({ role, origin, topic, text, replaces = [] }: Proposal): string {
  const kind = SHARES_SUPPORT.has(origin) ? "stated" : origin;
  return sha256(JSON.stringify([role, kind, topic ?? wordingOf(text), replaces])).slice(0, 10);
}

class Admission {
  readonly dropped: Dropped[] = [];
  private readonly byId: Map<string, Lesson>;
  private readonly wordings = new Map<string, string[]>();

  constructor(
    private readonly lessons: Lesson[],
    private readonly countTokens: CountTokens,
  ) {
    this.byId = new Map(lessons.map((lesson) => [lesson.id, lesson]));
  }

  private wording(text: string): string[] {
    const words = this.wordings.get(text) ?? wordingOf(text);
    this.wordings.set(text, words);
    return words;
  }

  private twinsOf(proposal: Proposal): Lesson[] {
    const words = this.wording(proposal.text);
    return this.lessons.filter(
      (lesson) =>
        lesson.status !== "withdrawn" &&
        lesson.origin !== "retirement" &&
        (lesson.role === proposal.role || lesson.status === "rejected") &&
        !proposal.replaces?.includes(lesson.id) &&
        (areDuplicates(words, this.wording(lesson.text)) ||
          (lesson.draft !== lesson.text && areDuplicates(words, this.wording(lesson.draft)))),
    );
  }

  consider(proposal: Proposal): void {
    const same = this.byId.get(lessonId(proposal));
    const settled = same && same.status !== "withdrawn" && same.status !== "shelved" && same.draft === proposal.text;
    const twins = settled ? [] : this.twinsOf(proposal).filter((twin) => twin !== same);
    const rejected = [same, ...twins].find((lesson) => lesson?.status === "rejected");
    if (rejected) {
      this.dropped.push(dropped(proposal.text, `a person rejected it (lesson ${rejected.id})`));
      return;
    }
    // What still waits for a person gives way to the same thing from a reviewed source.
    for (const twin of twins)
      if (twin.status === "proposed" && proposal.origin !== "proposed") twin.status = "withdrawn";
    const shares = (twin: Lesson): boolean => SHARES_SUPPORT.has(twin.origin) && SHARES_SUPPORT.has(proposal.origin);
    const twin = twins.find((other) => other.status !== "withdrawn" && (other.status !== "shelved" || shares(other)));

    if (same && (same.status !== "withdrawn" || !twin)) this.renew(same, proposal);
    else if (!twin) this.add(proposal);
    else if (shares(twin)) this.renew(twin, proposal);
    else this.dropped.push(dropped(proposal.text, `it repeats lesson ${twin.id}`));
  }

  private add(proposal: Proposal): void {
    const { topic, signal, quotes, contrast = [], replaces = [], pinned = false, ...fields } = proposal;
    const lesson: Lesson = {
      ...fields,
      id: lessonId(proposal),
      position: this.lessons.length,
      status: proposal.origin === "proposed" ? "proposed" : "active",
      draft: proposal.text,
      tokens: 0,
      pinned,
      reworded: false,
      replaces,
      contrast,
    };
    setText(lesson, proposal.text, this.countTokens);
    this.lessons.push(lesson);
    this.byId.set(lesson.id, lesson);
  }

  private renew(lesson: Lesson, proposal: Proposal): void {
    const had = new Set(lesson.sessions);
    const newSupport = proposal.sessions.some((id) => !had.has(id));
    const asked = proposal.origin === "person" || proposal.origin === "proposed";
    const lostSupport = lesson.status === "withdrawn";
    const returns = lostSupport || (lesson.status === "shelved" && (newSupport || asked));
    if (returns) lesson.status = proposal.origin === "proposed" ? "proposed" : "active";

    if (lesson.status === "shelved") {
      this.dropped.push(
        dropped(
          proposal.text,
          `it was rolled back or discarded; \`debrief playbook edit --restore ${lesson.id}\` brings it back`,
        ),
      );
    }

    const mined = proposal.origin === "mined";
    if (!mined && !returns && (newSupport || asked)) {
      this.dropped.push(
        dropped(proposal.text, `it repeats lesson ${lesson.id}${asked ? "" : ", which its session now supports"}`),
      );
    }
    // An agent's say-so adds no support to what a person has already promoted.
    if (proposal.origin === "proposed" && lesson.status !== "proposed") return;

    // Of several wordings the shortest is kept: each supporting session has then said all of it.
    const shorter = this.wording(proposal.text).length < this.wording(lesson.draft).length;
    if (lesson.draft !== proposal.text && (mined || shorter || returns)) {
      lesson.draft = proposal.text;
      if (!lesson.reworded) setText(lesson, proposal.text, this.countTokens);
    }
    lesson.sessions = mined || lostSupport ? proposal.sessions : distinct([...lesson.sessions, ...proposal.sessions]);
    if (mined || returns) lesson.contrast = proposal.contrast ?? [];
    if (mined || returns || proposal.weight > lesson.weight) {
      Object.assign(lesson, { origin: proposal.origin, weight: proposal.weight, evidence: proposal.evidence });
    }
  }
}

/** Adds to `lessons` and updates them in place. Returns what it turned away. */
export function admit(lessons: Lesson[], proposals: readonly Proposal[], countTokens: CountTokens): Dropped[] {
  const admission = new Admission(lessons, countTokens);
  for (const proposal of proposals) admission.consider(proposal);
  return admission.dropped;
}

/** Hides a lesson on the word of some sessions. Should they be quarantined, it is back. */
export function retire(lessons: Lesson[], target: Lesson, sessions: string[], status: "active" | "proposed"): void {
  const text = `The retirement of: ${target.text}`;
  const id = sha256(JSON.stringify([target.id, sessions])).slice(0, 10);
  const known = lessons.find((lesson) => lesson.id === id);
  if (known) known.status = status;
  else
    lessons.push({
      ...target,
      id,
      position: lessons.length,
      origin: "retirement",
      status,
      text,
      draft: text,
      replaces: [target.id],
      sessions,
      contrast: [],
    });
}

/** A mined lesson lasts while its pattern does, unless a person has taken it up. */
export function retireFadedPatterns(lessons: Lesson[], proposals: readonly Proposal[]): void {
  const found = new Set(proposals.filter(({ origin }) => origin === "mined").map(lessonId));
  for (const lesson of lessons) {
    const faded = lesson.origin === "mined" && !found.has(lesson.id) && !lesson.pinned && !lesson.reworded;
    if (faded && lesson.status === "active") lesson.status = "withdrawn";
  }
}
