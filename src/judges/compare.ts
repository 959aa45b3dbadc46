import type * as z from "zod";
import type { JsonObject } from "../core/json.js";
import type { CallOptions, ModelUsage } from "./calls.js";
import { failed, type Grade } from "./grade.js";
import type { Graders } from "./graders.js";
import type { responsePair, Side } from "./pair.js";
import { readRow } from "./read-row.js";
import type { Metered } from "./result.js";
import { Run } from "./run.js";
import { asText, sampleOf } from "./sample.js";
import { totalUsage } from "./summary.js";

/** Its score is that of `a`: 1 for a win, 0.5 for a tie and 0 for a loss. */
export type Comparison = Grade & { grader: string; winner: Side | null; usage?: ModelUsage };

type Pair = z.output<typeof responsePair> & { messages?: unknown; metadata?: JsonObject };

function byScores(a: Metered, b: Metered): Metered {
  const shared = { details: { a, b }, ...((a.usage || b.usage) && { usage: totalUsage([a, b]) }) };
  if (a.score !== null && b.score !== null) {
    const reason = `a scores ${a.score}: ${a.reason} b scores ${b.score}: ${b.reason}`;
    return { status: "scored", score: (Math.sign(a.score - b.score) + 1) / 2, reason, ...shared };
  }
  const [name, { status, reason }] =
    a.status === "error" || (b.status !== "error" && a.score === null) ? ["a", a] : ["b", b];
  return {
    status: status === "error" ? status : "not_applicable",
    score: null,
    reason: `Response ${name}: ${reason}`,
    ...shared,
  };
}

async function gradePair(run: Run, pair: Pair): Promise<Metered> {
  const { response_a, response_b, criteria, grader: name, params, ...shared } = pair;
  const grader = await run.graders.get(name, criteria === undefined ? params : { ...params, criteria });
  const grade = (fields: JsonObject): Promise<Metered> =>
    run.gradeSample(grader, sampleOf(readRow({ ...shared, ...fields })));
  if (!grader.pairwise)
    return byScores(...(await Promise.all([grade({ response: response_a }), grade({ response: response_b })])));
  // The place of the reference is taken by the other response, so a true reference goes with the documents.
  const reference = asText(shared.reference_response);
  const context = [shared.context ?? [], reference === undefined ? [] : `A reference answer:\n${reference}`].flat();
  return grade({ response: response_a, reference_response: response_b, context });
}

export async function compareInRun(run: Run, pair: Pair): Promise<Comparison> {
  const grade = await gradePair(run, pair).catch(failed);
  const winner = grade.score === null ? null : grade.score > 0.5 ? "a" : grade.score < 0.5 ? "b" : "tie";
  return { grader: pair.grader, winner, ...grade };
}

export function compareResponses(graders: Graders, pair: Pair, options: CallOptions): Promise<Comparison> {
  return compareInRun(new Run(graders, options), pair);
}
