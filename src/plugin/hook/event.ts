// What clients send to a hook, and what they take back.
import { DebriefError } from "../../core/errors.js";
import { isObject, type JsonObject, listOf, stringOf, unwrapJson } from "../../core/json.js";
import { clip } from "../../core/text.js";

export interface HookEvent {
  /** `streamed`: one of the steps that Cursor reports. `other`: nothing that Debrief asks for. */
  kind: "start" | "stop" | "end" | "streamed" | "other";
  name: string;
  client: "claude-code" | "codex" | "cursor";
  conversation: string;
  folder: string | undefined;
  transcript: string | null;
  payload: JsonObject;
}

const KINDS: Record<string, HookEvent["kind"]> = {
  SessionStart: "start",
  Stop: "stop",
  SessionEnd: "end",
  sessionStart: "start",
  stop: "stop",
  sessionEnd: "end",
  beforeSubmitPrompt: "streamed",
  afterAgentResponse: "streamed",
  afterShellExecution: "streamed",
  afterFileEdit: "streamed",
  afterMCPExecution: "streamed",
};

export function readEvent(input: string, client: string | undefined): HookEvent {
  const payload = unwrapJson(input.trim());
  if (!isObject(payload) || typeof payload.hook_event_name !== "string")
    throw new DebriefError("caller", "The hook's input was no JSON object with a hook_event_name.");
  const name = payload.hook_event_name;
  const kind = (Object.hasOwn(KINDS, name) && KINDS[name]) || "other";
  const conversation = stringOf(payload.conversation_id) || stringOf(payload.session_id);
  if (kind !== "other" && !/^[^\p{Cc}\p{Cs}]{1,200}$/u.test(conversation))
    throw new DebriefError("caller", `The ${clip(name, 40)} event had no usable session id.`);
  const transcript = stringOf(payload.transcript_path) || null;
  const ofCodex = client === undefined ? /rollout-[^/\\]*$/.test(transcript ?? "") : client === "codex";
  return {
    kind,
    name,
    client: "conversation_id" in payload || /^[a-z]/.test(name) ? "cursor" : ofCodex ? "codex" : "claude-code",
    conversation,
    folder: stringOf(listOf(payload.workspace_roots)[0]) || stringOf(payload.cwd) || undefined,
    transcript,
    payload,
  };
}

export interface Reply {
  /** For the model. */
  context?: string | undefined;
  /** For the person. Cursor has no way to show it. */
  notice?: string | undefined;
}

/** Codex refuses a field that it does not know, and Cursor holds back a prompt unless it is told to continue. */
export function formatReply({ client, name }: HookEvent, { context, notice }: Reply): string {
  const reply =
    client === "cursor"
      ? { additional_context: context || undefined, continue: name === "beforeSubmitPrompt" || undefined }
      : {
          hookSpecificOutput: context ? { hookEventName: name, additionalContext: context } : undefined,
          systemMessage: notice,
        };
  return JSON.stringify(reply);
}
