import { evidenceForAgent, evidencePage, pageRequest } from "../../learning/synthesize/suggest/pages.js";
import { ADDS, defineTool } from "../tool.js";

export const suggest = defineTool({
  name: "suggest",
  description:
    "What the person said, and what kept failing, in this project's new sessions. Read every page, then call propose_lessons.",
  input: pageRequest,
  output: evidencePage,
  annotations: ADDS,
  run: (request, loop) => evidenceForAgent(loop, request),
  tell: ({ text }) => text,
});
