import * as z from "zod";
import { injectionMode } from "../../core/config/schema.js";
import { clearDrift } from "../../learning/measure/drift.js";
import { fullReport, reportWindows } from "../../learning/measure/trends.js";
import { withPlaybook } from "../../learning/playbook/inject.js";
import { role } from "../../learning/playbook/resolve.js";
import { showPlaybook } from "../../learning/playbook/show.js";
import {
  diffPlaybook,
  discardCandidate,
  playbookHistory,
  promotePlaybook,
  rollBackPlaybook,
} from "../../learning/playbook/versions.js";
import { editPlaybook } from "../../learning/review/edit-playbook.js";
import { learn } from "../../learning/synthesize/learn.js";
import { tasksOfSessions } from "../../storage/session-reads.js";
import { defineRoute } from "./route.js";

const SESSIONS_LINKED = 20;

const saw = z.object({ version: z.int().nullable(), candidate: z.int().nullable() });
const edit = z.union([
  z.object({ action: z.literal("add"), text: z.string(), role }),
  z.object({ action: z.literal("reword"), id: z.string(), text: z.string() }),
  z.object({ action: z.enum(["pin", "unpin", "reject", "restore"]), id: z.string() }),
]);

export const playbook = defineRoute(z.object({ role }), async (request, loop) => {
  const shown = await showPlaybook(loop, request.role);
  const linked = (lessons: typeof shown.lessons) =>
    lessons.map((lesson) => ({
      ...lesson,
      support: lesson.sessions.length,
      sessions: lesson.sessions.slice(-SESSIONS_LINKED).reverse(),
    }));
  const [lessons, over_budget] = [linked(shown.lessons), linked(shown.over_budget)];
  const tasks = await tasksOfSessions(loop.db, [
    ...new Set([...lessons, ...over_budget].flatMap(({ sessions }) => sessions)),
  ]);
  return {
    ...shown,
    lessons,
    over_budget,
    tasks: Object.fromEntries(tasks.map(({ id, task }) => [id, task.slice(0, 200)])),
    versions: (await playbookHistory(loop)).versions,
    mode: loop.config.learning.injection_mode,
  };
});

export const diff = defineRoute(z.object({ version: z.int() }), ({ version }, loop) =>
  diffPlaybook(loop, undefined, version),
);

/** It serves nobody, so no exposure is recorded. */
export const prompt = defineRoute(z.object({ role, base: z.string(), mode: injectionMode }), async (request, loop) => ({
  prompt: withPlaybook(request.base, (await showPlaybook(loop, request.role)).text, request.mode),
}));

export const editLesson = defineRoute(z.object({ edit, saw }), (request, loop, { reviewer }) =>
  editPlaybook(loop, reviewer, [request.edit], request.saw),
);

export const promote = defineRoute(z.object({ saw }), (request, loop, { reviewer }) =>
  promotePlaybook(loop, reviewer, undefined, request.saw),
);

export const discard = defineRoute(z.object({ saw }), (request, loop, { reviewer }) =>
  discardCandidate(loop, reviewer, request.saw),
);

export const rollBack = defineRoute(z.object({ version: z.int(), saw }), (request, loop, { reviewer }) =>
  rollBackPlaybook(loop, reviewer, request.version, request.saw),
);

export const trends = defineRoute(reportWindows, (windows, loop) => fullReport(loop, windows));

export const clearAlert = defineRoute(
  z.object({ number: z.int() }),
  async ({ number }, loop, { reviewer, learner }) => {
    await clearDrift(loop, reviewer, number);
    const outcome = await learn({ ...loop, model: null });
    learner?.start(loop);
    return outcome;
  },
);
