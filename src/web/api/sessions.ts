import * as z from "zod";
import { gradingNote, rewardEvidence } from "../../core/session.js";
import { count, shortened } from "../../core/text.js";
import { watchDrift } from "../../learning/measure/drift.js";
import type { PlaybookOutcome } from "../../learning/playbook/outcome.js";
import { currentRegistry } from "../../learning/playbook/serve.js";
import { keysToReview, queueQuery, RANKED, reviewQueue } from "../../learning/review/queue.js";
import { reviewRemarks, reviewSessions } from "../../learning/review/review.js";
import { stampsOf } from "../../learning/review/stamps.js";
import { entriesOf } from "../../learning/review/transcript.js";
import { undoReviews } from "../../learning/review/undo.js";
import { findSession, getSession } from "../../learning/sessions.js";
import { failedJobs } from "../../storage/jobs.js";
import { findVersion } from "../../storage/playbooks.js";
import { defineRoute } from "./route.js";

const ENTRIES_AT_ONCE = 300;
const MOST_CHARACTERS = 20_000;

const saw = z.record(z.string(), z.string()).refine((stamps) => Object.keys(stamps).length > 0, "names no session");

export const overview = defineRoute(z.object({}), async (_, loop, { learner }) => {
  const alert = (await watchDrift(loop)) ?? null;
  return {
    learning_key: loop.key,
    keys: await keysToReview(loop),
    most_counted: RANKED,
    enabled: loop.config.learning.enabled,
    min_reward: loop.config.learning.min_reward,
    version: (await currentRegistry(loop)).version,
    candidate: (await findVersion(loop.db, loop.key, "candidate"))?.version ?? null,
    alert,
    problem: learner ? learner.problem : ((await failedJobs(loop.db, loop.key, 1))[0]?.error ?? null),
  };
});

export const queue = defineRoute(queueQuery, async (query, loop, { previews }) =>
  reviewQueue(loop, query, query.status === "pending" ? await previews.supporters(loop) : new Set()),
);

export const session = defineRoute(
  z.object({ id: z.string(), from: z.int().min(0).default(0) }),
  async ({ id, from }, loop, context) => {
    // The stamp is taken first: if the session grows meanwhile, a decision is refused and not wrongly taken.
    const { id: own } = await findSession(loop, id);
    const stamp = (await stampsOf(loop.db, [own]))[own] ?? "";
    const whole = await getSession(loop, own);
    const { events, metadata, grades, ...fields } = whole;
    const entries = entriesOf(whole);
    return {
      ...fields,
      task: shortened(whole.task, MOST_CHARACTERS),
      final_answer: whole.final_answer && shortened(whole.final_answer, MOST_CHARACTERS),
      stamp,
      evidence: rewardEvidence(whole),
      grading: gradingNote(whole),
      prospects:
        whole.review_status === "pending" ? await context.previews.of({ ...loop, key: whole.learning_key }, whole) : [],
      entries: entries.slice(from, from + ENTRIES_AT_ONCE),
      entry_count: entries.length,
      failures: entries.filter(({ mark }) => mark === "failed").length,
      corrections: entries.filter(({ mark }) => mark !== null && mark !== "failed").length,
    };
  },
);

const whatChanged = (
  outcome: PlaybookOutcome | undefined,
): Pick<PlaybookOutcome, "edits" | "dropped" | "candidate"> => ({
  edits: outcome?.edits.filter(({ role }) => role === "student") ?? [],
  dropped: outcome?.dropped ?? [],
  candidate: outcome?.candidate ?? null,
});

export const review = defineRoute(
  reviewRemarks.extend({ decision: z.enum(["approve", "quarantine"]), saw }),
  async (request, loop, { reviewer, learner }) => {
    const sessions = { ids: Object.keys(request.saw) };
    // The person does not wait for a model.
    const { ids, learning, withdrawn, grading } = await reviewSessions(
      { ...loop, model: null },
      { ...request, sessions, reviewer },
    );
    if (request.decision === "approve") learner?.start(loop);
    const { edits, dropped, candidate } = whatChanged(learning[0]);
    const noted = dropped.filter(({ text }) => request.note?.includes(text.replace(/…$/, "")));
    const said = [
      `${request.decision === "approve" ? "Approved" : "Quarantined"} ${count(ids.length, "session")}.`,
      withdrawn.length > 0 && `Withdrew ${count(withdrawn.length, "lesson")}.`,
      learning[0]?.changed && learning[0].reason.split(". ")[0]?.replace(/\.?$/, "."),
      candidate !== null && `Version ${candidate} waits as a candidate.`,
      ...noted.map(({ reason }) => `Your note is no lesson: ${reason}.`),
      grading.problem,
    ];
    return { message: said.filter(Boolean).join(" "), edits, stamps: await stampsOf(loop.db, ids) };
  },
);

export const undo = defineRoute(z.object({ saw }), async (request, loop, { reviewer }) => {
  await undoReviews(loop, request.saw, reviewer);
  return { message: `Undid the review of ${count(Object.keys(request.saw).length, "session")}.` };
});
