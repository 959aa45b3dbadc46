// A hook may not fail, so it says here what went wrong. `debrief doctor` reads it.
import { appendFileSync, existsSync, readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { hooksFolder } from "../../../core/config/places.js";
import { makePrivateFolder } from "../../../core/files.js";
import { objectOf, stringOf, unwrapJson } from "../../../core/json.js";
import { redact } from "../../../core/redact.js";
import { clip } from "../../../core/text.js";

export interface Problem {
  at: string;
  project: string;
  message: string;
}

const MOST_BYTES = 256 * 1024;

export const logFile = (home: string): string => join(hooksFolder(home), "problems.jsonl");

export function logProblem(home: string, { at, project, message }: Problem): void {
  const file = logFile(home);
  makePrivateFolder(hooksFolder(home));
  if (existsSync(file) && statSync(file).size > MOST_BYTES) renameSync(file, `${file}.old`);
  appendFileSync(file, `${JSON.stringify({ at, project, message: clip(redact(message), 1000) })}\n`, { mode: 0o600 });
}

export function readProblems(home: string): Problem[] {
  const lines = existsSync(logFile(home)) ? readFileSync(logFile(home), "utf8").split("\n") : [];
  return lines.flatMap((line) => {
    const { at, project, message } = objectOf(unwrapJson(line));
    return message ? { at: stringOf(at), project: stringOf(project), message: stringOf(message) } : [];
  });
}
