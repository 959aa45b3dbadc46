import type { LlmConfig } from "../core/config/schema.js";
import type { JsonObject } from "../core/json.js";

export interface Completion {
  system: string;
  prompt: string;
  jsonSchema: JsonObject;
  maxTokens: number;
  signal: AbortSignal;
}

export interface Reply {
  text: string;
  /** Anything but `complete` means that `text` must not be parsed. */
  ending: "complete" | "refused" | "cut_off";
  /** Input and output together. Undefined when the server does not say. */
  tokens: number | undefined;
}

export interface Provider {
  keyVariable: string;
  complete(settings: LlmConfig, apiKey: string, request: Completion): Promise<Reply>;
}
