import { listLessons } from "../../src/learning/playbook/lessons.js";
import { decideLessons } from "../../src/learning/review/decide-lessons.js";
import { suggest } from "../../src/learning/synthesize/suggest/suggest.js";
import { assistant, edit, session, user } from "./sessions.js";
import { workspace } from "./workspace.js";

/** A session in which the person answered the agent's first try with these words. */
export const saying = (words, fields) => session([edit(), assistant("Done."), user(words)], fields);
export const onDay = (day) => ({ started_at: `2026-03-${String(day).padStart(2, "0")}T09:00:00Z` });

/** A workspace with the steps from evidence to an accepted lesson. */
export function suggesting(settings, variables) {
  const space = workspace(settings, variables);
  const decide = (decision) => async (id, text) =>
    decideLessons(await space.loop(), "tester", [{ id, decision, text }]);
  return {
    ...space,
    async recordAll(sessions) {
      const ids = [];
      for (const one of sessions) ids.push(await space.record(one));
      return ids;
    },
    suggest: async (all = false) => suggest(await space.loop(), { all }),
    waiting: async () => (await listLessons(await space.loop())).suggestions,
    accept: decide("accept"),
    reject: decide("reject"),
  };
}

export const textsOf = (suggestions) => suggestions.map(({ text }) => text);
