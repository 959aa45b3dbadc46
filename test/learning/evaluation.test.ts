import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pairedDifference } from "../../src/learning/measure/evaluation/paired.js";
import { modelServer } from "../support/model-server.js";
import { times } from "../support/sessions.js";
import { jsonl, workspace } from "../support/workspace.js";

const [SOUND, HARMFUL, HELPFUL] = [
  "Seed the database before running the tests.",
  "Round each sum up to the next ten.",
  "Carry the digit when adding columns.",
];

/** A scripted agent, which adds two numbers and does as its playbook says. */
function agent(prompt) {
  const sum = prompt
    .match(/(\d+) plus (\d+)/)
    .slice(1)
    .reduce((a, b) => Number(a) + Number(b));
  return prompt.includes("next ten")
    ? Math.floor(sum / 10) * 10 + 10
    : sum > 15 && !prompt.includes("Carry")
      ? sum - 10
      : sum;
}
const TASKS = times(8, (n) => ({
  task_id: `t${n}`,
  task: `What is ${n + 1} plus 10?`,
  reference_response: String(n + 11),
}));

async function withCandidate(lesson, settings) {
  const space = workspace({
    runtime_safety: { review: { require_playbook_approval: true }, drift: { auto_rollback: true } },
    ...settings,
  });
  await space.teach(SOUND);
  await space.cli(["playbook", "promote"]);
  const propose = () =>
    space.approveAll([
      { task: "what is 1 plus 10", lessons: [lesson] },
      { task: "Other words", task_id: "t1", lessons: [lesson] },
    ]);
  const script = space.write("agent.cjs", `console.log((${agent})(require("fs").readFileSync(0, "utf8")))`);
  const tasks = space.write("tasks.jsonl", jsonl(TASKS));
  const evaluate = (...flags) =>
    space.cli(["playbook", "eval", tasks, "--grader", "numeric_match", "--json", ...flags]);
  const byCommand = async (...flags) => {
    const { code, stdout } = await evaluate("--command", `"${process.execPath}" "${script}"`, ...flags);
    return { code, ...JSON.parse(stdout) };
  };
  return { ...space, propose, evaluate, byCommand };
}

test("a harmful lesson is refused by eval; promoted by hand, it raises the alert and is rolled back", async () => {
  const space = await withCandidate(HARMFUL);
  async function work(from, amount) {
    for (const n of times(amount, (n) => from + n)) {
      const { text, exposure_id } = await space.serve();
      const task = `Session ${n}: add ${n % 8} plus 10.`;
      await space.record({ task, exposure_id, reward: Number(agent(`${text} ${task}`) === (n % 8) + 10) });
    }
  }
  await work(0, 50);
  const good = await space.show();
  await space.propose();
  expect(await space.byCommand("--promote")).toMatchObject({
    code: 1,
    promoted: false,
    difference: -0.5,
    pairs: 6,
    left_out: ["t0", "t1"],
  });
  expect((await space.show()).hash).toBe(good.hash);

  await space.cli(["playbook", "promote"]);
  expect((await space.serve()).text).toContain(HARMFUL);
  await work(50, 20);
  expect((await space.serve()).hash).toBe(good.hash);
  expect((await space.json(["report"])).drift).toMatchObject({
    alert: true,
    details: { rolled_back_to: good.version },
  });
  await space.cli(["drift", "clear"]);
  expect(await space.show()).toMatchObject({ hash: good.hash, candidate: null });
});

test("a helpful candidate is promoted, unless a margin asks for more proof than there is", async () => {
  const space = await withCandidate(HELPFUL);
  await space.propose();
  expect(await space.byCommand("--promote", "--margin", "0")).toMatchObject({
    promoted: false,
    reason: expect.stringContaining("not ruled out"),
  });
  expect(await space.byCommand("--promote")).toMatchObject({ code: 0, promoted: true, difference: 0.5 });
  expect(await space.byCommand()).toMatchObject({
    baseline: { hash: null, mean_reward: 0.5 },
    candidate: { version: 2, mean_reward: 1 },
  });
  expect((await space.json(["report"])).exposures.served).toBe(0);
});

