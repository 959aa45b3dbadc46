import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { readProblems } from "../../src/learning/record/hooks/log.js";
import { CLIENTS, connect } from "../support/clients.js";
import { bash, claudeTurn, contextOf, hookSpace, promptsOf } from "../support/hooks.js";
import { modelServer } from "../support/model-server.js";
import { times } from "../support/sessions.js";
import { CLI, jsonl } from "../support/workspace.js";

const LESSON = "Seed the database before running the tests.";
const logged = ({ home }) => readProblems(home).map(({ message }) => message);

test("a start and a compaction inject the playbook verbatim, and count as one exposure of the session", async () => {
  const space = hookSpace();
  await space.teach(LESSON);
  const { text, hash } = await space.show();
  const replies = await Promise.all(
    ["startup", "startup", "compact"].map((source) => space.hook("SessionStart", "c", { source })),
  );
  expect(replies).toEqual(
    times(3, () => ({ hookSpecificOutput: { hookEventName: "SessionStart", additionalContext: text } })),
  );
  space.append("c", claudeTurn("c", "Fix it").slice(0, 1));
  await Promise.all(times(3, () => space.hook("Stop", "c", { last_assistant_message: "Not yet in the file." })));
  const exposures = await space.rows("SELECT id, hash FROM exposures");
  expect(exposures).toMatchObject([{ hash }]);
  expect((await space.sessions()).slice(1)).toMatchObject([
    { exposure_id: exposures[0].id, event_count: 1, final_answer: "Not yet in the file." },
  ]);
});

test("switching learning off holds from the next hook and the next tool call", async () => {
  const space = hookSpace();
  await space.teach(LESSON);
  const { call } = await connect(CLIENTS[0], space);
  const served = async (id) => [
    Boolean(contextOf(await space.hook("SessionStart", id))),
    (await call("get_playbook")).applied,
  ];
  expect(await served("a")).toEqual([true, true]);
  await space.cli(["config", "set", "learning.enabled", "false"]);
  expect(await served("b")).toEqual([false, false]);
  space.append("a", claudeTurn("a", "Private"));
  await space.hook("Stop", "a");
  await space.cli(["config", "set", "learning.enabled", "true"]);
  expect(await served("c")).toEqual([true, true]);
  expect(await space.sessions()).toHaveLength(1);
});

test("stricter review rules withdraw a lesson before the next start", async () => {
  const space = hookSpace();
  await space.approveAll([{ task: "A task", lessons: [LESSON], reward: 0.8 }]);
  space.write("debrief.yaml", "learning: {min_reward: 0.9}");
  expect(await space.hook("SessionStart", "c")).toEqual({});
  expect(logged(space)).toEqual([]);
});

test("the person is told of waiting sessions once a day, and the model never", async () => {
  const space = hookSpace();
  await space.record({ task: "Waiting" });
  expect(await space.hook("SessionStart", "a")).toEqual({
    systemMessage: expect.stringContaining("1 session awaits review"),
  });
  expect(await space.hook("SessionStart", "b")).toEqual({});
  space.configure({ hooks: { remind_hours: 1e-9 } });
  expect(await space.hook("SessionStart", "c")).toHaveProperty("systemMessage");
});

test.each([
  ["", "no JSON object"],
  ["\0\xff{{{", "no JSON object"],
  ["[1]", "no JSON object"],
  ['{"hook_event_name": "Stop", "session_id": 7}', "no usable session id"],
  ['{"hook_event_name": "Stop", "session_id": "c"}', "named no transcript"],
  ['{"hook_event_name": "Stop", "session_id": "c", "transcript_path": "."}', "is missing"],
])("the input %j is logged, and fails nothing", async (input, cause) => {
  const space = hookSpace();
  expect(await space.send(input, "--unknown-flag")).toEqual({});
  expect(logged(space)).toEqual([expect.stringContaining(cause)]);
});

test("a hook whose stdin stays open still answers and exits", async () => {
  const { cwd, env, append, transcript, sessions } = hookSpace();
  append("c", claudeTurn("c", "Fix it"));
  const child = spawn(process.execPath, [CLI, "hook"], { cwd, env });
  child.stdin.write(JSON.stringify({ hook_event_name: "Stop", session_id: "c", transcript_path: transcript("c") }));
  expect((await once(child, "exit"))[0]).toBe(0);
  expect(await sessions()).toHaveLength(1);
});

test("a home that cannot be written fails nothing", async () => {
  const space = hookSpace();
  writeFileSync(space.home, "a file, where a folder should be");
  expect(await space.hook("Stop", "c")).toEqual({});
});

