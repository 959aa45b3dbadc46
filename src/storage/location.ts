import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { DebriefError } from "../core/errors.js";

/** The store's file. A relative path starts at Debrief's home, so that every process means the same one. */
export function storePath(databaseUrl: string | null, home: string): string {
  if (databaseUrl === null) return join(home, "debrief.db");
  if (databaseUrl.startsWith("file://")) return fileURLToPath(databaseUrl);
  const scheme = /^([a-z][a-z\d+]+):\/\//i.exec(databaseUrl)?.[1];
  if (scheme && scheme !== "sqlite") {
    throw new DebriefError(
      "operator",
      `storage.database_url names a ${scheme} database, and this version stores only in SQLite. Give a file's path, or null.`,
    );
  }
  return resolve(home, databaseUrl.replace(/^sqlite:(?:\/\/)?/, ""));
}
