import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { workspace } from "../support/workspace.js";

const data = process.env.DEBRIEF_TEST_DATA;
if (!data) console.warn("Skipped the tests on real sessions: DEBRIEF_TEST_DATA is not set.");

async function learnFrom(folder) {
  const space = workspace();
  const path = join(data, "sessions", folder);
  const imported = await space.json(["import", path]);
  expect(await space.json(["import", path])).toMatchObject({ imported: 0, duplicates: imported.imported });
  await space.cli(["sessions", "approve", "--all"]);
  return { ...space, imported, playbook: await space.json(["playbook", "show"]) };
}

describe.skipIf(!data)("on real sessions", () => {
  test("Claude Code transcripts teach how their project is formatted, linted and tested", async () => {
    const { imported, playbook } = await learnFrom("claude-code");
    expect(imported).toMatchObject({ imported: 30, rejected: [] });
    for (const words of [
      "Format with `mise run fmt`",
      "Lint with `mise run lint`",
      "Run the tests with `mise run test`",
    ])
      expect(playbook.text).toContain(words);
    expect(playbook.text).not.toContain("/Users/");
  });

  test("tau-bench teaches five lessons or more, from successful sessions, without a name or an id", async () => {
    const { imported, playbook, json, show } = await learnFrom("tau-bench");
    expect(imported).toMatchObject({ imported: 136, rejected: [] });
    expect(playbook.lessons.length).toBeGreaterThanOrEqual(5);
    const { sessions } = await json(["sessions", "list", "--limit", "200"]);
    const rewards = playbook.lessons.flatMap((lesson) =>
      lesson.sessions.map((source) => sessions.find(({ id }) => id === source).reward),
    );
    expect(new Set(rewards)).toEqual(new Set([1]));

    const source = readFileSync(join(data, "sessions/tau-bench/airline-gpt-4o.json"), "utf8");
    const particulars = new Set(
      [...source.matchAll(/(?:_id|_name|flight_number)\\": ?\\"(\w+)/g)].map(([, value]) => value),
    );
    expect(particulars.size).toBeGreaterThan(200);
    const words = `${playbook.text} ${(await show("teacher")).text}`.match(/\w+/g);
    expect(words.filter((word) => particulars.has(word))).toEqual([]);
  });

  test.each([
    ["cipher-box", [/zsh/, /`cargo check`.*src-tauri/, /docker/, /typecheck/, /coderabbit/i, /gsd todo/i, /PII/]],
    ["cc-backend", [/ReleaseNotes/, /config schema/]],
  ])("rules alone suggest what %s keeps needing, and serve none of it", async (folder, expected) => {
    const space = workspace();
    const path = join(data, "sessions", folder);
    space.write("CLAUDE.md", readFileSync(join(path, "instructions.txt"), "utf8"));
    await space.json(["import", path]);
    const { suggestions } = await space.json(["suggest"]);
    expect((await space.json(["suggest"])).suggestions).toEqual(suggestions);
    const texts = suggestions.map(({ text }) => text);
    expect(texts.length).toBeLessThanOrEqual(25);
    expect(texts).toEqual(expect.arrayContaining(expected.map((words) => expect.stringMatching(words))));
    expect((await space.json(["playbook", "show"])).lessons).toEqual([]);
  });

  test("recent Claude Code and Codex row types import without complaint", async () => {
    expect((await learnFrom("record-shapes")).imported).toMatchObject({ imported: 2, rejected: [] });
  });
});
