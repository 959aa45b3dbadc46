import { readText } from "../../core/decode.js";
import { parseInput } from "../../core/errors.js";
import { visible } from "../../core/text.js";
import { injectionRequest, injectPlaybook } from "../../learning/playbook/inject.js";
import type { Handler } from "../action.js";

export const inject: Handler<object> = async ({ loop }, _args, options) => {
  const base = process.stdin.isTTY ? "" : await readText(process.stdin, "the prompt on stdin");
  const injection = await injectPlaybook(await loop(), base, parseInput(injectionRequest, options));
  if (injection.reason) console.error(visible(injection.reason));
  return { value: injection, text: injection.prompt, verbatim: true };
};
