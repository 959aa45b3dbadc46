import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seeded } from "../../src/core/random.js";
import { clearDrift } from "../../src/learning/measure/drift.js";
import { measureEffect } from "../../src/learning/measure/effect.js";
import { Experiment } from "../../src/learning/measure/experiment.js";
import { findFall } from "../../src/learning/measure/fall.js";
import { reportLearning } from "../../src/learning/measure/report.js";
import { resolvePlaybook } from "../../src/learning/playbook/resolve.js";
import { importSessions } from "../../src/learning/record/import.js";
import { learn } from "../../src/learning/synthesize/learn.js";
import { CLIENTS, connect } from "../support/clients.js";
import { bash, claudeTurn, hookSpace } from "../support/hooks.js";
import { times } from "../support/sessions.js";
import { jsonl, workspace } from "../support/workspace.js";

const [SEED, ORDER] = ["Seed the database before running the tests.", "Keep migrations in the order of their numbers."];
const USUAL = times(50, (n) => Number(n % 5 < 3));
const all = (reward, amount) => times(amount, () => reward);

let serial = 0;
const add = async (space, rewards) =>
  importSessions(await space.loop(), [
    space.write("rows.jsonl", jsonl(rewards.map((reward) => ({ task: `Task ${++serial}`, reward })))),
  ]);
const drift = async (space) => (await reportLearning(await space.loop())).drift;

describe("drift", () => {
  test.each([
    ["straight failures", [...USUAL, ...all(0, 15)], true],
    ["failures after a flawless history", [...all(1, 20), ...all(0, 8)], true],
    ["a fall in steady scores", [...times(50, (n) => 0.85 + (n % 3) * 0.05), ...all(0.7, 20)], true],
    ["four failures, however steady the history", [...all(0.95, 500), ...all(0, 4)], false],
    ["nothing but failures", all(0, 1000), false],
    ["the same score for ever", all(0.3, 1000), false],
    ["too short a history", [1, 1, 1, 0, 0, 0, 0, 0], false],
  ])("%s", (_, rewards, alarms) => {
    expect(findFall(rewards) !== undefined).toBe(alarms);
  });

  test("rewards that never fall, or that rise above the mean so far, raise no alarm", () => {
    const rewards = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), { maxLength: 300, size: "max" });
    fc.assert(
      fc.property(rewards, (values) => {
        expect(findFall(values.toSorted((a, b) => a - b))).toBeUndefined();
        expect(findFall([...USUAL, ...values.map((value) => 0.8 + value / 5)])).toBeUndefined();
      }),
    );
  });

  test("an alert counts every status, freezes updates but not withdrawals, and stands until it is cleared", async () => {
    const space = workspace();
    const first = await space.teach(SEED);
    await add(space, USUAL);
    for (const n of times(15, (n) => n)) await space.quarantine(await space.record({ task: `Failed ${n}`, reward: 0 }));
    await add(space, all(1, 60));
    expect(await drift(space)).toMatchObject({ alert: true, frozen: true, details: { rolled_back_to: null } });
    await space.teach(ORDER);
    expect([await space.texts(), (await learn(await space.loop())).reason]).toEqual([
      [SEED],
      expect.stringContaining("drift clear"),
    ]);
    const { call, raw } = await connect(CLIENTS[0], space);
    expect((await call("learning_report")).drift.alert).toBe(true);
    expect(
      (await raw("propose_lessons", { lessons: [{ action: "add", text: ORDER, sessions: [first] }] })).content[0].text,
    ).toContain("frozen");
    expect((await space.cli(["doctor"])).stdout).toMatch(/PROBLEM +Learning +Drift alert/);
    await space.quarantine(first);
    expect(await space.texts()).toEqual([]);
    expect(await space.json(["drift", "clear"])).toMatchObject({ cleared: true });
    expect([await space.texts(), (await drift(space)).alert]).toEqual([[ORDER], false]);
    await add(space, [...USUAL, ...all(0, 15)]);
    expect((await drift(space)).details.number).toBe(2);
    await expect(clearDrift(await space.loop(), "tester", 1)).rejects.toThrow("no longer the open one");
  });

  test("a fall in imported history does not hold up the first playbook", async () => {
    const space = workspace({ runtime_safety: { drift: { auto_rollback: true } } });
    await add(space, [...USUAL, ...all(0, 30)]);
    expect(await drift(space)).toMatchObject({ alert: true, frozen: false });
    await space.teach(SEED);
    expect(await space.texts()).toEqual([SEED]);
  });

  test("the 1 that approval implies is no history to fall from, and the switch turns watching off", async () => {
    const space = workspace();
    await space.approveAll(times(30, (n) => ({ task: `Unscored ${n}` })));
    await add(space, all(0.3, 30));
    expect((await drift(space)).alert).toBe(false);
    space.configure({ runtime_safety: { drift: { enabled: false } } });
    await add(space, [...all(1, 100), ...all(0, 40)]);
    expect(await drift(space)).toMatchObject({ enabled: false, alert: false });
  });

  async function watched() {
    const space = workspace({ runtime_safety: { drift: { auto_rollback: true } } });
    async function work(rewards, random = () => 0.9) {
      for (const reward of rewards) {
        const { exposure_id } = await resolvePlaybook({ ...(await space.loop()), random }, { role: "student" });
        await space.record({ task: `Task ${++serial}`, exposure_id, reward });
      }
    }
    return { ...space, work };
  }

  test("the control group of a playbook that helps is no fall", async () => {
    const space = await watched();
    await space.teach(SEED);
    await space.work(all(1, 30));
    await space.wiring.changeSetting("learning.holdout_rate", 0.5);
    await space.work(all(0, 15), () => 0);
    expect((await drift(space)).alert).toBe(false);
  });

  test("a dip that is over raises no alert, and a fall in sessions that had no playbook rolls nothing back", async () => {
    const space = await watched();
    await space.teach(SEED);
    await add(space, [...all(1, 30), ...all(0, 8), ...all(1, 50)]);
    expect((await drift(space)).alert).toBe(false);
    await space.teach(ORDER);
    expect((await add(space, all(0, 12))).drift).toContain("Updates are frozen");
    expect(await space.texts()).toEqual([SEED, ORDER]);
  });

  test("a harmful first playbook is rolled back to none, and a later one to the last that did well", async () => {
    const first = await watched();
    await first.work(all(1, 30));
    await first.teach(SEED);
    await first.work(all(0, 8));
    expect([await first.texts(), (await drift(first)).details.rolled_back_to]).toEqual([[], 0]);
    await first.cli(["playbook", "rollback", "1"]);
    expect(await first.texts()).toEqual([SEED]);
    await first.cli(["playbook", "rollback", "0"]);
    expect(await first.texts()).toEqual([]);

    const later = await watched();
    await later.teach(SEED);
    await later.work(all(1, 30));
    await later.teach(ORDER);
    await later.work(all(1, 7));
    await later.teach("Round each sum up to the next ten.");
    await later.work(all(0, 8));
    expect(await later.texts()).toEqual([SEED, ORDER]);
  });

  test("a fall under a playbook that has long been the same rolls nothing back", async () => {
    const space = await watched();
    await space.teach(SEED);
    await space.teach(ORDER);
    await space.work([...USUAL, ...all(0, 20)]);
    expect([(await drift(space)).alert, await space.texts()]).toEqual([true, [SEED, ORDER]]);
  });
});

