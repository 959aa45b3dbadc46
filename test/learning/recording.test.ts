import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importSessions } from "../../src/learning/record/import.js";
import { getSession, listSessions } from "../../src/learning/sessions.js";
import { assistant, call, claudeRows, session, shell, system, times, user } from "../support/sessions.js";
import { jsonl, POSTGRES, workspace } from "../support/workspace.js";

const importInto = async (space, ...paths) => importSessions(await space.loop(), paths);
const listed = async (space) => (await listSessions(await space.loop(), { limit: 500, offset: 0 })).sessions;
const whole = async (space, id) => getSession(await space.loop(), id);

test("sessions arrive in the file's order, and importing twice adds nothing", async () => {
  const space = workspace();
  const rows = times(150, (index) => ({ task: `Task ${index}` }));
  const file = space.write("rows.jsonl", jsonl([...rows, rows[0]]));
  expect(await importInto(space, file)).toMatchObject({ imported: 150, duplicates: 1 });
  expect(await importInto(space, file, space.write("copy.json", JSON.stringify(rows, null, 1)))).toMatchObject({
    imported: 0,
    duplicates: 301,
  });
  expect((await listed(space)).map(({ task }) => task)).toEqual(rows.map(({ task }) => task));
});

test("the order of a row's fields does not make it another session", async () => {
  const space = workspace();
  const [first, second] = [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
  ].map((fields) => ({ task: "T", metadata: fields, messages: call("search", fields) }));
  expect(await space.record(first)).toBe(await space.record(second));
});

test("each bad row is reported by file, line and cause, and the good ones are kept", async () => {
  const space = workspace();
  const deep = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;
  const file = space.write(
    "rows.jsonl",
    [
      '{"task":"A"}',
      '{"task":"B","reward":1.5}',
      '{"task":"C","reward":"high"}',
      "{oops",
      '{"task":" "}',
      '{"prompt":"D"}',
      '{"task":"E","messages":[{"role":"robot"}]}',
      `{"task":"F","metadata":{"a":${deep}}}`,
      `{"messages":[{"role":"user","content":${deep}}]}`,
      "7",
      '{"task":"G"}',
    ].join("\n"),
  );
  const { imported, rejected } = await importInto(space, file);
  expect(imported).toBe(2);
  const causes = [
    "reward: must be from 0 to 1, not 1.5",
    "not text",
    "not valid JSON",
    "task: is empty",
    "not a session",
    "messages.0.role",
    "limit of 100 levels",
    "limit of 100 levels",
    "not a session",
  ];
  expect(rejected).toEqual(
    causes.map((cause, index) => ({ file, line: index + 2, reason: expect.stringContaining(cause) })),
  );
});

test("a folder is searched for session files, and other JSON in it is no fault", async () => {
  const space = workspace();
  space.write("logs/deep/a.jsonl", jsonl([{ task: "A" }]));
  space.write("logs/README.md", "Notes");
  const index = space.write("logs/index.json", '{"entries":[]}');
  expect(await importInto(space, join(space.cwd, "logs"))).toMatchObject({
    imported: 1,
    rejected: [],
    skipped: [{ file: index }],
  });
  expect((await importInto(space, index)).rejected).toHaveLength(1);
});

test("a mistyped path stops the import before anything is stored", async () => {
  const space = workspace();
  await expect(importInto(space, space.write("a.jsonl", '{"task":"A"}'), "missing.jsonl")).rejects.toThrow(
    "missing.jsonl: no such file",
  );
  expect(await listed(space)).toEqual([]);
});

test("no secret reaches the disk, from any field", async () => {
  const space = workspace();
  const secret = `sk-${"Zq7".repeat(10)}`;
  const id = await space.record({
    ...session([
      system(secret),
      shell(`deploy ${secret}`, secret),
      call("login", { password: "Zq7Zq7" }),
      assistant(secret),
    ]),
    task: secret,
    task_id: secret,
    lessons: [`Use ${secret} to deploy.`],
    metadata: { [secret]: [secret] },
  });
  await space.approve(id, { note: `The key is ${secret}` });
  expect((await whole(space, id)).task).toBe("[REDACTED]");
  if (POSTGRES) await space.cli(["store", "backup", join(space.home, "all.db")]);
  for (const name of readdirSync(space.home))
    expect(readFileSync(join(space.home, name)).includes("Zq7Zq7")).toBe(false);
});

