import { DebriefError } from "../../core/errors.js";
import { gradeOnRequest } from "../../learning/jobs/grading.js";
import type { Handler } from "../action.js";
import { describeGrades } from "../grade-layout.js";
import { describeOutcome, lines, withdrawalLines } from "../layout.js";
import { counting } from "../progress.js";

export const gradeSessions: Handler<{ all?: boolean; grader?: string }> = async (context, ids, { all, grader }) => {
  if (all && ids.length > 0) throw new DebriefError("caller", "Give either the sessions' ids or --all.");
  const loop = await context.loop();
  const sessions = all ? "all" : ids.length > 0 ? ids : undefined;
  const result = await counting("Sessions graded", (onProgress) =>
    gradeOnRequest(loop, { sessions, grader }, onProgress),
  );
  const nothing = all
    ? `There are no sessions to grade under the learning key ${loop.key}.`
    : "No session waits for the grader. Name some, or grade every one with --all.";
  const text = lines(
    result.results.length > 0 ? describeGrades(result) : nothing,
    ...withdrawalLines(result.withdrawn),
    result.learning && describeOutcome(result.learning),
  );
  return { value: result, text, exitCode: result.summary.error > 0 || result.learning?.failed ? 1 : 0 };
};