test("the configured model does the tasks, with the playbook in its system prompt", async () => {
  const { llm } = await modelServer("openai", (_, request) => ({
    answer: { response: String(agent(JSON.stringify(request))) },
  }));
  const space = await withCandidate(HARMFUL);
  await space.propose();
  await space.wiring.changeSetting("llm", llm);
  expect(JSON.parse((await space.evaluate()).stdout)).toMatchObject({ difference: -0.5, not_worse: false });
});

test.each([
  [
    'p=$(cat); case "$p" in *Carry*"8 plus"*) echo broken >&2; exit 3;; esac; echo 0',
    "more of its runs could not be scored",
    "exit code 3. broken",
  ],
  ["sleep 20 && : > outlived", "no task was scored", "took over 1 s"],
])("an agent that fails is an error and never a zero, and blocks promotion", async (command, objection, cause) => {
  const space = await withCandidate(HELPFUL);
  await space.propose();
  const { promoted, reason, results } = JSON.parse(
    (await space.evaluate("--command", command, "--promote", "--timeout", "1", "--concurrency", "6")).stdout,
  );
  expect([promoted, reason, results.at(-1).candidate]).toEqual([
    false,
    expect.stringContaining(objection),
    { reward: null, reason: expect.stringContaining(cause) },
  ]);
});

test("tasks come from a spreadsheet too, stay text, and a bad row costs only itself", async () => {
  const space = await withCandidate(HELPFUL);
  const tasks = space.write(
    "tasks.csv",
    '\ufeffTask;Reference Response\r\n"Say $(touch x); `touch x`";false\r\n;1\r\n',
  );
  const { stdout } = await space.cli([
    "playbook",
    "eval",
    tasks,
    "--grader",
    "exact_match",
    "--command",
    "echo $DEBRIEF_LEARNING_ENABLED",
    "--json",
  ]);
  expect(JSON.parse(stdout)).toMatchObject({ pairs: 1, candidate: { mean_reward: 1 }, rejected: [{ line: 3 }] });
  expect(existsSync(join(space.cwd, "x"))).toBe(false);
  expect((await space.cli(["playbook", "eval", tasks, "--command", ": > x"])).stderr).toContain("names no grader");
  expect((await space.cli(["playbook", "eval", tasks])).stderr).toContain("Give --command");
  expect(existsSync(join(space.cwd, "x"))).toBe(false);
});

test("nothing is promoted on no evidence, and a task that cannot be graded is found before any run", async () => {
  const space = await withCandidate(HARMFUL);
  await space.propose();
  const attempt = async (rows, command) =>
    space.json([
      "playbook",
      "eval",
      space.write("t.jsonl", jsonl(rows)),
      "--grader",
      "contains",
      "--command",
      command,
      "--promote",
    ]);
  expect(await attempt(TASKS, "true")).toMatchObject({
    promoted: false,
    reason: expect.stringContaining("shows nothing"),
  });
  const repeated = times(3, () => ({ task: "Say it", context: "The word is owl.", reference_response: "owl" }));
  expect(await attempt(repeated, "cat")).toMatchObject({
    promoted: false,
    candidate: { mean_reward: 1 },
    rejected: { length: 2 },
  });
  expect((await attempt([{ task: "Say it", expected: "owl" }], ": > ran")).error).toContain(
    "reference_response is missing",
  );
  expect(existsSync(join(space.cwd, "ran"))).toBe(false);
});

test("the paired interval is Student's for many pairs, and ties alone prove nothing", () => {
  const { difference, interval } = pairedDifference(times(1000, (n) => (n % 2 ? 0.5 : -0.3)));
  expect([difference, ...interval].map((value) => value.toFixed(3))).toEqual(["0.100", "0.075", "0.125"]);
  expect(pairedDifference(times(10, () => 0)).interval[1]).toBeCloseTo(2.228 * Math.sqrt(1 / 110), 3);
});
