// Whatever happens, a hook answers, exits with 0 and leaves nothing running.
import { parseArgs } from "node:util";
import { DebriefError, messageOf } from "../../core/errors.js";
import { inMebibytes, LIMITS } from "../../core/limits.js";
import { Wiring } from "../../debrief.js";
import { logProblem } from "../../learning/record/hooks/log.js";
import { formatReply, type HookEvent, type Reply, readEvent } from "./event.js";
import { handleEvent } from "./handle.js";

const INPUT_WAIT_MS = 400;
const LOCK_WAIT_MS = 250;

/** A client that leaves stdin open is not waited for. */
function readInput(): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (): void => resolve(Buffer.concat(chunks).toString());
    // The timer must not beat input that has arrived while the process was kept from running.
    setTimeout(() => setImmediate(finish), INPUT_WAIT_MS);
    process.stdin.on("end", finish).on("error", finish);
    process.stdin.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= LIMITS.documentBytes) chunks.push(chunk);
      else reject(new DebriefError("caller", `The hook's input was over ${inMebibytes(LIMITS.documentBytes)}.`));
    });
  });
}

function optionsIn(args: string[]): Partial<Record<string, string>> {
  const text = { type: "string" } as const;
  const { values } = parseArgs({
    args,
    strict: false,
    options: { client: text, home: text, project: text, config: text, key: text },
  });
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) => (typeof value === "string" ? [[name, value]] : [])),
  );
}

export async function runHook(args: string[]): Promise<never> {
  const { client, home, project, config: configFile, key } = optionsIn(args);
  const open = (cwd: string | undefined): Wiring =>
    new Wiring({ home, cwd, configFile }, undefined, { forHook: true, lockTimeoutMs: LOCK_WAIT_MS });
  const reply: Reply = {};
  let wiring: Wiring | undefined;
  let event: HookEvent | undefined;
  const onProblem = (message: string): void => {
    try {
      console.error(`debrief: ${message}`);
      wiring ??= open(project);
      logProblem(wiring.places.home, { at: new Date().toISOString(), project: wiring.project, message });
    } catch {
      // Debrief's home cannot be written, which `debrief doctor` finds by itself.
    }
  };
  try {
    event = readEvent(await readInput(), client);
    // Claude Code's working folder follows the agent's `cd`.
    wiring = open(project ?? (client === "claude-code" ? process.env.CLAUDE_PROJECT_DIR : undefined) ?? event.folder);
    // Cursor also runs Claude Code's hooks, and has its own.
    const isEcho = event.client === "cursor" && client !== undefined && client !== "cursor";
    if (!isEcho) await handleEvent({ wiring, key, event, reply, onProblem });
  } catch (error) {
    onProblem(messageOf(error));
  }
  await wiring?.close().catch(() => {});
  await new Promise((resolve) =>
    process.stdout.on("error", resolve).write(`${event ? formatReply(event, reply) : "{}"}\n`, resolve),
  );
  process.exit(0);
}
