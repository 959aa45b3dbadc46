import { expect, test } from "vitest";
import { showWithRecurrence } from "../../src/learning/measure/recurrence.js";
import { failing, session, shell, times } from "../support/sessions.js";
import { onDay, saying, suggesting } from "../support/suggesting.js";

const fails = (fields) => session([failing("make docs", "sh: 1: sphinx: not found")], fields);
const quiet = (fields) => session([shell("ls")], fields);

async function served(sessions, text) {
  const space = suggesting();
  await space.recordAll(sessions);
  await space.accept((await space.suggest()).suggestions[0].id, text);
  const recurrence = async () => (await showWithRecurrence(await space.loop(), "student")).lessons[0].recurrence;
  return { ...space, recurrence };
}

test("a failure is counted before its lesson and since, by the sessions' own time", async () => {
  const space = await served([...times(2, (n) => fails(onDay(n + 1))), quiet(onDay(3))]);
  await space.recordAll([fails(onDay(4)), quiet(), quiet(), { task: "No transcript" }]);
  await space.quarantine(await space.record(fails()));
  const summary = "in 3 of 4 sessions before, 0 of 2 since";
  expect(await space.recurrence()).toMatchObject({ summary, still_recurs: false });
  for (const command of [["playbook", "show"], ["report"], ["report", "--markdown"]]) {
    const { stdout } = await space.cli(command);
    expect(stdout).toContain(summary);
    expect(stdout).toContain("no controlled test");
  }
});

test("a request that the person still has to make is flagged, unless the playbook was withheld", async () => {
  const requests = ["add a changelog entry", "put an entry in the changelog", "please write the changelog entry"];
  const space = await served(
    requests.map((words) => saying(words)),
    "Record each change for the release.",
  );
  space.configure({ learning: { holdout_rate: 1 } });
  await space.record(saying(requests[0], { exposure_id: (await space.serve()).exposure_id }));
  expect(await space.recurrence()).toMatchObject({ since: { of: 0 }, still_recurs: false });
  await space.record(saying("where is the entry for the changelog?"));
  expect((await space.recurrence()).summary).toBe("in 3 of 3 sessions before, 1 of 1 since; it still recurs");
});

test("a request for the opposite is no recurrence", async () => {
  const space = await served([saying("Always use pnpm instead of npm.", onDay(1))]);
  expect((await space.recurrence()).summary).toBe("in 1 of 1 session before, no session since");
  await space.record(saying("From now on use npm instead of pnpm."));
  expect((await space.recurrence()).summary).toBe("in 1 of 1 session before, 0 of 1 since");
});

test("a lesson is flagged once its model has gone out of use", async () => {
  const space = await served(times(2, () => fails({ model: "old-1" })));
  await space.recordAll(times(9, () => quiet({ model: "new-2" })));
  expect((await space.recurrence()).former_models).toEqual([]);
  await space.record(quiet({ model: "new-2" }));
  expect((await space.recurrence()).summary).toContain("all its evidence is from old-1, no longer in use");
});
