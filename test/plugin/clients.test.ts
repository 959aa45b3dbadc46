// Each client is played in a temporary home, through the very commands that `init` wrote, with a bare PATH.
import { appendFileSync, chmodSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { VERSION } from "../../src/core/version.js";
import { readSettings } from "../../src/plugin/setup/settings-file.js";
import { readTranscripts } from "../../src/transcripts/read.js";
import { CLIENTS, connect } from "../support/clients.js";
import { bash, claudeTurn, contextOf, hookSpace, turnsOf } from "../support/hooks.js";
import { CLI, inProject, jsonl, run } from "../support/workspace.js";

const data = process.env.DEBRIEF_TEST_DATA;

/** Three conversations, each a list of turns in Claude Code's format, and the test command that they teach. */
function conversations() {
  if (!data) {
    const turns = (id) =>
      [claudeTurn(id, `Task ${id}`), claudeTurn(id, "Test it", [bash("pnpm test", "3 passed")])].map(jsonl);
    return { all: ["a", "b", "c"].map(turns), lesson: "pnpm test" };
  }
  const folder = join(data, "sessions/claude-code");
  const all = readdirSync(folder)
    .filter((name) => name.endsWith(".jsonl") && readFileSync(join(folder, name), "utf8").includes("mise run test"))
    .map((name) => turnsOf(join(folder, name)));
  return {
    all: all
      .filter((turns) => turns.length > 1)
      .toSorted((a, b) => a.join().length - b.join().length)
      .slice(0, 4),
    lesson: "mise run",
  };
}

async function eventsIn(turn) {
  const chunks = (async function* () {
    yield Buffer.from(turn);
  })();
  const events = [];
  for await (const readings of readTranscripts(chunks))
    events.push(...readings.flatMap(({ transcript }) => transcript?.events ?? []));
  return events;
}

/** No real Codex or Cursor session is at hand, so Claude Code's are retold in their formats. */
async function asCodex(turn, id, isFirst) {
  const rows = (await eventsIn(turn)).flatMap((event) => {
    if (event.type === "message")
      return {
        type: "event_msg",
        payload: { type: event.role === "user" ? "user_message" : "agent_message", message: event.text },
      };
    if (event.type === "tool_call")
      return {
        type: "response_item",
        payload: {
          type: "function_call",
          call_id: event.id,
          name: event.name === "Bash" ? "exec_command" : event.name,
          arguments: JSON.stringify(event.input),
        },
      };
    return event.type === "tool_result"
      ? { type: "response_item", payload: { type: "function_call_output", call_id: event.id, output: event.text } }
      : [];
  });
  return jsonl([...(isFirst ? [{ type: "session_meta", payload: { id } }] : []), ...rows]);
}

async function asCursor(turn) {
  const events = await eventsIn(turn);
  const runs = events
    .filter(({ input }) => /^(?:mise|pnpm)/.test(input?.command ?? ""))
    .map(({ id, input }, duration) => [
      "afterShellExecution",
      {
        command: input.command,
        output: events.find((event) => event.type === "tool_result" && event.id === id)?.text,
        duration,
      },
    ]);
  const said = (role) => events.find((event) => event.role === role)?.text ?? "Go on.";
  return [
    ["beforeSubmitPrompt", { prompt: said("user") }],
    ...runs,
    ["afterAgentResponse", { text: said("assistant") }],
    ["stop", { status: "completed" }],
  ];
}

const HOOKED = {
  "claude-code": {
    project: ".claude/settings.local.json",
    global: "../user/.claude/settings.json",
    retell: (turn) => turn,
  },
  codex: { project: ".codex/hooks.json", global: "../user/.codex/hooks.json", retell: asCodex },
  cursor: { project: ".cursor/hooks.json", global: "../user/.cursor/hooks.json" },
};

async function play(space, client, hooks, env) {
  async function fire(hook_event_name, id, fields) {
    const [handler] = hooks[hook_event_name];
    const common =
      client === "cursor"
        ? { conversation_id: id, workspace_roots: [space.cwd], transcript_path: null }
        : { session_id: id, cwd: space.cwd, transcript_path: space.transcript(id) };
    const input = JSON.stringify({ hook_event_name, ...common, ...fields });
    const { stdout, stderr, code } = await run("/bin/sh", ["-c", (handler.hooks?.[0] ?? handler).command], {
      cwd: "/",
      env,
      input,
    });
    expect([code, stderr]).toEqual([0, ""]);
    return JSON.parse(stdout);
  }
  const start = async (id) =>
    contextOf(await fire(client === "cursor" ? "sessionStart" : "SessionStart", id, { source: "startup" }));
  const { all, lesson } = conversations();
  for (const [number, turns] of all.entries()) {
    const id = `conversation-${number}`;
    expect(await start(id)).toBeUndefined();
    for (const [at, turn] of turns.entries()) {
      if (client === "cursor")
        for (const [name, fields] of await asCursor(turn)) await fire(name, id, { generation_id: `g${at}`, ...fields });
      else {
        appendFileSync(space.transcript(id), await HOOKED[client].retell(turn, id, at === 0));
        await fire("Stop", id);
      }
    }
    await fire(client === "cursor" ? "sessionEnd" : "SessionEnd", id);
  }
  expect(await space.sessions()).toMatchObject(all.map(() => ({ format: client, review_status: "pending" })));
  await space.cli(["sessions", "approve", "--all", "--reward", "1"]);
  const context = await start("next");
  expect(context).toContain(lesson);
  expect(context).toBe((await space.show()).text);
}

describe.each(["project", "global"])("set up for the %s", (scope) => {
  test.each(Object.keys(HOOKED))(
    "%s carries a lesson from its sessions to the next start",
    { timeout: 120_000 },
    async (client) => {
      const space = hookSpace();
      expect((await space.cli(["init", "--client", client, ...(scope === "global" ? ["--global"] : [])])).code).toBe(0);
      await play(space, client, (await readSettings(join(space.cwd, HOOKED[client][scope]))).hooks, { PATH: "" });
      const { ok, checks } = await space.json(["doctor"]);
      expect([ok, checks.filter(({ status }) => status !== "ok")]).toEqual([true, []]);
    },
  );
});

test.each([
  ["claude-code", ".mcp.json", "mcpServers", true],
  ["codex", "../user/.codex/config.toml", "mcp_servers", true],
  ["cursor", ".cursor/mcp.json", "mcpServers", false],
  ["vscode", ".vscode/mcp.json", "servers", false],
  ["claude-desktop", undefined, "mcpServers", false],
])(
  "the server that %s starts records into the project, and serves its lesson",
  async (client, file, section, startsInProject) => {
    const space = hookSpace();
    const { clients } = await space.json(["init", "--client", client]);
    const { command, args } = (await readSettings(file ? join(space.cwd, file) : clients[0].files[0].path))[section]
      .debrief;
    const { call } = await connect(CLIENTS[0], {
      command,
      args,
      cwd: startsInProject ? space.cwd : "/",
      env: { PATH: "", HOME: space.env.HOME },
    });
    const { id } = await call("record_session", {
      task: "Fix it",
      lessons: ["Seed the database before running the tests."],
    });
    await space.approve(id);
    expect((await call("get_playbook")).text).toBe((await space.show()).text);
    expect(await space.texts()).toHaveLength(1);
  },
);

describe("the Claude Code plugin", () => {
  const read = (path) => JSON.parse(readFileSync(inProject(path), "utf8"));
  const { hooks } = read("plugin/hooks/hooks.json");
  const CLAUDE_PLUGIN_ROOT = inProject("plugin");

  test("is what the marketplace offers, needs no install, and names only tools that exist", async () => {
    expect(read(".claude-plugin/marketplace.json").plugins).toMatchObject([{ name: "debrief", source: "./plugin" }]);
    expect(read("plugin/.claude-plugin/plugin.json")).toMatchObject({ name: "debrief", version: VERSION });
    expect(readdirSync(CLAUDE_PLUGIN_ROOT)).not.toContain("package.json");
    const { tools } = await connect(CLIENTS[0], {
      ...hookSpace(),
      args: [CLI, ...read("plugin/.mcp.json").mcpServers.debrief.args],
    });
    for (const skill of readdirSync(join(CLAUDE_PLUGIN_ROOT, "skills"))) {
      const text = readFileSync(join(CLAUDE_PLUGIN_ROOT, "skills", skill, "SKILL.md"), "utf8");
      expect(text).toMatch(new RegExp(`^---\nname: ${skill}\ndescription: [^:\n]+\n---\n`));
      expect(tools.map(({ name }) => name)).toEqual(
        expect.arrayContaining(text.match(/(?<=`)\w+_(?:sessions?|references|lessons)(?=`)/g)),
      );
    }
  });

  test("carries the loop with the installed command", { timeout: 120_000 }, async () => {
    const space = hookSpace();
    const command = space.write("../bin/debrief", `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`);
    chmodSync(command, 0o755);
    await play(space, "claude-code", hooks, { ...space.env, PATH: `${dirname(command)}:/bin`, CLAUDE_PLUGIN_ROOT });
  });

  test("says what to install if the command is missing", async () => {
    const { cwd } = hookSpace();
    mkdirSync(join(cwd, "empty"));
    const fire = (name) =>
      run("/bin/sh", [join(CLAUDE_PLUGIN_ROOT, "hooks/hook.sh")], {
        env: { PATH: join(cwd, "empty") },
        input: `{"hook_event_name":"${name}"}`,
      });
    expect(JSON.parse((await fire("SessionStart")).stdout).systemMessage).toContain("npm install -g");
    expect(await fire("Stop")).toEqual({ code: 0, stdout: "", stderr: "" });
  });
});