test("an injected playbook is stripped wherever it comes back", async () => {
  const space = workspace();
  await space.teach("Warm the cache before benchmarking.");
  const playbook = await space.serve();
  const { text, exposure_id } = playbook;
  const id = await space.record({
    task: `${text}\n\nThe real task`,
    exposure_id,
    messages: [
      ...system(`Base\n\n${text}`),
      ...user(text.slice(0, -25)),
      ...call("mcp__debrief__get_playbook", {}, playbook),
      ...assistant(`Recall:\n${text}\nDone`),
    ],
    lessons: ["Always warm the cache before benchmarking", "Pin the clock in tests."],
  });
  const stored = await whole(space, id);
  expect(stored).toMatchObject({
    task: "The real task",
    lessons: ["Pin the clock in tests."],
    exposure: { hash: playbook.hash },
  });
  expect(stored.events[0].text).toBe("Base");
  expect(JSON.stringify(stored)).not.toMatch(/arm the cache|debrief-playbook/);
});

test("a transcript that grows extends its pending session, and after review begins a new one", async () => {
  const space = workspace();
  const turns = ["One", "Two", "Three"].flatMap((content) => [
    { role: "user", content },
    { role: "assistant", content: `${content} done` },
  ]);
  const importTurns = (amount) =>
    importInto(space, space.write("log.jsonl", jsonl(claudeRows("s", ...turns.slice(0, amount)))));
  await importTurns(2);
  expect(await importTurns(4)).toMatchObject({ imported: 0, extended: 1 });
  const [{ id }] = await listed(space);
  await space.approve(id);

  expect(await importTurns(5)).toMatchObject({ imported: 1 });
  expect(await importTurns(6)).toMatchObject({ extended: 1 });
  for (const amount of [2, 6])
    expect(await importTurns(amount)).toMatchObject({ imported: 0, extended: 0, duplicates: 1 });
  const [first, second] = await Promise.all((await listed(space)).map((one) => whole(space, one.id)));
  expect(first).toMatchObject({ final_answer: "Two done", events: { length: 4 } });
  expect(second).toMatchObject({
    task: "Three",
    final_answer: "Three done",
    review_status: "pending",
    metadata: { continues: id },
  });
});

test("different transcripts under one client id are both kept", async () => {
  const space = workspace();
  const files = ["A", "B"].map((content) =>
    space.write(`${content}.jsonl`, jsonl(claudeRows("same", { role: "user", content }))),
  );
  expect(await importInto(space, ...files, ...files)).toMatchObject({ imported: 2, duplicates: 2 });
});

test("a session's id is fixed by its key and content, so that later versions still find its duplicates", async () => {
  const space = workspace({ learning: { key: "k" } });
  expect(
    await space.record({ task: "T", reward: 1, messages: [...user("T"), ...shell("ls", "a")] }),
  ).toMatchInlineSnapshot(`"17edf7158d1a94c9"`);
});

test("sessions are ordered by when they happened, and those without a usable time as in the file", async () => {
  const space = workspace();
  const times = ["01/02/2026", "2026-03-01T12:00:00+02:00", "2999-01-01", "2026-02-01", undefined];
  const rows = times.map((started_at, at) => ({ task: `T${at}`, started_at }));
  await space.cli(["import", space.write("rows.jsonl", jsonl(rows))]);
  const { sessions } = await space.json(["sessions", "list"]);
  expect(sessions.map(({ task }) => task)).toEqual(["T3", "T1", "T0", "T2", "T4"]);
  expect(sessions[1].started_at).toBe("2026-03-01T10:00:00.000Z");
});
