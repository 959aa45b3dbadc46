import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as z from "zod";
import { DebriefError } from "../../core/errors.js";
import { count, visible } from "../../core/text.js";
import { Wiring } from "../../debrief.js";
import type { Loop } from "../../learning/loop.js";
import { injectPlaybook } from "../../learning/playbook/inject.js";
import { resolvedPlaybook } from "../../learning/playbook/resolve.js";
import { importSessions } from "../../learning/record/import.js";
import { recordedSession } from "../../learning/record/record.js";
import { reviewSessions } from "../../learning/review/review.js";
import { listSessions } from "../../learning/sessions.js";
import type { Handler, Output } from "../action.js";
import { connectDemoAgent, type DemoAgent } from "../demo-agent.js";
import { firstFew, lines } from "../layout.js";
import { describeImport } from "./import.js";

const KEY = "demo";
const BASE_PROMPT = "You are a helpful agent.";

/** This file is bundled into dist/, beside cli.js. */
const inPackage = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const indented = (text: string): string => text.replace(/^(?=.)/gm, "   ");

/** The demo may run from a checkout, where the command is on no PATH. */
const howToConnect = (command: string): string =>
  lines(
    "To connect Claude Code, Cursor, Codex, VS Code or Claude Desktop, run this in your project:",
    indented(`node ${JSON.stringify(command)} init`),
  );

/** One session is approved as an agent would ask for it, over MCP, and the rest as `sessions approve --all` does. */
async function reviewAll(loop: Loop, agent: DemoAgent, say: (text: string) => void): Promise<void> {
  const [first] = (await listSessions(loop, { limit: 1, offset: 0, newest: false })).sessions;
  await agent.call("review_session", { id: first?.id, decision: "approve" }, z.unknown());
  const { ids, contrast_only, learning } = await reviewSessions(loop, {
    decision: "approve",
    sessions: { statuses: ["pending"] },
    reviewer: "the demo",
  });
  if (ids.length > 0)
    say(
      indented(
        `It approves ${count(ids.length, "more session")} at once. Low rewards, which serve only as contrast: ${contrast_only}.`,
      ),
    );
  const dropped = learning
    .flatMap((result) => result.dropped)
    .map(({ text, reason }) => `   The gate left out "${text}": ${reason}.`);
  if (dropped.length > 0) say(lines(...firstFew(dropped)));
}

async function runLoop(home: string, files: string[], wiring: Wiring, say: (text: string) => void): Promise<Output> {
  const loop = await wiring.loop(KEY);
  say(`1. Import ${files.length > 0 ? "your sessions" : "the example sessions"} into a temporary store.`);
  const imported = await importSessions(loop, files.length > 0 ? files : [inPackage("examples/sessions.jsonl")]);
  say(indented(describeImport(imported)));
  if (imported.imported === 0) throw new DebriefError("caller", "There is no session to learn from.");

  const command = realpathSync(inPackage("dist/cli.js"));
  const agent = await connectDemoAgent(command, home, KEY, (question) =>
    say(indented(`${question}\nThe demo says yes.`)),
  );
  try {
    say("\n2. Review. The agent calls review_session over MCP, and the person is asked:");
    await reviewAll(loop, agent, say);

    say("\n3. The agent calls get_playbook for its next task, and record_session after it.");
    const playbook = await agent.call("get_playbook", {}, resolvedPlaybook);
    const next = await agent.call(
      "record_session",
      { task: "The next task", exposure_id: playbook.exposure_id },
      recordedSession,
    );
    say(indented(`Session ${next.id} is ${next.review_status}, and remembers which playbook it was served.`));

    const { prompt } = await injectPlaybook(loop, BASE_PROMPT, { role: "student", mode: "suffix" });
    const learned = lines(
      `\n4. The playbook has ${count(playbook.lessons.length, "lesson")}. Here it is, injected after a base prompt:\n`,
      prompt,
      `\nVersion ${playbook.version}, SHA-256 ${playbook.hash}`,
    );
    return {
      value: { ...imported, playbook, hash: playbook.hash, prompt, recorded: next.id },
      text: lines(playbook.hash ? learned : `\n${playbook.reason}`, "", howToConnect(command)),
      exitCode: imported.rejected.length > 0 ? 1 : 0,
    };
  } finally {
    await agent.close();
  }
}

/** Uses none of the user's settings or data, and leaves nothing behind. */
export const demo: Handler<object> = async ({ options }, files) => {
  const home = mkdtempSync(join(tmpdir(), "debrief-demo-"));
  const wiring = new Wiring({ home, cwd: home, env: {} });
  // `npm start` runs in the package's folder, wherever it was typed.
  const typedIn = (process.env.npm_lifecycle_event === "start" && process.env.INIT_CWD) || ".";
  try {
    return await runLoop(
      home,
      files.map((file) => resolve(typedIn, file)),
      wiring,
      (text) => (options.json ? console.error : console.log)(visible(text)),
    );
  } finally {
    await wiring.close();
    rmSync(home, { recursive: true, force: true });
  }
};
