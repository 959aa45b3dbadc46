// Puts a question to the person, past the agent.
import { CLIENT_CAPABILITIES_META_KEY, inputRequired, inputResponse } from "@modelcontextprotocol/server";
import type * as z from "zod";
import { sha256 } from "../core/hash.js";
import { type JsonObject, objectOf } from "../core/json.js";
import { type Call, Question } from "./tool.js";

export function canAskPerson({ server, context }: Call): boolean {
  const capabilities =
    objectOf(context.mcpReq.envelope)[CLIENT_CAPABILITIES_META_KEY] ?? server.server.getClientCapabilities();
  const { elicitation } = objectOf(capabilities);
  // A client that names no mode takes forms.
  return elicitation !== undefined && ("form" in objectOf(elicitation) || !("url" in objectOf(elicitation)));
}

/**
 * What the person filled in, which is nothing if they declined; or the question, if they have not yet answered this very
 * one. `about` is whatever else must not have changed since it was put.
 */
export function askPerson(
  { context }: Call,
  message: string,
  requestedSchema: z.ZodObject,
  about: unknown,
): JsonObject | Question {
  const state = sha256(`${JSON.stringify(about)} ${message}`);
  const answer = inputResponse(context.mcpReq.inputResponses, "review");
  if (answer.kind === "elicit" && context.mcpReq.requestState() === state)
    return answer.action === "accept" ? objectOf(answer.content) : {};
  return new Question(
    inputRequired({
      requestState: state,
      inputRequests: { review: inputRequired.elicit({ message, requestedSchema }) },
    }),
  );
}
