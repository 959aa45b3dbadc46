// What an import of tiny rows is compared with: parse them and insert them into Debrief's own tables, in one transaction.
import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";

const db = new Sqlite("bare.db");
db.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
db.exec(readFileSync(new URL("../schema.sql", import.meta.url), "utf8"));
const insert = db.prepare(
  `INSERT INTO sessions (id, learning_key, task, final_answer, format, reward, event_count, recorded_at, started_at)
   VALUES (?, 'bench', ?, ?, 'debrief', ?, 0, ?, ?)`,
);
const now = new Date().toISOString();
db.transaction(() => {
  for (const line of readFileSync(join(process.argv[2], "rows.jsonl"), "utf8").split("\n")) {
    const { task, final_answer, reward } = JSON.parse(line);
    insert.run(hash("sha256", line).slice(0, 16), task, final_answer, reward, now, now);
  }
})();
db.close();
