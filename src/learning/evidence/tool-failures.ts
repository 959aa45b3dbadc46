// Errors that the job's own tools returned, and what the agent did about them.
import { isDeepStrictEqual } from "node:util";
import { eachLeaf, objectOf, stringOf, unwrapJson } from "../../core/json.js";
import { code } from "../../core/text.js";
import { type ErrorLine, errorLine, type Failure } from "./error-text.js";
import type { JudgedStep } from "./shell/outcome.js";
import { looksUp, toolSteps } from "./tool-uses.js";

/** How many calls after an error may still be a response to it. */
const REACH = 5;

function errorOf({ call, result }: JudgedStep): ErrorLine | undefined {
  const text = result?.text ?? "";
  if (/Sibling tool call|^Permission to use/.test(text)) return undefined;
  const { error, message } = objectOf(unwrapJson(text));
  const said =
    stringOf(error) ||
    stringOf(objectOf(error).message) ||
    stringOf(message) ||
    text.replace(/<\/?tool_use_error>|^#+ Error$/gm, "");
  const particulars: string[] = [];
  eachLeaf(call.input, (value) => /^(?=.*[\dA-Z]).{4,}$/.test(value) && particulars.push(value));
  return errorLine(said.trim().split("\n")[0] ?? "", particulars);
}

function remediesFor(failed: JudgedStep, later: readonly JudgedStep[]): string[] {
  const worked = later.filter(({ verdict }) => verdict === "passed").map(({ call }) => call);
  const retry = worked.find(({ name }) => name === failed.call.name);
  const next = worked[0] !== retry ? worked[0] : undefined;
  if (!retry) return next && looksUp(next.name) ? [`look for an alternative with ${code(next.name)}`] : [];

  const [before, after] = [objectOf(failed.call.input), objectOf(retry.input)];
  const changes = Object.keys({ ...before, ...after })
    .filter((field) => !isDeepStrictEqual(before[field], after[field]))
    .flatMap((field) => {
      if (!(field in after)) return [`try again without ${code(field)}`];
      const value = JSON.stringify(after[field]);
      const plain = /^(?:true|false|"[a-z_ -]{1,30}")$/.test(value)
        ? [`try again with ${code(`${field}: ${value}`)}`]
        : [];
      return [
        ...plain,
        field in before ? `try again with a different ${code(field)}` : `try again with ${code(field)} set`,
      ];
    });
  if (!next) return changes.length > 0 ? changes : ["try the same call again"];
  const first = `call ${code(next.name)}`;
  return [...changes.map((change) => `${first}, then ${change}`), `${first}, then try again`, ...changes];
}

export function toolFailures(steps: readonly JudgedStep[]): Failure[] {
  return toolSteps(steps).flatMap((step, index, all): Failure | [] => {
    const error = step.verdict === "failed" ? errorOf(step) : undefined;
    if (!error) return [];
    const remedies = remediesFor(step, all.slice(index + 1, index + 1 + REACH));
    return { at: step.at, kind: "tool", name: step.call.name, call: step.call.name, errors: [error], remedies };
  });
}
