import { CLIENT_CAPABILITIES_META_KEY, inputRequired, inputResponse } from "@modelcontextprotocol/server";
import * as z from "zod";
import { DebriefError } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { objectOf } from "../../core/json.js";
import { AGENT_REVIEWER, reviewStatus, rewardEvidence } from "../../core/session.js";
import { capitalised, clip, visible } from "../../core/text.js";
import { currentUser } from "../../debrief.js";
import { reviewRemarks, reviewSessions } from "../../learning/review/review.js";
import { getSession, type SessionDetail } from "../../learning/sessions.js";
import { adviceOf } from "../../learning/synthesize/preview.js";
import { type Call, defineTool, leavingToWorker, Question } from "../tool.js";

const request = z.object({
  id: z.string(),
  decision: z.enum(["approve", "quarantine"]).default("approve"),
  ...reviewRemarks.shape,
});
type Request = z.output<typeof request>;

function canAskPerson({ server, context }: Call): boolean {
  const capabilities =
    objectOf(context.mcpReq.envelope)[CLIENT_CAPABILITIES_META_KEY] ?? server.server.getClientCapabilities();
  const { elicitation } = objectOf(capabilities);
  // A client that names no mode takes forms.
  return elicitation !== undefined && ("form" in objectOf(elicitation) || !("url" in objectOf(elicitation)));
}

/** Everything that the agent chose, and every sentence that would be learned, is put before the person. */
function questionAbout(session: SessionDetail, { decision, reward, note }: Request): string {
  const evidence = rewardEvidence(session);
  const current =
    session.reward === null
      ? `none${decision === "approve" ? " (approving rates it 1)" : ""}`
      : `${session.reward}. ${evidence}`;
  const advice = decision === "approve" ? adviceOf(session, note) : [];
  const lines = [
    `${capitalised(decision)} session ${session.id} of ${session.learning_key}?`,
    `Task: ${clip(session.task, 300)}`,
    `Reward: ${reward === undefined ? current : `${reward}, as the agent asks. It was ${current}`}`,
    ...(session.awaits_grade && reward === undefined
      ? ["The reward grader has yet to score it, and its score will count."]
      : []),
    ...(note ? [`Note, as the agent wrote it: ${clip(note, 300)}`] : []),
    ...advice.map((text) => `Would teach: ${text}`),
  ];
  return visible(lines.join("\n"));
}

/** The person's answer, or the question if they have not yet answered this very one. */
function askPerson({ context }: Call, message: string, events: number): boolean | Question {
  const state = sha256(`${events} ${message}`);
  const answer = inputResponse(context.mcpReq.inputResponses, "review");
  if (answer.kind === "elicit" && context.mcpReq.requestState() === state)
    return answer.action === "accept" && answer.content?.confirm === true;
  const requestedSchema = z.object({ confirm: z.boolean().describe("Go ahead") });
  return new Question(
    inputRequired({
      requestState: state,
      inputRequests: { review: inputRequired.elicit({ message, requestedSchema }) },
    }),
  );
}

export const reviewSession = defineTool({
  name: "review_session",
  description:
    "Asks the person to approve a session, which then teaches the playbook, or to quarantine it, which withdraws what it taught. The person decides, not you.",
  input: request,
  output: z.object({
    id: z.string(),
    review_status: reviewStatus,
    reward: z.number().nullable(),
    reviewed: z.boolean(),
    changed: z.boolean(),
    reason: z.string(),
  }),
  annotations: { openWorldHint: false },
  async run(asked, loop, call) {
    const { caller } = call;
    if (caller?.role === "agent")
      throw new DebriefError("caller", "An agent's token cannot review. A person does that on the review page.");
    const session = await getSession(loop, asked.id);
    const asksPerson = canAskPerson(call);
    if (asksPerson) {
      const answer = askPerson(call, questionAbout(session, asked), session.events.length);
      if (answer instanceof Question) return answer;
      if (!answer)
        return {
          ...session,
          reviewed: false,
          changed: false,
          reason: "The person did not confirm, so nothing changed.",
        };
    } else if (!caller && !loop.config.runtime_safety.review.agent_may_approve) {
      throw new DebriefError(
        "caller",
        `Only a person may review, and this client cannot ask them. Tell them to run: debrief sessions ${asked.decision} ${session.id}`,
      );
    }
    const reviewer = caller?.name ?? (asksPerson ? `${currentUser()} (asked over MCP)` : AGENT_REVIEWER);
    const { learning, withdrawn } = await reviewSessions(leavingToWorker(call, loop), {
      ...asked,
      sessions: { ids: [session.id] },
      reviewer,
    });
    const reason = [
      withdrawn.length > 0 && `Withdrawn: ${withdrawn.map(({ text }) => text).join(" ")}`,
      learning[0]?.reason,
    ]
      .filter(Boolean)
      .join("\n");
    return {
      ...(await getSession(loop, session.id)),
      reviewed: true,
      changed: withdrawn.length > 0 || learning[0]?.changed === true,
      reason,
    };
  },
  tell: ({ id, review_status, reason }) => `Session ${id} is ${review_status}. ${reason}`,
});