describe("the effect", () => {
  async function simulate(space, sessions, rewardOf) {
    const random = seeded(7);
    const ids = [];
    for (const n of times(sessions, (n) => n)) {
      const { applied, exposure_id } = await resolvePlaybook({ ...(await space.loop()), random }, { role: "student" });
      const reward = rewardOf(applied, random());
      ids.push({ applied, reward, id: await space.record({ task: `Task ${++serial} ${n}`, exposure_id, reward }) });
    }
    return ids;
  }
  const experiment = async () => {
    const space = workspace({ learning: { holdout_rate: 0.3 }, runtime_safety: { drift: { enabled: false } } });
    await space.teach(SEED);
    return space;
  };
  const effectIn = async (space) => measureEffect(await space.loop());

  test.each([
    ["helps", 0.9, 0.3],
    ["harms", 0.3, 0.9],
    ["too early to tell", 0.6, 0.6],
  ])("is %s at %f against %f, and the interval holds the truth", async (verdict, withIt, without) => {
    const space = await experiment();
    await simulate(space, 200, (applied, draw) => Number(draw < (applied ? withIt : without)));
    const effect = await effectIn(space);
    expect(effect).toMatchObject({ method: "holdout", verdict });
    expect(effect.interval[0]).toBeLessThan(withIt - without);
    expect(effect.interval[1]).toBeGreaterThan(withIt - without);
  });

  test("is the same whatever a partial reviewer approves, rates or quarantines", async () => {
    const space = await experiment();
    const sessions = await simulate(space, 120, (_, draw) => (draw < 0.3 ? undefined : Number(draw < 0.6)));
    const before = await effectIn(space);
    const idsOf = (wanted) => sessions.filter(wanted).map(({ id }) => id);
    await space.approve(idsOf(({ applied, reward }) => applied && reward === undefined));
    await space.approve(
      idsOf(({ applied, reward }) => applied && reward === 0),
      { reward: 1 },
    );
    await space.quarantine(idsOf(({ applied, reward }) => !applied && reward === 1));
    expect(await effectIn(space)).toEqual(before);
    expect(before.left_out).toBe(idsOf(({ reward }) => reward === undefined).length);
  });

  test("without a holdout is labelled before and after, and those sessions never join an experiment", async () => {
    const space = workspace();
    await add(space, all(0.5, 20));
    await space.teach(SEED);
    await simulate(space, 20, () => 1);
    expect(await effectIn(space)).toMatchObject({
      method: "before_after",
      difference: 0.5,
      interval: null,
      summary: expect.stringContaining("not a controlled effect"),
    });
    space.configure({ learning: { holdout_rate: 0.5 } });
    await simulate(space, 10, () => 1);
    const { with_playbook, without_playbook } = await effectIn(space);
    expect(with_playbook.sessions + without_playbook.sessions).toBe(10);
  });

  test("is 0 when every reward is the same, however few there are", () => {
    const trials = new Experiment();
    for (const n of times(12, (n) => n)) trials.add({ rate: 0.2, heldOut: n % 5 === 0, reward: 1 });
    expect(trials.difference).toBe(0);
  });

  test("is not faked by easier tasks that come with a lower holdout rate", () => {
    const [random, test] = [seeded(1), new Experiment()];
    for (const [rate, passes] of [
      [0.5, 0.2],
      [0.1, 0.9],
    ])
      for (let n = 0; n < 2000; n++) test.add({ rate, heldOut: random() < rate, reward: Number(random() < passes) });
    expect(test.served.total / test.served.sessions - test.holdout.total / test.holdout.sessions).toBeGreaterThan(0.25);
    expect([test.verdict, Math.abs(test.difference) < 0.06]).toEqual(["too early to tell", true]);
  });

  test("a session keeps its arm when it asks again, and counts once though a review splits it", async () => {
    const space = hookSpace({ learning: { holdout_rate: 0.5 } });
    await space.teach(SEED);
    const held = await resolvePlaybook({ ...(await space.loop()), random: () => 0 }, { role: "student" });
    const again = await resolvePlaybook(
      { ...(await space.loop()), random: () => 0.9 },
      { role: "student", exposure_id: held.exposure_id },
    );
    expect(again).toMatchObject({ applied: false, exposure_id: held.exposure_id });

    const injected = "hookSpecificOutput" in (await space.hook("SessionStart", "c"));
    const { call } = await connect(CLIENTS[0], space);
    for (const _ of times(12, () => 0)) expect((await call("get_playbook")).applied).toBe(injected);
    await space.follow("c", claudeTurn("c", "One", [bash("npm test", "3 passed")]));
    await space.approve((await space.sessions())[1].id);
    await space.follow("c", claudeTurn("c", "Two", [bash("npm test", "1 failed")]));
    expect((await effectIn(space))[injected ? "with_playbook" : "without_playbook"]).toEqual({
      sessions: 1,
      mean_reward: 0,
    });
  });
});

test("the report has the windows, each playbook's figures and a chart, and users' text stays text in it", async () => {
  const space = workspace();
  await add(space, all(0.5, 30));
  await space.teach("Wrap each <table> | [cell](x) in the grid helper.");
  const { exposure_id, hash } = await space.serve();
  for (const n of times(5, (n) => n)) await space.record({ task: `Later ${n}`, exposure_id, reward: 1 });
  expect(await space.json(["report", "--recent", "5", "--baseline", "20"])).toMatchObject({
    windows: { recent: { sessions: 5, mean_reward: 1 }, baseline: { sessions: 20, mean_reward: 0.5 }, difference: 0.5 },
    by_playbook: [
      { hash: null, sessions: 31, scored: 30, mean_reward: 0.5 },
      { hash, version: 1, mean_reward: 1 },
    ],
    lesson_support: [{ sessions: 1 }],
    marks: [{ kind: "version", number: 1, after: 30 }],
  });
  expect((await space.cli(["report", "--markdown"])).stdout).toMatch(
    /xychart-beta.* v1".*line \[0\.50.*1\.00].*\\<table\\> \\\| \\\[cell/s,
  );
  expect((await space.cli(["report"])).stdout).toMatch(/Trend +▅+.?█\n/);
});
