import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import * as library from "../dist/index.js";
import { inProject, workspace } from "./support/workspace.js";

async function open() {
  const { home, cwd } = workspace();
  const debrief = await library.openDebrief({
    home,
    cwd,
    key: "support",
    config: { learning: { injection_mode: "suffix" } },
  });
  onTestFinished(() => debrief.close());
  return debrief;
}

test("the library's types refer to no package that a user lacks", () => {
  const files = new Set([inProject("dist/types/index.d.ts")]);
  const packages = new Set();
  for (const file of files) {
    for (const [, specifier] of readFileSync(file, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)) {
      if (specifier.startsWith(".")) files.add(join(file, "..", specifier.replace(/js$/, "d.ts")));
      else packages.add(specifier.split("/")[0]);
    }
  }
  expect([...packages]).toEqual(["zod"]);
});

test("the library exports little", () =>
  expect(Object.keys(library).sort()).toEqual(["DebriefError", "openDebrief", "rewardHandler"]));

test("suggestions are listed, accepted in other words, and rejected, while their sessions stay pending", async () => {
  const debrief = await open();
  await debrief.recordSession({ task: "Rebook", lessons: ["Quote the change fee before rebooking."] });
  await debrief.recordSession({ task: "Refund", lessons: ["Refund to the original card, never as a voucher."] });
  const { suggestions } = await debrief.suggest();
  const idOf = (word) => suggestions.find(({ text }) => text.includes(word)).id;
  expect((await debrief.getPlaybook()).hash).toBeNull();

  await debrief.acceptLessons([idOf("fee")], { text: "Name the change fee first." });
  await debrief.rejectLessons([idOf("voucher")]);
  expect((await debrief.getPlaybook()).text).toMatch(/Guidance:\n- Name the change fee first\.\n<\//);
  expect((await debrief.listLessons()).suggestions).toEqual([]);
  expect((await debrief.listSessions({ status: "pending" })).sessions).toHaveLength(2);
});

test("in suffix mode the base prompt stays the same and carries the cache breakpoint", async () => {
  const debrief = await open();
  const base = "You are a support agent.\r\n ";
  const cached = { type: "text", text: base, cache_control: { type: "ephemeral" } };
  expect((await debrief.inject(base)).anthropic.system).toEqual([cached]);

  const { id } = await debrief.recordSession({ task: "T", lessons: ["Quote the fee before booking."] });
  await debrief.approveSessions([id], { reviewer: "the night shift" });
  const { text } = await debrief.getPlaybook();
  const suffix = await debrief.inject(base);
  expect(suffix.anthropic.system).toEqual([cached, { type: "text", text }]);
  expect(suffix.openai.messages).toEqual([{ role: "system", content: `${base}\n\n${text}` }]);
  expect((await debrief.inject(base, { mode: "prefix" })).anthropic.system).toEqual([{ type: "text", text }, cached]);
  expect((await debrief.inject("")).anthropic.system).toEqual([{ type: "text", text }]);

  await debrief.quarantineSessions([id]);
  expect(await debrief.inject(base)).toMatchObject({ prompt: base, applied: false });
});

test("bad input is a DebriefError that says whose fault it is", async () => {
  const debrief = await open();
  const error = await debrief.recordSession({ task: "T", reward: Number.NaN }).catch((thrown) => thrown);
  await expect(debrief.approveSessions("abcd")).rejects.toThrow("expected array");
  expect(error).toBeInstanceOf(library.DebriefError);
  expect(error).toMatchObject({ fault: "caller", message: expect.stringContaining("not NaN") });
});

test("plain functions grade alone, in combinations and as the reward, and the log keeps both kinds of sample", async () => {
  const { home, cwd } = workspace();
  const brief = async ({ response }) => ({ score: response.length < 5, reason: "By length." });
  const debrief = await library.openDebrief({
    home,
    cwd,
    graders: { brief },
    config: { learning: { reward_grader: "brief" } },
  });
  onTestFinished(() => debrief.close());

  await debrief.grade(
    { prompt: "Q", response: "no" },
    { grader: "combined", params: { graders: ["brief", "json_valid"] } },
  );
  await debrief.grade([{ response: "1" }, { response: "{" }], { grader: ({ response }) => JSON.parse(response) });
  expect(debrief.gradeLog({ clear: true })).toMatchObject({
    count: 2,
    mean: 0.75,
    deviation: 0.25,
    min: 0.5,
    max: 1,
    scored_samples: [{ prompt: "Q", response: "no", score: 0.5 }, { score: 1 }],
    failed_samples: [{ response: "{", score: null }],
  });
  expect(debrief.gradeLog()).toMatchObject({ count: 0, mean: null, scored_samples: [] });
  expect((await debrief.compareResponses({ response_a: "a", response_b: "longer", grader: "brief" })).winner).toBe("a");
  expect((await debrief.listGraders())[0].name).toBe("brief");

  const { id } = await debrief.recordSession({ task: "T", final_answer: "Done" });
  await vi.waitFor(
    async () => expect(await debrief.getSession(id)).toMatchObject({ reward: 1, reward_source: "grader" }),
    10_000,
  );
});

test("references are indexed, verified in any form and reported", async () => {
  const debrief = await open();
  expect((await debrief.indexReferences([inProject("examples/library.bib")])).added).toBe(2);
  const listed = [
    "K. He, X. Zhang, S. Ren, and J. Sun, “Deep residual learning for image recognition,” in CVPR, 2016.",
    { DOI: "10.1109/CVPR.2016.90" },
  ];
  expect((await debrief.verifyReferences(listed, { offline: true })).summary.verified).toBe(2);
  const report = await debrief.verifyReferences({ path: inProject("examples/references.bib") }, { offline: true });
  expect(debrief.referenceReport(report)).toContain("## Suspect");
});
