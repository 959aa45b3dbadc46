import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { DebriefError } from "../core/errors.js";

export const isPostgres = (location: string): boolean => /^postgres(?:ql)?:\/\//i.test(location);

/** A Postgres URL, or the path of a SQLite file. A relative path starts at `folder`. */
export function storeLocation(databaseUrl: string | null, folder: string): string {
  if (databaseUrl === null) return join(folder, "debrief.db");
  if (isPostgres(databaseUrl)) return databaseUrl;
  if (databaseUrl.startsWith("file://")) return fileURLToPath(databaseUrl);
  const scheme = /^([a-z][a-z\d+]+):\/\//i.exec(databaseUrl)?.[1];
  if (scheme && scheme !== "sqlite")
    throw new DebriefError(
      "operator",
      `Debrief stores in SQLite or Postgres, and not in ${scheme}. Give a file's path, or a postgres:// URL.`,
    );
  if (!scheme && /^[^/\\]+@[^/\\]+\/[^/\\.]+$|^\w{2,}:[^/\\]*@/.test(databaseUrl.replace(/^sqlite:/, "")))
    throw new DebriefError("operator", "That looks like a database's address. Put postgres:// before it.");
  return resolve(folder, databaseUrl.replace(/^sqlite:(?:\/\/)?/, ""));
}

/** Without the user, the password, and any option but the schema. */
export function nameOfStore(location: string): string {
  if (!isPostgres(location)) return location;
  const [address, query = ""] = location.replace(/\/\/.*@/s, "//").split("?");
  const schema = /(?:^|&)(schema=\w+)/.exec(query)?.[1];
  return schema ? `${address}?${schema}` : `${address}`;
}
