import * as z from "zod";
import { proposeLessons as propose } from "../../learning/review/propose.js";
import { requestedEdit } from "../../learning/synthesize/edits.js";
import { ADDS, defineTool } from "../tool.js";
import { outcome, tellOutcome } from "./learn.js";

export const proposeLessons = defineTool({
  name: "propose_lessons",
  description:
    "Proposes lessons, in answer to suggest or to the brief from learn. None is served until a person accepts it.",
  input: z.object({ lessons: z.array(requestedEdit).max(100) }),
  output: outcome.extend({ suggested: z.array(z.object({ id: z.string(), text: z.string() })) }),
  annotations: ADDS,
  run: ({ lessons }, loop) => propose(loop, lessons),
  tell: (result) => [tellOutcome(result), ...result.suggested.map(({ id, text }) => `${id}: ${text}`)].join("\n"),
});
