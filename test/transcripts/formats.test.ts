import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { readTranscripts } from "../../src/transcripts/read.js";
import { assistant, call, claudeRows, user } from "../support/sessions.js";
import { jsonl } from "../support/workspace.js";

async function read(text) {
  const readings = [];
  for await (const batch of readTranscripts(Readable.from([Buffer.from(text)]))) readings.push(...batch);
  return readings;
}
const only = async (rows) => {
  const readings = await read(jsonl(rows));
  expect(readings).toHaveLength(1);
  return readings[0].transcript;
};
const said = (role, text) => ({ type: "message", role, text });

const EVENTS = [
  said("user", "Find it"),
  { type: "tool_call", id: "call_1", name: "search", input: { query: "it" } },
  { type: "tool_result", id: "call_1", status: "error", text: "Error: no index" },
  said("assistant", "Sorry"),
];
const OPENAI = [...user("Find it"), ...call("search", { query: "it" }, "Error: no index"), ...assistant("Sorry")];
const ANTHROPIC = [
  { role: "user", content: [{ type: "text", text: "Find it" }] },
  {
    role: "assistant",
    content: [
      { type: "thinking", thinking: "Hm" },
      { type: "tool_use", id: "call_1", name: "search", input: { query: "it" } },
    ],
  },
  {
    role: "user",
    content: [
      {
        type: "tool_result",
        tool_use_id: "call_1",
        is_error: true,
        content: [{ type: "text", text: "Error: no index" }],
      },
    ],
  },
  ...assistant("Sorry"),
];
const RESPONSES = [
  ...user("Find it"),
  { type: "function_call", call_id: "call_1", name: "search", arguments: '{"query":"it"}' },
  { type: "function_call_output", call_id: "call_1", output: "Error: no index" },
  ...assistant([{ type: "output_text", text: "Sorry" }]),
];

test.each([
  ["OpenAI", OPENAI],
  ["Anthropic", ANTHROPIC],
  ["Responses", RESPONSES],
])("%s messages give the same session, wrapped or bare", async (_name, messages) => {
  for (const rows of [[{ messages }], [messages], messages]) {
    expect(await only(rows)).toMatchObject({ task: "Find it", final_answer: "Sorry", events: EVENTS });
  }
  expect(await read(jsonl([messages, messages]))).toHaveLength(2);
});

test("a row keeps its unknown fields as metadata, and reads null as not given", async () => {
  expect(await only([{ task: "T", task_id: 7, reward: null, team: "a", metadata: { b: 1 } }])).toMatchObject({
    task_id: "7",
    reward: undefined,
    metadata: { team: "a", b: 1 },
  });
});

test("tau-bench's answers are never read", async () => {
  const transcript = await only([{ task_id: 3, trial: 1, reward: 1, info: { answer: "HIDDEN" }, traj: OPENAI }]);
  expect(transcript).toMatchObject({ format: "tau-bench", task_id: "3", reward: 1, events: EVENTS });
  expect(JSON.stringify(transcript)).not.toContain("HIDDEN");
});

test("an Atlas export gives its steps, reward and learning", async () => {
  const steps = [
    { description: "Look", tool: "search", tool_params: { q: 1 }, output: "Found" },
    { description: "Write", output: "Text" },
  ];
  const row = {
    task: "T",
    final_answer: "A",
    steps,
    session_reward: { score: 0.8 },
    student_learning: "Search first.",
    teacher_learning: "Check sources.",
  };
  const transcript = await only([row]);
  expect(transcript).toMatchObject({
    format: "atlas",
    reward: 0.8,
    final_answer: "A",
    lessons: ["Search first.", "Teacher: Check sources."],
  });
  expect(transcript.events.map((event) => event.text ?? event.name)).toEqual([
    "T",
    "Look",
    "search",
    "Found",
    "Write",
    "Text",
  ]);
});

test("of a Claude Code transcript only the person's words are the person's, and usage counts once a message", async () => {
  const usage = { id: "m1", usage: { input_tokens: 10, cache_read_input_tokens: 90, output_tokens: 5 } };
  const refusal =
    "The user doesn't want to proceed with this tool use. To tell you how to proceed, the user said:\nuse pnpm";
  const transcript = await only([
    { type: "a-row-type-from-the-future" },
    ...claudeRows(
      "s",
      { role: "user", content: "Caveat", isMeta: true },
      { role: "user", content: "<command-name>/clear</command-name>" },
      { role: "user", content: "Earlier context", isCompactSummary: true },
      {
        role: "user",
        content: [
          { type: "text", text: "<ide_selection>x</ide_selection>" },
          { type: "text", text: "Fix it<system-reminder>y</system-reminder>" },
        ],
      },
      { role: "user", content: "A subagent's prompt", isSidechain: true },
      { role: "assistant", content: "On it", message: usage },
      { role: "assistant", content: [{ type: "tool_use", id: "t", name: "Bash", input: {} }], message: usage },
      { role: "user", content: [{ type: "tool_result", tool_use_id: "t", is_error: true, content: refusal }] },
      { role: "user", content: "[Request interrupted by user for tool use]" },
    ),
    { type: "attachment", attachment: { type: "hook_additional_context", content: "Injected" } },
  ]);
  expect(transcript).toMatchObject({
    task: "Fix it",
    conversation: "s",
    usage: { input_tokens: 100, output_tokens: 5 },
  });
  expect(transcript.events).toMatchObject([
    said("user", "Fix it"),
    said("assistant", "On it"),
    { name: "Bash" },
    { status: "refused", text: "use pnpm" },
    { type: "interruption" },
  ]);
});

test("a Codex transcript gives each message once, each kind of exit code and the last token total", async () => {
  const item = (payload) => ({ type: "response_item", payload });
  const event = (payload) => ({ type: "event_msg", payload });
  const output = (text) => item({ type: "function_call_output", call_id: "c", output: text });
  const tokens = (total) =>
    event({ type: "token_count", info: { total_token_usage: { input_tokens: total, output_tokens: 1 } } });
  const transcript = await only([
    { type: "session_meta", payload: { id: "x" } },
    item({ type: "message", role: "user", content: [{ type: "input_text", text: "<environment_context/>" }] }),
    event({ type: "user_message", message: "Test it" }),
    tokens(10),
    output(JSON.stringify({ output: "boom", metadata: { exit_code: 2 } })),
    output("Wall time: 1\nProcess exited with code 1\nOutput:"),
    output("plain"),
    event({ type: "agent_message", message: "Done" }),
    item({ type: "message", role: "assistant", content: [{ type: "output_text", text: "Done" }] }),
    tokens(30),
  ]);
  expect(transcript).toMatchObject({ format: "codex", task: "Test it", usage: { input_tokens: 30 } });
  expect(transcript.events.map((one) => one.status ?? one.text)).toEqual(["Test it", "error", "error", "ok", "Done"]);
});

test("a transcript without a prompt is skipped with the reason", async () => {
  expect(await read(jsonl(claudeRows("s", { role: "user", content: "Sub-task", isSidechain: true })))).toMatchObject([
    { skipped: expect.stringContaining("subagent") },
  ]);
});

test("a file of nothing but bad rows is given up", async () => {
  const readings = await read("not json\n".repeat(50_000));
  expect(readings).toHaveLength(1001);
  expect(readings.at(-1).problem).toContain("the rest of the file was not read");
});
