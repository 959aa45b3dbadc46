// Calls of the tools that an agent was given for its job, as opposed to those that every coding agent has.
import { eachLeaf, unwrapJson } from "../../core/json.js";
import type { SessionEvent } from "../../core/session.js";
import { isCodingTool } from "../../transcripts/tools.js";
import type { JudgedStep } from "./shell/outcome.js";

/** An argument that identifies something. */
export interface Identifier {
  field: string;
  value: string;
  /** The user, or the field of an earlier result. Undefined if it came from neither. */
  source?: "user" | { tool: string; field: string } | undefined;
}

export interface ToolUse {
  name: string;
  /** It may change something, as opposed to looking something up. */
  acts: boolean;
  worked: boolean;
  /** The user's last words before it were a yes. */
  agreed: boolean;
  ids: Identifier[];
}

const LOOKS =
  /^(?:get|list|search|find|read|fetch|look|lookup|query|check|view|show|describe|retrieve|resolve|calculate|compute|verify|validate|inspect|count|status|preview)$/;
/** A scratchpad, and Debrief's own tools, whose use teaches nothing about the job. */
const NOT_THE_JOB = /^think|debrief|(?:get_playbook|record_session)$/i;
const ID_FIELD = /(?:^|_)(?:ids?|number|code|sku|ref)$|[a-z](?:Ids?|Number)$/;
const AGREES = /\b(?:yes|yeah|yep|confirm(?:ed)?|go ahead|proceed|please do|do it|sounds good)\b/i;

export function looksUp(tool: string): boolean {
  const words = tool.replace(/^mcp__.*__/, "").split(/[_.-]|(?<=[a-z])(?=[A-Z])/);
  return [words[0], words.at(-1)].some(
    (word, at) =>
      LOOKS.test(word?.toLowerCase() ?? "") &&
      !(at === 1 && /^(?:set|update|create|add|delete|remove|change)/.test(words[0] ?? "")),
  );
}

export const toolSteps = (steps: readonly JudgedStep[]): JudgedStep[] =>
  steps.filter(
    ({ call, result }) => !isCodingTool(call) && !NOT_THE_JOB.test(call.name) && result?.status !== "refused",
  );

export function toolUses(events: readonly SessionEvent[], steps: readonly JudgedStep[]): ToolUse[] {
  const messages = events.flatMap((event, at) => (event.type === "message" ? { ...event, at } : []));
  const returned = new Map<string, { tool: string; field: string; at: number }>();

  function sourceOf(value: string, before: number): Identifier["source"] {
    const result = returned.get(value);
    const said = messages.find(({ role, text }) => role !== "assistant" && text.includes(value));
    return said && said.at < (result?.at ?? before) ? "user" : result && { tool: result.tool, field: result.field };
  }

  return toolSteps(steps).map(({ at, call, result, verdict }) => {
    const ids: Identifier[] = [];
    eachLeaf(call.input, (value, field) => {
      if (ID_FIELD.test(field) && /^\S{3,100}$/.test(value)) ids.push({ field, value, source: sourceOf(value, at) });
    });
    if (verdict === "passed")
      eachLeaf(unwrapJson(result?.text), (value, field) => {
        if (!returned.has(value) && !ids.some((id) => id.value === value))
          returned.set(value, { tool: call.name, field, at });
      });
    const last = messages.findLastIndex((message) => message.at < at && message.role === "user");
    const agreed = messages[last - 1]?.role === "assistant" && AGREES.test(messages[last]?.text ?? "");
    return { name: call.name, acts: !looksUp(call.name), worked: verdict === "passed", agreed, ids };
  });
}
