import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CLI, cleanEnvironment, median, timeNode } from "./measure.mjs";

const [STORED, NEW, ROUNDS] = [3000, 100, 11];
const SETS = ["claude-code", "cipher-box", "cc-backend"];

const debrief = (home, ...args) => timeNode([CLI, ...args, "--key", "bench"], home);
const ask = (home, ...args) =>
  JSON.parse(
    spawnSync(process.execPath, [CLI, ...args, "--key", "bench", "--json"], {
      cwd: home,
      env: cleanEnvironment(home),
      maxBuffer: 2 ** 28,
    }).stdout,
  );

/** A made-up name for each number, so that no two lessons are alike. */
const nameOf = (number) =>
  [...number.toString(20).padStart(3, "0")]
    .map((digit) => `${"bcdfghjklmnpqrstvwxz"[Number.parseInt(digit, 20)]}o`)
    .join("");

/** Adds copies of the real sessions, each with a time and a recorded lesson of its own. */
function copier(data, newHome) {
  const source = newHome();
  debrief(source, "import", ...SETS.map((name) => join(data, "sessions", name)));
  debrief(source, "export", "--format", "sessions", "--status", "all", "--out", "real.jsonl");
  const real = readFileSync(join(source, "real.jsonl"), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return (home, from, amount) => {
    const file = join(home, "copies.jsonl");
    for (let number = from; number < from + amount; number++) {
      const row = real[number % real.length];
      const copy = {
        ...row,
        id: number.toString(16).padStart(16, "0"),
        conversation: null,
        metadata: { ...row.metadata, started_at: new Date(1.7e12 + number * 60_000).toISOString() },
        lessons: [`Restart the ${nameOf(number)} service after a change to the ${nameOf(7999 - number)} table.`],
      };
      appendFileSync(file, `${JSON.stringify(copy)}\n`);
    }
    debrief(home, "import", file);
    rmSync(file);
  };
}

function deciding(home) {
  const pending = () => ask(home, "sessions", "list", "--status", "pending", "--limit", "100").sessions;
  debrief(home, "suggest");
  const [bare, approvals, acceptances] = [[], [], []];
  for (const { id } of pending().slice(0, ROUNDS)) {
    bare.push(timeNode(["-e", "0"], home));
    approvals.push(debrief(home, "sessions", "approve", id, "--reward", "1"));
    acceptances.push(debrief(home, "lessons", "accept", ask(home, "suggest").suggestions[0].id));
  }
  const { length } = ask(home, "lessons", "list").lessons;
  if (length < STORED) throw new Error(`Only ${length} lessons were learned.`);
  return [
    {
      name: "approving one session, among 3,000 with a lesson each",
      times: [median(approvals), median(bare)],
      target: 10,
    },
    { name: "accepting one lesson there", times: [median(acceptances), median(bare)], target: 10 },
  ];
}

export function learning(newHome) {
  const data = process.env.DEBRIEF_TEST_DATA;
  if (!data) {
    console.log("Skipped learning: DEBRIEF_TEST_DATA is not set.");
    return [];
  }
  const add = copier(data, newHome);
  const stores = [STORED, STORED / 5].map((amount) => {
    const home = newHome();
    add(home, 0, amount);
    return { home, amount, first: [], later: [] };
  });
  for (let round = 0; round < 3; round++)
    for (const { home, first } of stores) {
      const copy = newHome();
      cpSync(home, copy, { recursive: true });
      first.push(debrief(copy, "suggest"));
      rmSync(copy, { recursive: true });
    }
  for (const { home } of stores) debrief(home, "suggest");
  for (let round = 0; round < 5; round++)
    for (const { home, amount, later } of stores) {
      add(home, amount + round * NEW, NEW);
      later.push(debrief(home, "suggest"));
    }

  const home = newHome();
  add(home, 0, STORED);
  debrief(home, "sessions", "approve", "--all", "--reward", "1");
  add(home, STORED, 4 * ROUNDS);
  return [
    {
      name: "a first suggest, on 3,000 sessions against 600",
      times: stores.map(({ first }) => median(first)),
      target: 5.5,
    },
    {
      name: "suggest on 100 new sessions, after 3,000 against 600",
      times: stores.map(({ later }) => median(later)),
      target: 1.5,
    },
    ...deciding(home),
  ];
}
