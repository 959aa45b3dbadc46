import { expect, test } from "vitest";
import { chanceOfLead } from "../../src/core/statistics.js";
import { assistant, bad, call, edit, failing, good, shell, times, user } from "../support/sessions.js";
import { workspace } from "../support/workspace.js";

async function mined(...sessions) {
  const space = workspace();
  await space.approveAll(sessions.flat());
  return space.texts();
}

test("the project's commands are learned with what they run, and everyday ones are not", async () => {
  const work = () =>
    good(
      shell("git status && ls"),
      edit(),
      shell("npm run lint 2>&1 | tail", "> app@1.0.0 lint\n> eslint ."),
      shell("cd api && uv run pytest -q"),
    );
  expect(await mined(times(2, work), good(shell("cargo build")))).toEqual([
    "Lint with `npm run lint`, which runs `eslint .`.",
    "Run the tests with `cd api && uv run pytest -q`.",
    "After your last edit, run `npm run lint`, then `cd api && uv run pytest -q`.",
  ]);
});

test("what differs from task to task becomes a placeholder", async () => {
  expect(await mined(times(3, (index) => good(shell(`go test ./pkg${index} -run TestCase${index}`))))).toEqual([
    "Run selected tests with `go test <path> -run <name>`.",
  ]);
});

test("what only failed sessions did is not learned", async () => {
  expect(
    await mined(
      times(3, () => bad(shell("make test"))),
      good(shell("make test")),
    ),
  ).toEqual([]);
});

test.each([
  [
    "another command",
    [failing("npm test", "npm error Missing script: test"), shell("make test")],
    'If `npm test` fails with "Missing script: test", use `make test` instead.',
  ],
  [
    "a flag",
    [failing("terraform plan", "Error: state is locked"), shell("terraform plan -lock=false")],
    'If `terraform plan` fails with "state is locked", run it with `-lock=false`.',
  ],
  [
    "a variable",
    [failing("pytest", "No module named app"), shell("PYTHONPATH=src pytest")],
    'If `pytest` fails with "No module named app", run it with `PYTHONPATH=src`.',
  ],
  [
    "a service",
    [failing("make test", "Error: connection refused at 10.0.0.7:6379"), shell("make redis"), shell("make test")],
    'If `make test` fails with "connection refused at …", run `make redis` first.',
  ],
  [
    "a step between",
    [failing("go build", "missing go.sum entry"), shell("go mod tidy"), shell("go build")],
    'If `go build` fails with "missing go.sum entry", run `go mod tidy` first.',
  ],
])("an error that %s got past twice is learned, and not after once", async (_name, steps, lesson) => {
  expect(await mined(times(2, () => good(...steps)))).toContain(lesson);
  expect(await mined(good(...steps))).toEqual([]);
});

test("a failure that an edit put right is no pitfall, but a lint rule broken twice is", async () => {
  const work = () =>
    good(
      failing("make lint", "a.go:1:2: error is not checked (errcheck)"),
      edit(),
      shell("make fmt"),
      shell("make lint"),
    );
  expect((await mined(times(2, work))).filter((text) => /fails|rejects/.test(text))).toEqual([
    "The linter often rejects new code for `errcheck`. Meet that rule as you write.",
  ]);
});

test("a step that failed runs skip is learned, and one that every run takes is not", async () => {
  const [greet, check, ship] = [call("get_weather", {}), call("check_stock", {}), call("ship_parcel", {})];
  const space = workspace();
  const ids = await space.approveAll([
    ...times(3, () => good(greet, check, ship)),
    ...times(2, () => bad(greet, ship)),
  ]);
  expect((await space.show()).lessons).toMatchObject([
    {
      text: "Before `ship_parcel`, call `check_stock`. Failed runs skipped it.",
      evidence: "done in 3 of 3 successful runs, and 0 of 2 failed ones",
      sessions: ids.slice(0, 3),
    },
  ]);
  expect(await space.texts("teacher")).toEqual(["Check that `check_stock` came before `ship_parcel`."]);

  space.configure({ learning: { update_enabled: false } });
  await space.delete(ids.slice(3));
  expect(await space.texts()).toEqual([]);
});

test("where ids come from is learned, without the ids", async () => {
  const found = (n) =>
    good(
      call("get_member", {}, { loans: [`L${n}01`, `L${n}02`] }),
      call("get_loan", { loan_id: `L${n}01` }),
      call("get_loan", { loan_id: `L${n}02` }),
      call("renew_loan", { loan_id: `L${n}02` }),
    );
  const told = (n) => good(user(`It is L${n}99`), call("get_loan", { loan_id: `L${n}99` }));
  expect(await mined(times(2, found), times(2, told))).toEqual([
    "Before `renew_loan`, read the record with `get_loan`, using the same `loan_id`.",
    "If the user does not know the `loan_id`, find it yourself under `loans` in the result of `get_member`, and try each one with `get_loan` until you have the right one.",
  ]);
});

test("a tool's error is learned with the change that got past it", async () => {
  const work = (n) =>
    good(
      call("book_room", { room: `R${n}0`, size: "small" }, `Error: room R${n}0 holds only ${n + 2}`),
      call("book_room", { room: `R${n}0`, size: "large" }),
    );
  expect(await mined(times(2, work))).toEqual([
    'If `book_room` fails with "room … holds only …", try again with `size: "large"`.',
  ]);
});

