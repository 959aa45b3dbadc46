import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { pruneTranscripts } from "../../src/learning/jobs/retention.js";
import { TABLES } from "../../src/storage/copy.js";
import { FORMAT } from "../../src/storage/migrations.js";
import { openPostgres } from "../../src/storage/postgres.js";
import { openSqlite } from "../../src/storage/sqlite.js";
import { takeReplay } from "../../src/training/replay.js";
import { claudeTurn, hookSpace } from "../support/hooks.js";
import { times } from "../support/sessions.js";
import { CLI, EXAMPLES, freshDatabase, jsonl, POSTGRES, runNode, tempFolder, workspace } from "../support/workspace.js";

const newStore = () => (POSTGRES ? freshDatabase() : join(tempFolder(), "store.db"));
const open = POSTGRES ? openPostgres : openSqlite;
const everything = (db) => Promise.all(TABLES.map(({ name, key }) => db.all(`SELECT * FROM ${name} ORDER BY ${key}`)));

test("an older store is migrated with its data, or not at all", async () => {
  const location = newStore();
  const first = await open(location);
  await first.run("INSERT INTO model_usage VALUES ('2026-01-01', 5)");
  await first.close();
  const addColumn = "ALTER TABLE model_usage ADD COLUMN calls INTEGER DEFAULT 1";
  await expect(open(location, { ...FORMAT, migrations: [...FORMAT.migrations, addColumn, "NOT SQL"] })).rejects.toThrow(
    "syntax",
  );
  const second = await open(location, { ...FORMAT, migrations: [...FORMAT.migrations, addColumn] });
  expect(await second.all("SELECT * FROM model_usage")).toEqual([{ day: "2026-01-01", tokens: 5, calls: 1 }]);
  await second.close();
});

test("a failed transaction takes nothing of another caller's with it", async () => {
  const db = await open(newStore());
  onTestFinished(db.close);
  const failed = db.transaction(null, async (queries) => {
    await queries.run("INSERT INTO model_usage VALUES ('a', 1)");
    throw new Error("stop");
  });
  await Promise.allSettled([failed, db.run("INSERT INTO model_usage VALUES ('b', 1)")]);
  expect(await db.all("SELECT day FROM model_usage")).toEqual([{ day: "b" }]);
});

test("transactions of one key take turns, across connections", async () => {
  const location = newStore();
  const stores = await Promise.all(times(3, () => open(location)));
  onTestFinished(() => Promise.all(stores.map((db) => db.close())));
  await stores[0].run("INSERT INTO model_usage VALUES ('a', 0)");
  const addOne = async (db) =>
    db.run("UPDATE model_usage SET tokens = ?", [(await db.get("SELECT tokens FROM model_usage")).tokens + 1]);
  await Promise.all(times(60, (n) => stores[n % 3].transaction("key", addOne)));
  expect(await stores[0].get("SELECT tokens FROM model_usage")).toEqual({ tokens: 60 });
});

test("processes that start together on a new store lose and double nothing", async () => {
  const space = workspace();
  const shared = times(50, (index) => ({ task: `Shared ${index}` }));
  const results = await Promise.all(
    times(5, async (worker) => {
      const own = { task: `Own ${worker}`, lessons: [`Restart worker ${worker} after deploying.`] };
      const { imported } = await space.json(["import", space.write(`${worker}.jsonl`, jsonl([...shared, own]))]);
      return { imported, code: (await space.cli(["sessions", "approve", "--all"])).code };
    }),
  );
  expect(results.reduce((sum, { imported }) => sum + imported, 0)).toBe(55);
  expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 0, 0]);
  expect(await space.texts()).toHaveLength(5);
});

