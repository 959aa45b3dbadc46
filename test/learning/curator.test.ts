import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readInstructions } from "../../src/learning/evidence/project/instructions.js";
import { editPlaybook } from "../../src/learning/review/edit-playbook.js";
import { areInConflict, areParaphrases, claimOf } from "../../src/learning/synthesize/curator/claims.js";
import { good, shell, times } from "../support/sessions.js";
import { onDay, saying, suggesting, textsOf } from "../support/suggesting.js";

// Model-written examples.
test.each([
  ["Always run the formatter before you push.", "Never push without running the formatter.", "paraphrases"],
  ["Always format before pushing.", "Before you push, run the formatter.", "paraphrases"],
  ["Open pull requests as drafts.", "Always open a draft PR.", "paraphrases"],
  ["Run the tests before committing.", "Commit before running the tests.", "unrelated"],
  ["Deploy billing to staging.", "Deploy billing to production.", "unrelated"],
  ["Retry uploads 3 times.", "Retry uploads 5 times.", "unrelated"],
  ["Copy the schema from staging to production.", "Copy the schema from production to staging.", "unrelated"],
  ["Run the migration before the seed.", "Run the migration after the seed.", "unrelated"],
  ["Always squash the commits.", "Never squash the commits.", "a conflict"],
  ["Install packages with yarn.", "Use bun to install packages, not yarn.", "a conflict"],
  ["Use pnpm, not npm.", "Use npm, not pnpm.", "a conflict"],
  ["Indent with tabs.", "Indent with spaces.", "a conflict"],
  ["Run the tests with `yarn test`.", "Never use yarn.", "a conflict"],
  ["Never commit secrets.", "Commit after each step.", "unrelated"],
  ["Never deploy on Fridays.", "Deploy with the release script.", "unrelated"],
  ["Never push to main.", "Push to a feature branch, never to main.", "unrelated"],
  ["Never use npm.", 'If `npm test` fails with "no lock", use `pnpm test` instead.', "unrelated"],
  ["Never merge a red build.", "Never rebase a red build.", "unrelated"],
  ["Do not mock the database in integration tests.", "Mock the database in unit tests.", "unrelated"],
])("%j and %j are %s", (a, b, relation) => {
  const claims = [claimOf(a), claimOf(b)];
  expect([areParaphrases(...claims), areInConflict(...claims)]).toEqual([
    relation === "paraphrases",
    relation === "a conflict",
  ]);
});

test("paraphrases are one lesson, with all their sessions", async () => {
  const space = suggesting();
  const ids = await space.approveAll([
    saying("Never push without running the formatter."),
    saying("Always format before pushing."),
  ]);
  expect((await space.show()).lessons).toMatchObject([{ sessions: ids }]);
});

test("the later of two rules is served, by the sessions' time, and the earlier returns if it goes", async () => {
  const space = suggesting();
  const [later] = await space.approveAll([saying("Never squash the commits.", onDay(9))]);
  await space.approveAll([saying("Always squash the commits.", onDay(2))]);
  expect(await space.texts()).toEqual(["Never squash the commits."]);
  await space.quarantine(later);
  expect(await space.texts()).toEqual(["Always squash the commits."]);
  await space.approve(later);
  await space.approveAll([saying("Always squash the commits.", onDay(20))]);
  expect(await space.texts()).toEqual(["Always squash the commits."]);
});

test("a mined command is not served beside a rule against it, however recent", async () => {
  const space = suggesting();
  await space.approveAll([saying("Never use yarn.", onDay(1)), ...times(3, () => good(shell("yarn test")))]);
  expect(await space.texts()).toEqual(["Never use yarn."]);
});

test("a rule against a person's own lesson is offered in its place", async () => {
  const space = suggesting();
  await editPlaybook(await space.loop(), "tester", [{ action: "add", text: "Indent with tabs." }]);
  await space.approveAll([saying("Always indent with spaces.")]);
  const [suggestion] = await space.waiting();
  expect([suggestion, await space.texts()]).toMatchObject([
    { text: "Always indent with spaces.", replaces: [{ text: "Indent with tabs." }], evidence: { length: 1 } },
    ["Indent with tabs."],
  ]);
  await space.accept(suggestion.id);
  expect(await space.texts()).toEqual(["Always indent with spaces."]);
});