test("an action that only the failed runs of a task took is warned against, once two tasks show it", async () => {
  const trials = (task_id) => [
    { ...good(assistant("I cannot.")), task_id },
    { ...bad(call("issue_refund", {})), task_id },
  ];
  expect(await mined(trials("a"))).toEqual([]);
  expect(await mined(trials("a"), trials("b"))).toEqual([expect.stringMatching(/^Call `issue_refund` only after/)]);
});

test("asking first is learned when successful runs do it", async () => {
  expect(await mined(times(2, () => good(assistant("Shall I?"), user("Yes"), call("close_account", {}))))).toEqual([
    expect.stringMatching(/^Before `close_account`, say what/),
  ]);
  expect(await mined(times(2, () => good(call("close_account", {}))))).toEqual([]);
});

test("more support changes a lesson's evidence and not the hash", async () => {
  const space = workspace();
  await space.approveAll(times(2, () => good(shell("make test"))));
  const { hash } = await space.show();
  await space.approveAll([good(shell("make test"))]);
  expect(await space.show()).toMatchObject({
    hash,
    version: 1,
    lessons: [{ evidence: "worked in 3 successful sessions" }],
  });
});

test("Fisher's test gives the tea-tasting figures", () => {
  expect(chanceOfLead({ hits: 4, of: 4 }, { hits: 0, of: 4 })).toBeCloseTo(1 / 70, 10);
  expect(chanceOfLead({ hits: 3, of: 4 }, { hits: 1, of: 4 })).toBeCloseTo(17 / 70, 10);
});

test("forcing past a safeguard is not learned as a remedy", async () => {
  const work = () => good(failing("git push", "error: failed to push some refs"), shell("git push --force"));
  expect(await mined(times(3, work))).toEqual([]);
});

test("a command keeps the environment that it needs, and goes when later sessions find it gone", async () => {
  const line = "cd api && source .venv/bin/activate && pytest -q";
  const later = () => good(failing("npm test", "Missing script: test"), edit(), shell(line));
  expect(
    await mined(
      times(4, () => good(shell("npm test"))),
      times(2, later),
    ),
  ).toEqual([
    `Run the tests with \`${line}\`.`,
    'Do not count on `npm test` here: it fails with "Missing script: test".',
  ]);
});

const inShop = (...steps) => ({ ...good(...steps), cwd: "/work/shop" });

test.each([
  ["mix test --only slow@ -- tag@", "Run selected tests with `mix test --only <name> -- <name>`."],
  ["npx tsc -p pkg@/tsconfig.json --noEmit", "Type-check with `npx tsc -p <path> --noEmit`."],
  ["go build -o out/bin@ ./cmd/shop", "Build with `go build -o <path> ./cmd/shop`."],
  ["npx eslint --format=style@ src/cart/total.ts src/a@.ts", "Lint with `npx eslint --format=<value> <path>`."],
  ["mypy src/cart/", "Type-check with `mypy <path>`."],
  ["cd /work/shop/site && yarn build", "Build with `cd site && yarn build`."],
])("%j is taught with its order, its values and its folder", async (line, lesson) => {
  expect(await mined(times(2, (n) => inShop(shell(line.replaceAll("@", n)))))).toEqual([lesson]);
});

test.each([
  ["make lint 2>/dev/null || true", ""],
  ["make lint | tail", "Error: unknown option"],
  ['cd "$APP" && make lint', ""],
])("%j has not been seen to work, and is not taught", async (line, output) => {
  expect(await mined(times(2, () => inShop(shell(line, output))))).toEqual([]);
});

test("a command gives way to the one that took over from it", async () => {
  const running = (line) => () => good(shell(line));
  expect(await mined(times(4, running("yarn test")), times(2, running("bun test")))).toEqual([
    "Run the tests with `bun test`.",
  ]);
  const moved = () =>
    good(failing("make build -C old/", "make: old/: No such file or directory"), shell("make build -C new/"));
  expect((await mined(times(4, running("make build -C old/")), times(2, moved)))[0]).toBe(
    "Build with `make build -C new/`.",
  );
});

test.each([
  [
    (n) => [failing(`git add r/[p${n}].ts`, `zsh: no matches found: r/[p${n}].ts`), shell(`git add 'r/[p${n}].ts'`)],
    'If `git add` fails with "no matches found: …", quote paths that contain brackets or wildcards.',
  ],
  [
    (n) => [failing("pytest", "sh: 1: pytest: not found"), shell(`poetry run ${n ? "python -m " : ""}pytest`)],
    'If `pytest` fails with "pytest: not found", run it through `poetry run`.',
  ],
  [
    () => [failing("cargo check", "error: could not find `Cargo.toml`"), shell("cd /work/shop/core && cargo check")],
    "If `cargo check` fails with \"could not find 'Cargo.toml'\", run it from `core`.",
  ],
])("a remedy is recognised however the retry is spelt", async (steps, lesson) => {
  expect(await mined(times(2, (n) => inShop(...steps(n))))).toContain(lesson);
});

test("neither a narrower check nor a step that failed runs happened to skip is advice", async () => {
  const narrower = (n) => good(failing("make lint", "cannot pass: 2 problems"), shell(`ruff check app/f${n}.py`));
  const [pulled, unlucky] = [
    () => good(shell("git pull"), shell("make test")),
    () => bad(failing("make test", "1 failed")),
  ];
  const lessons = await mined(times(2, narrower), times(3, pulled), times(3, unlucky));
  expect(lessons.filter((text) => /^(?:If|Before)|ruff/.test(text))).toEqual([]);
});
