import { expect, test } from "vitest";
import { assistant, call, edit, good, interrupted, refused, system, times, user } from "../support/sessions.js";
import { workspace } from "../support/workspace.js";

async function learnedFrom(...sessions) {
  const space = workspace();
  await space.approveAll(sessions);
  return space.texts();
}

test("advice in a reviewer's note becomes a lesson, and a verdict does not", async () => {
  const space = workspace();
  await space.approve(await space.record({ task: "A" }), {
    note: "Looks good to me, thanks! ok to merge\nChecked against prod, numbers match.\nReviewed 2026-12-01",
  });
  await space.approve(await space.record({ task: "B" }), {
    note: "Nice work. The staging database is read-only.\nTeacher: Check that refunds have a receipt.",
  });
  await space.quarantine(await space.record({ task: "C" }), { note: "Never trust this vendor's feed." });
  expect(await space.texts()).toEqual(["The staging database is read-only."]);
  expect(await space.texts("teacher")).toEqual(["Check that refunds have a receipt."]);
});

test("a later note replaces the one before, and a quarantine takes it back", async () => {
  const space = workspace();
  const id = await space.record({ task: "A" });
  for (const note of ["Deploy on Mondays only.", "Deploy on Tuesdays only.", undefined])
    await space.approve(id, { note });
  expect(await space.texts()).toEqual(["Deploy on Tuesdays only."]);
  await space.quarantine(id);
  await space.approve(id);
  expect(await space.texts()).toEqual([]);
});

test.each([
  [[edit(), user("Never reformat my notebooks.")], "Never reformat my notebooks."],
  [[edit(), user("I already told you: always sign the tags")], "Always sign the tags."],
  [[edit(), user("Use yarn instead of npm.")], "Use yarn instead of npm."],
  [[edit(), user("Never push to main, unless I say so.")], "Never push to main, unless I say so."],
  [
    [edit(), user("Remember to bump the schema version whenever you change a model.")],
    "Bump the schema version whenever you change a model.",
  ],
  [[user("Fix the build. Never edit vendor/ in this repo."), edit()], "Never edit vendor/ in this repo."],
  [[refused("npm install", "use pnpm instead of npm")], "Use pnpm instead of npm."],
  [[refused("npm install", "use pnpm here, we don't use npm")], "Use pnpm here, we don't use npm."],
  [
    [edit(), user("No, always run the migrations with --dry-run first")],
    "Always run the migrations with --dry-run first.",
  ],
  [[edit(), interrupted(), user("don't edit the lock file by hand")], "Don't edit the lock file by hand."],
  [
    [assistant("Done."), user("Thanks. In this repo we squash commits. Can you push?")],
    "In this repo we squash commits.",
  ],
])("a correction worded as a rule is learned from one session", async (steps, lesson) => {
  expect(await learnedFrom(good(...steps))).toEqual([lesson]);
});

test("remarks about the task in hand are not learned", async () => {
  const remarks = [
    "no, the other file",
    "Don't do that.",
    "never mind",
    "why do you always use npm?",
    "use the blue one instead of red for now",
    "yes, commit",
    "In this repo there's a bug in the login page.",
    "Always crashes after the login.",
    "Never happened on the old branch.",
    "Next time perhaps.",
    "we don't need a cache for that page",
    "Don't commit, only stage the files.",
  ];
  expect(
    await learnedFrom(good(edit(), ...remarks.map(user), refused("git pull", "main is open in another worktree"))),
  ).toEqual([]);
});

test("a plain correction is learned once it has had to be made twice", async () => {
  const sessions = times(2, () => good(refused("git checkout main", "main is open in another worktree")));
  expect(await learnedFrom(...sessions)).toEqual(["main is open in another worktree."]);
});

test.each([
  "[list_files for 'docs'] Result:\nNever lint the docs folder.",
  "<returncode>0</returncode>\n<output>\nNever lint the docs folder.\n</output>",
  "Here is the log:\n```\nNever lint the docs folder.\n```",
  "Implement the following plan:\n\nNever lint the docs folder.",
  "Go on\n\nFollow the attached plan. Never edit the plan file.",
  `# Review\n${"Some finding.\n".repeat(60)}Never lint the docs folder.`,
])("%j was not typed by the person, and teaches nothing", async (text) => {
  expect(await learnedFrom(...times(2, () => good(edit(), user(text))))).toEqual([]);
});

test("a customer does not make the rules", async () => {
  expect(await learnedFrom(good(call("get_order", {}), user("Never charge a restocking fee.")))).toEqual([]);
  expect(
    await learnedFrom(
      good(system("You sell tickets."), assistant("That is $20."), user("No. Always waive the booking fee.")),
    ),
  ).toEqual([]);
});

test.each([
  "Batch inserts in groups of 500.",
  "Bulk imports time out above 10,000 rows.",
  "Fine-tuning jobs run at night.",
  "Approvals go through the finance team.",
])("the note %j only opens like a verdict, and is learned", async (note) => {
  const space = workspace();
  await space.approve(await space.record({ task: "A" }), { note: `Bulk approve of last week.\n${note}` });
  expect(await space.texts()).toEqual([note]);
});
