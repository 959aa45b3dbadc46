// Whoever does the tasks of an evaluation: the configured model, or the user's own command.
import { spawn } from "node:child_process";
import * as z from "zod";
import type { Environment, InjectionMode } from "../../../core/config/schema.js";
import { DebriefError } from "../../../core/errors.js";
import { inMebibytes, LIMITS } from "../../../core/limits.js";
import { redact } from "../../../core/redact.js";
import { clip } from "../../../core/text.js";
import type { Model } from "../../../models/model.js";
import { withPlaybook } from "../../playbook/inject.js";

export type Agent = (task: string, playbook: string, signal?: AbortSignal) => Promise<string>;

const SYSTEM = "Do the user's task. Put your whole answer, exactly as the user should get it, in the field `response`.";
const answer = z.object({ response: z.string() });

export const modelAgent =
  (model: Model, mode: InjectionMode): Agent =>
  async (task, playbook, signal) =>
    (
      await model.ask(
        { system: withPlaybook(SYSTEM, playbook, mode), prompt: redact(task), answer, maxTokens: 8000 },
        { signal },
      )
    ).answer.response;

export interface AgentCommand {
  command: string;
  cwd: string;
  env: Environment;
  seconds: number;
}

/** The prompt goes to stdin and never into the command line. Learning is off inside, so hooks neither inject nor record. */
export const commandAgent =
  ({ command, cwd, env, seconds }: AgentCommand, mode: InjectionMode): Agent =>
  (task, playbook, signal) =>
    new Promise((resolve, reject) => {
      const grouped = process.platform !== "win32";
      const child = spawn(command, {
        shell: true,
        cwd,
        detached: grouped,
        env: { ...env, DEBRIEF_LEARNING_ENABLED: "false" },
      });
      const output: Buffer[] = [];
      let [size, complaint] = [0, ""];
      const settle = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", cancel);
      };
      const fail = (cause: string): void => {
        settle();
        reject(new DebriefError("caller", `The command ${cause}. ${clip(redact(complaint), 300)}`.trim()));
      };
      const stop = (cause: string): void => {
        try {
          if (child.pid) process.kill(grouped ? -child.pid : child.pid, "SIGKILL");
        } catch {
          // It has just ended by itself.
        }
        fail(cause);
      };
      const cancel = (): void => stop("was interrupted");
      const timer = setTimeout(() => stop(`took over ${seconds} s`), seconds * 1000);
      signal?.addEventListener("abort", cancel);
      child.stdout.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size <= LIMITS.gradedCharacters) output.push(chunk);
        else stop(`printed over ${inMebibytes(LIMITS.gradedCharacters)}`);
      });
      child.stderr.on("data", (chunk: Buffer) => {
        complaint = (complaint + chunk).slice(-1000);
      });
      child.on("error", (error) => fail(`could not start: ${error.message}`));
      child.on("close", (code, killedBy) => {
        if (code !== 0) return fail(`ended with ${killedBy ?? `exit code ${code}`}`);
        settle();
        resolve(Buffer.concat(output).toString().trimEnd());
      });
      child.stdin.on("error", () => {}).end(withPlaybook(task, playbook, mode));
    });