test("a backup, copied into an empty store, is the same store and goes on working", async () => {
  const space = workspace();
  await space.cli(["import", EXAMPLES]);
  await space.cli(["sessions", "approve", "--all"]);
  await space.serve();
  await space.record({ task: "Long", messages: times(300, (n) => ({ role: "user", content: `Line ${n}` })) });
  await takeReplay(await space.loop(), 2, {});
  expect(TABLES).toHaveLength(FORMAT.schema.match(/^CREATE TABLE/gm).length);
  expect((await space.json(["store", "backup", "backup.db"])).rows.trajectory_events).toBeGreaterThan(256);
  expect(readdirSync(space.cwd)).toEqual(["backup.db"]);

  const target = newStore();
  const restored = workspace(undefined, { DEBRIEF_DATABASE_URL: target });
  expect((await space.cli(["store", "copy", target, "--from", "backup.db"])).code).toBe(0);
  expect(await everything((await restored.loop()).db)).toEqual(await everything((await space.loop()).db));
  await restored.teach("Pin the base image in every build.");
  expect(await restored.texts()).toHaveLength(1);
  for (const args of [
    ["copy", target],
    ["backup", "backup.db"],
  ])
    expect(await space.cli(["store", ...args])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/not empty|already there/),
    });
  expect((await space.cli(["store", "copy", "new.db", "--from", "typo.db"])).code).toBe(2);
  for (const [args, cause] of [
    [["copy", "new.db", "--from", space.write("empty.db", "")], "not a Debrief store"],
    [["copy", "app:swordfish@127.0.0.1:1/team"], "Put postgres:// before it"],
    [["backup", "postgres://127.0.0.1:1/team"], "A backup is a file"],
  ])
    expect(await space.cli(["store", ...args])).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
  expect([readdirSync(space.cwd).sort(), statSync(join(space.cwd, "empty.db")).size]).toEqual([
    ["backup.db", "empty.db"],
    0,
  ]);
  const { stdout } = await runNode([CLI, "sessions", "list", "--json"], {
    cwd: space.cwd,
    env: { ...space.env, DEBRIEF_DATABASE_URL: "backup.db" },
  });
  expect(JSON.parse(stdout)).toEqual(await space.json(["sessions", "list"]));
});

test("pruning removes old transcripts, and every lesson keeps its sessions and can still be withdrawn", async () => {
  const space = workspace();
  await space.cli(["import", EXAMPLES]);
  const { ids } = await space.json(["sessions", "approve", "--all"]);
  const before = await space.show();
  expect(before.lessons.map(({ origin }) => origin)).toContain("mined");
  expect((await space.json(["sessions", "prune", "--older-than", "1"])).sessions).toBe(0);
  expect((await space.json(["sessions", "prune", "--older-than", "0"])).sessions).toBe(6);
  await space.cli(["learn"]);
  expect(await space.show()).toEqual(before);
  expect(await space.json(["sessions", "show", ids[0]])).toMatchObject({
    pruned: true,
    events: [],
    review_status: "approved",
  });
  expect((await space.json(["import", EXAMPLES])).imported).toBe(0);
  await space.quarantine(ids);
  expect(await space.texts()).toEqual([]);
  await space.cli(["sessions", "approve", ...ids]);
  await space.cli(["playbook", "rollback", String(before.version)]);
  expect((await space.show()).text).toBe(before.text);
});

test("when pruning is why nothing is learned, it says so", async () => {
  const space = workspace();
  const id = await space.record({ task: "Fix it", messages: [{ role: "user", content: "Fix it" }] });
  await pruneTranscripts(await space.loop(), 0);
  expect((await space.cli(["sessions", "approve", id])).stdout).toContain("were pruned");
});

test("a conversation that goes on after pruning becomes a new session, by hook or by import", async () => {
  const space = hookSpace();
  const [first, second] = [claudeTurn("i", "One"), claudeTurn("i", "Two")];
  const importing = (...turns) => space.json(["import", space.write("i.jsonl", jsonl(turns.flat()))]);
  await space.follow("c", claudeTurn("c", "One"));
  await importing(first);
  expect(await pruneTranscripts(await space.loop(), 0)).toBe(2);
  expect(await importing(first)).toMatchObject({ imported: 0, duplicates: 1 });
  await space.follow("c", claudeTurn("c", "Two"));
  await importing(first, second);
  expect((await space.sessions()).map(({ task, events }) => [task, events.length])).toEqual([
    ["One", 0],
    ["One", 0],
    ["Two", 2],
    ["Two", 2],
  ]);
});
