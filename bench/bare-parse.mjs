// What an import is compared with: read the same files and parse them, and nothing else.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];
for (const name of readdirSync(folder).filter((file) => /\.jsonl?$/.test(file))) {
  const text = readFileSync(join(folder, name), "utf8");
  for (const row of name.endsWith(".jsonl") ? text.split("\n") : [text]) if (row) JSON.parse(row);
}