test("a missing transcript is logged, and recorded at a later start once it is there", async () => {
  const space = hookSpace();
  await space.hook("Stop", "late");
  await space.hook("SessionEnd", "never-prompted");
  expect(logged(space)).toEqual([expect.stringContaining("late.jsonl is missing")]);
  space.append("late", claudeTurn("late", "Fix it"));
  await space.hook("SessionStart", "next");
  expect(await space.sessions()).toMatchObject([{ task: "Fix it" }]);
});

test("with a broken config, doctor names the cause, and the turn is recorded once it is mended", async () => {
  const space = hookSpace("learning: {enabeld: true}");
  space.append("c", claudeTurn("c", "Fix it"));
  expect([await space.hook("SessionStart", "c"), await space.hook("Stop", "c")]).toEqual([{}, {}]);
  expect((await space.cli(["doctor"])).stdout).toMatch(/Hooks +1 event waits.*Hooks +2 times.*enabeld/s);
  space.configure({});
  expect((await space.json(["sessions", "list"])).total).toBe(1);
});

test("a locked store still gives the playbook, and the next hook records what was missed", async () => {
  const space = hookSpace();
  await space.teach(LESSON);
  const other = new Sqlite(join(space.home, "debrief.db"));
  other.exec("BEGIN EXCLUSIVE");
  expect(contextOf(await space.hook("SessionStart", "c"))).toContain(LESSON);
  space.append("c", claudeTurn("c", "Fix it"));
  await space.hook("Stop", "c");
  expect(logged(space)).toEqual(times(2, () => expect.stringContaining("locked")));
  other.exec("ROLLBACK");
  await space.hook("SessionStart", "next");
  expect(other.prepare("SELECT task FROM sessions JOIN exposures e ON e.id = exposure_id").all()).toEqual([
    { task: "Fix it" },
  ]);
  other.close();
});

test("a hook calls no model, even where recording teaches", async () => {
  const { llm, requests } = await modelServer("openai", () => ({ status: 500 }));
  for (const reward_grader of [null, "ensemble"]) {
    const space = hookSpace({
      llm,
      learning: { reward_grader },
      runtime_safety: { review: { require_approval: false } },
    });
    space.append("c", claudeTurn("c", "Fix it", [bash("npm test", "3 passed")]));
    await space.hook("Stop", "c");
    expect([await space.sessions(), logged(space)]).toMatchObject([[{ reward: 1 }], []]);
    expect(await space.rows("SELECT * FROM grading_queue")).toHaveLength(reward_grader ? 1 : 0);
  }
  expect(requests).toEqual([]);
});

test("Cursor's events are redacted while they wait, count once, and are not doubled by its transcript", async () => {
  const space = hookSpace();
  const id = "0f6074fc-0000-4000-8000-f4a592ddcf3b";
  const transcript_path = space.write(
    `${id}.jsonl`,
    jsonl([
      { role: "user", message: { content: [{ type: "text", text: "<user_query>\nFix it\n</user_query>" }] } },
      { role: "assistant", message: { content: "Done." } },
    ]),
  );
  const common = { conversation_id: id, generation_id: "g1", workspace_roots: [space.cwd], transcript_path };
  const events = [
    { hook_event_name: "beforeSubmitPrompt", prompt: "Fix it" },
    {
      hook_event_name: "afterShellExecution",
      command: "API_TOKEN=abcd1234efgh npm test",
      output: "1 failed",
      duration: 5,
    },
    { hook_event_name: "afterAgentResponse", text: "Done." },
  ];
  expect(await space.send({ ...common, ...events[0] }, "--client", "cursor")).toEqual({ continue: true });
  for (const event of events) await space.send({ ...common, ...event }, "--client", "cursor");
  const inbox = readdirSync(join(space.home, "hooks/inbox"), { recursive: true }).filter((name) =>
    name.endsWith(".json"),
  );
  expect(inbox.map((name) => readFileSync(join(space.home, "hooks/inbox", name))).join()).toMatch(
    /API_TOKEN=\[REDACTED]/,
  );
  for (const client of ["claude-code", "cursor", "cursor"])
    await space.send({ ...common, hook_event_name: "stop", status: "aborted" }, "--client", client);
  expect(await space.json(["import", transcript_path])).toMatchObject({ imported: 0, duplicates: 1 });
  const sessions = await space.sessions();
  expect(sessions).toMatchObject([{ format: "cursor", reward: 0, event_count: 5 }]);

  const withoutEvents = hookSpace();
  await withoutEvents.send({ ...common, workspace_roots: [withoutEvents.cwd], hook_event_name: "stop" });
  expect((await withoutEvents.sessions()).map(promptsOf)).toEqual([["Fix it"]]);
});
