import * as z from "zod";
import type { Environment, LlmConfig } from "../core/config/schema.js";
import { DebriefError, describeIssues, messageOf } from "../core/errors.js";
import { unwrapJson } from "../core/json.js";
import { REDACTED, redact } from "../core/redact.js";
import { clip } from "../core/text.js";
import { estimateTokens } from "../core/tokens.js";
import { anthropic } from "./anthropic.js";
import { openai } from "./openai.js";
import type { Completion, Provider, Reply } from "./provider.js";

const PROVIDERS: Record<LlmConfig["provider"], Provider> = { openai, anthropic };

/** A call with less room than this for its answer is not worth making. */
const LEAST_ANSWER_TOKENS = 256;

export interface Question<Answer> {
  system: string;
  prompt: string;
  answer: z.ZodType<Answer>;
  maxTokens: number;
}

export interface Model {
  /** Returns an answer that fits the schema, or throws a `DebriefError` that says why there is none. */
  ask<Answer>(question: Question<Answer>): Promise<Answer>;
}

/** Adds to one day's tokens and returns that day's total. Processes that share a store share it. */
export type Ledger = (amount: number) => Promise<number>;

function apiKeyFor(settings: LlmConfig, env: Environment): string {
  const variable = settings.api_key_env ?? PROVIDERS[settings.provider].keyVariable;
  const key = env[variable];
  if (key) return key;
  if (settings.base_url && !settings.api_key_env) return "not-needed";
  throw new DebriefError("operator", `The model's API key is missing: set ${redact(variable)}.`);
}

async function complete(settings: LlmConfig, apiKey: string, request: Omit<Completion, "signal">): Promise<Reply> {
  const signal = AbortSignal.timeout(Math.ceil(settings.timeout_seconds * 1000));
  // An SDK that is waiting out a Retry-After does not look at the signal.
  const timedOut = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  try {
    return await Promise.race([
      PROVIDERS[settings.provider].complete(settings, apiKey, { ...request, signal }),
      timedOut,
    ]);
  } catch (error) {
    const cause = signal.aborted
      ? `no answer within ${settings.timeout_seconds} s (llm.timeout_seconds)`
      : clip(redact(messageOf(error).replaceAll(apiKey, REDACTED)), 300).replace(/\.$/, "");
    throw new DebriefError("provider", `The call to ${settings.model} failed: ${cause}.`, { cause: error });
  }
}

/** Servers without a schema mode put thinking before their JSON, or a fence around it. */
function jsonIn(text: string): unknown {
  const afterThinking = text.replace(/^\s*<think>[\s\S]*?<\/think>/, "").trim();
  return unwrapJson(
    afterThinking.startsWith("{") ? afterThinking : /```(?:json)?([\s\S]*)```/.exec(afterThinking)?.[1],
  );
}

function readAnswer<Answer>(reply: Reply, schema: z.ZodType<Answer>, model: string): Answer {
  if (reply.ending === "refused") throw new DebriefError("provider", `${model} refused to answer.`);
  if (reply.ending === "cut_off")
    throw new DebriefError("provider", `The answer of ${model} was cut off at its token limit.`);
  const parsed = schema.safeParse(jsonIn(reply.text));
  if (parsed.success) return parsed.data;
  throw new DebriefError(
    "provider",
    `The answer of ${model} was not the JSON asked for (${describeIssues(parsed.error.issues)}).`,
  );
}

export function openModel(settings: LlmConfig, env: Environment, ledgerForToday: () => Ledger): Model {
  return {
    async ask({ system, prompt, answer, maxTokens }) {
      const apiKey = apiKeyFor(settings, env);
      const spend = ledgerForToday();
      const input = estimateTokens(system + prompt);
      // The most that the call can cost is set aside first, so that calls made together cannot pass the budget.
      const reserved = input + maxTokens;
      const spent = (await spend(reserved)) - reserved;
      let used = 0;
      try {
        const room = Math.min(maxTokens, settings.daily_token_budget - spent - input);
        if (room < Math.min(maxTokens, LEAST_ANSWER_TOKENS)) {
          throw new DebriefError(
            "operator",
            `The daily token budget is used up: ${spent} of ${settings.daily_token_budget} are spent, and this call needs about ${input + LEAST_ANSWER_TOKENS}. Raise llm.daily_token_budget, or wait for midnight UTC.`,
          );
        }
        // Defaults forgive a server without a schema mode. Those with one refuse the keyword.
        const { $schema, ...jsonSchema } = z.toJSONSchema(answer, {
          override: (node) => delete node.jsonSchema.default,
        });
        const reply = await complete(settings, apiKey, { system, prompt, jsonSchema, maxTokens: room });
        used = reply.tokens || input + estimateTokens(reply.text);
        return readAnswer(reply, answer, settings.model);
      } finally {
        await spend(used - reserved);
      }
    },
  };
}
