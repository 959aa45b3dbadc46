import type { Provider } from "./provider.js";

export const anthropic: Provider = {
  keyVariable: "ANTHROPIC_API_KEY",
  async complete(settings, apiKey, { system, prompt, jsonSchema, maxTokens, signal }) {
    const { Anthropic } = await import("@anthropic-ai/sdk");
    // The SDK adds /v1 itself, though people copy addresses that end in it.
    const baseURL = settings.base_url?.replace(/\/v1\/?$/, "");
    const client = new Anthropic({ apiKey, authToken: null, baseURL, logLevel: "off" });
    const { content, stop_reason, usage } = await client.messages.create(
      {
        model: settings.model,
        max_tokens: maxTokens,
        system,
        messages: [{ role: "user", content: prompt }],
        output_config: { format: { type: "json_schema", schema: jsonSchema } },
      },
      { signal },
    );
    const cutOff = stop_reason === "max_tokens" || stop_reason === "model_context_window_exceeded";
    return {
      text: (content ?? []).map((block) => (block.type === "text" ? block.text : "")).join(""),
      ending: stop_reason === "refusal" ? "refused" : cutOff ? "cut_off" : "complete",
      tokens:
        usage &&
        usage.input_tokens +
          usage.output_tokens +
          (usage.cache_creation_input_tokens ?? 0) +
          (usage.cache_read_input_tokens ?? 0),
    };
  },
};
