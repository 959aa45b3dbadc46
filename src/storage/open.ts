import type { Database } from "./database.js";
import { isPostgres } from "./location.js";
import { openSqlite } from "./sqlite.js";

/** `patience` is how many milliseconds to wait for a lock or a connection. */
export async function openStore(location: string, patience?: number): Promise<Database> {
  if (!isPostgres(location)) return openSqlite(location, undefined, patience);
  return (await import("./postgres.js")).openPostgres(location, undefined, patience);
}