test.each([
  ["suggest", (space, session) => space.record(session).then(() => space.suggest())],
  ["approval", (space, session) => space.approveAll([session])],
])("a change of mind that %s finds after the acceptance is offered, though it came before", async (_, read) => {
  const space = suggesting();
  await space.record(saying("Always use pnpm instead of npm.", onDay(1)));
  await space.accept((await space.suggest()).suggestions[0].id);
  await read(space, saying("From now on use npm instead of pnpm.", onDay(5)));
  expect(await space.waiting()).toMatchObject([{ replaces: [{ text: "Always use pnpm instead of npm." }] }]);
  expect(await space.texts()).toEqual(["Always use pnpm instead of npm."]);
});

test.each([
  ["Remember to update the changelog with each change.", false],
  ["Always put an entry in CHANGELOG.md.", false],
  ["Always sort the changelog sections by semantic version.", true],
  ["Never add a changelog entry for every change.", true],
])("after a rule on the changelog is rejected, is '%s' suggested? %s", async (words, isSuggested) => {
  const space = suggesting();
  await space.record(saying("Always add a changelog entry for every change.", onDay(1)));
  await space.reject((await space.suggest()).suggestions[0].id);
  await space.record(saying(words, onDay(2)));
  expect((await space.suggest()).suggestions).toHaveLength(Number(isSuggested));
});

test("of two conflicting suggestions only the later is offered, and accepting both serves one", async () => {
  const space = suggesting();
  await space.recordAll([
    saying("Always squash the commits.", onDay(1)),
    saying("Never squash the commits.", onDay(2)),
  ]);
  const [later, ...others] = (await space.suggest()).suggestions;
  expect([later.text, others]).toEqual(["Never squash the commits.", []]);
  await space.cli(["lessons", "accept", later.replaces[0].id, later.id]);
  expect(await space.texts()).toHaveLength(1);
});

test("what an instruction file says is left out, unless the person had to insist on it", async () => {
  const space = suggesting();
  space.write(
    "AGENTS.md",
    "# Rules\n\n- **Never** rename the billing queues.\n- Format before pushing.\n\n```sh\nmake test\n```\n",
  );
  const ids = await space.recordAll([
    saying("Never push without running the formatter."),
    saying("I told you, never rename the billing queues."),
    ...times(2, () => good(shell("make test"), shell("make test-ui"))),
  ]);
  const [{ dropped }] = (await space.approve(ids)).learning;
  expect(dropped.map(({ reason }) => reason)).toEqual(Array(2).fill("AGENTS.md already says it"));
  expect(await space.texts()).toEqual(["Run the ui tests with `make test-ui`."]);
  expect(await space.waiting()).toMatchObject([
    { text: "Never rename the billing queues.", note: expect.stringContaining("AGENTS.md says this") },
  ]);
});

test("a suggestion that goes against an instruction file says so", async () => {
  const space = suggesting();
  space.write("CLAUDE.md", "Use tabs for indentation.");
  await space.recordAll([saying("Never use tabs for indentation."), saying("Never mock the billing client.")]);
  expect((await space.suggest()).suggestions.filter(({ note }) => note)).toMatchObject([
    { text: "Never use tabs for indentation.", note: "CLAUDE.md may say the opposite" },
  ]);
});

test("instruction files are read redacted, within the project, and only for its own key", async () => {
  const space = suggesting();
  space.write(".cursor/rules/db.mdc", Buffer.from("\ufeffConnect with password=swordfish.", "utf16le"));
  symlinkSync(space.write("../outside.txt", "Private"), join(space.cwd, "CLAUDE.md"));
  expect(await readInstructions(await space.loop())).toEqual([
    { path: ".cursor/rules/db.mdc", text: expect.stringMatching(/^Connect.*REDACTED/) },
  ]);
  expect(await readInstructions(await space.wiring.loop("example.com/other"))).toEqual([]);
});

test("suggest names an instruction file that it cannot read", async () => {
  const space = suggesting();
  space.write("AGENTS.md", Buffer.from([0xc4, 0xe3, 0xba, 0xc3, 0xca, 0xc0, 0xbd, 0xe7, 0]));
  space.write("CLAUDE.md", "x".repeat(300_000));
  await space.record(saying("Never mock the billing client."));
  expect((await space.suggest()).reason).toMatch(/CLAUDE.md was not read.*256 KiB.*AGENTS.md was not read/);
});

test("what is particular to the project goes before general practice", async () => {
  const space = suggesting();
  await space.recordAll([
    ...times(3, () => saying("Always write unit tests for new functions.")),
    saying("Never rename the billing queues."),
  ]);
  expect(textsOf((await space.suggest()).suggestions)[0]).toBe("Never rename the billing queues.");
});
