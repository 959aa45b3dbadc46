import * as z from "zod";
import { proposeLessons as propose } from "../../learning/review/propose.js";
import { requestedEdit } from "../../learning/synthesize/edits.js";
import { ADDS, defineTool } from "../tool.js";
import { outcome, tellOutcome } from "./learn.js";

export const proposeLessons = defineTool({
  name: "propose_lessons",
  description:
    "Proposes edits to the playbook, in answer to the brief from learn. They take effect only when a person promotes them.",
  input: z.object({ lessons: z.array(requestedEdit).max(100) }),
  output: outcome,
  annotations: ADDS,
  run: ({ lessons }, loop) => propose(loop, lessons),
  tell: tellOutcome,
});
