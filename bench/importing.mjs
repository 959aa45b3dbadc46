import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CLI, median, timeNode } from "./measure.mjs";
import { writeSessions } from "./serving.mjs";

const bare = (file, name, target) => ({ script: fileURLToPath(new URL(file, import.meta.url)), name, target });
const PARSE = bare("bare-parse.mjs", "read and parse", 8);
/** A tiny row costs SQLite far more to store than it costs to parse. */
const INSERT = bare("bare-insert.mjs", "bare inserts", 3);

/** Each copy gets its own ids, so that none is passed over as a duplicate. */
function multiply(source, folder, copies) {
  for (const name of readdirSync(source).filter((file) => /\.jsonl?$/.test(file))) {
    const text = readFileSync(join(source, name), "utf8");
    for (let copy = 1; copy <= copies; copy++)
      writeFileSync(join(folder, `${copy}-${name}`), text.replace(/"sessionId": ?"|"trial": ?/g, `$&${copy}`));
  }
  return folder;
}

export function importing(newHome) {
  const examples = newHome();
  writeSessions(join(examples, "sessions.jsonl"), 20_000);
  const short = newHome();
  const row = (index) =>
    JSON.stringify({
      task: `Answer question ${index} about the billing page`,
      final_answer: "It is under Settings.",
      reward: index % 2,
    });
  writeFileSync(join(short, "rows.jsonl"), Array.from({ length: 100_000 }, (_, index) => row(index)).join("\n"));
  const sets = [
    ["20,000 example sessions", examples],
    ["100,000 rows without messages", short, INSERT],
  ];

  const data = process.env.DEBRIEF_TEST_DATA;
  if (!data) console.error("Skipped the imports of real sessions: DEBRIEF_TEST_DATA is not set.");
  for (const name of data ? ["claude-code", "tau-bench"] : []) {
    const source = join(data, "sessions", name);
    sets.push([name, source], [`${name}, 20 copies`, multiply(source, newHome(), 20)]);
  }

  return sets.map(([name, folder, against = PARSE]) => {
    const [imports, bares] = [[], []];
    for (let round = 0; round < 5; round++) {
      const home = newHome();
      bares.push(timeNode([against.script, folder], home));
      imports.push(timeNode([CLI, "import", folder, "--key", "bench"], home));
      rmSync(home, { recursive: true });
    }
    return {
      name: `import of ${name}, against ${against.name}`,
      times: [median(imports), median(bares)],
      target: against.target,
    };
  });
}
