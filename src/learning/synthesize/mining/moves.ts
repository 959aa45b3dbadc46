// A run as the list of things that it did which are particular to its job.
import { eachLeaf } from "../../../core/json.js";
import { isCodingTool } from "../../../transcripts/tools.js";
import type { JudgedStep, Run } from "./pattern.js";

export interface Move {
  /** A tool's name or a command's head. */
  name: string;
  /** It may change something, as opposed to looking something up. */
  acts: boolean;
  step: JudgedStep;
}

const LOOKS =
  /^(?:get|list|search|find|read|fetch|look|lookup|query|check|view|show|describe|retrieve|resolve|calculate|compute|verify|validate|inspect|count|status|preview)$/;
/** A scratchpad, and Debrief's own tools, whose use teaches nothing about the job. */
const NO_MOVE = /^think|debrief|(?:get_playbook|record_session)$/i;

function looksUp(tool: string): boolean {
  const words = tool.replace(/^mcp__.*__/, "").split(/[_.-]|(?<=[a-z])(?=[A-Z])/);
  return [words[0], words.at(-1)].some(
    (word, at) =>
      LOOKS.test(word?.toLowerCase() ?? "") &&
      !(at === 1 && /^(?:set|update|create|add|delete|remove|change)/.test(words[0] ?? "")),
  );
}

/** Calls of the tools that the agent was given for its job. */
export function toolMoves(run: Run): Move[] {
  return run.steps
    .filter(({ call, result }) => !isCodingTool(call) && !NO_MOVE.test(call.name) && result?.status !== "refused")
    .map((step) => ({ name: step.call.name, acts: !looksUp(step.call.name), step }));
}

export function allMoves(run: Run): Move[] {
  const commands = run.steps
    .filter(({ result }) => result?.status !== "refused")
    .flatMap((step) =>
      step.invocations.filter(({ everyday }) => !everyday).map(({ head }) => ({ name: head, acts: true, step })),
    );
  return [...toolMoves(run), ...commands].sort((a, b) => a.step.at - b.step.at);
}

/** The arguments of a call that identify something. */
export function identifiersIn({ step }: Move): { field: string; value: string }[] {
  const found: { field: string; value: string }[] = [];
  eachLeaf(step.call.input, (value, field) => {
    const named = /(?:^|_)(?:ids?|number|code|sku|ref)$|[a-z](?:Ids?|Number)$/.test(field);
    if (named && /^\S{3,100}$/.test(value)) found.push({ field, value });
  });
  return found;
}
