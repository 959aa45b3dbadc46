import type {
  ChatCompletion,
  ChatCompletionCreateParamsNonStreaming as Request,
} from "openai/resources/chat/completions";
import type { Provider } from "./provider.js";

/** Many compatible servers know only `max_tokens`, and some have no schema mode. */
function withoutRefused(request: Request, complaint: string): Request | undefined {
  const { max_completion_tokens, response_format, ...rest } = request;
  if (max_completion_tokens && complaint.includes("max_completion_tokens"))
    return { ...rest, response_format, max_tokens: max_completion_tokens };
  if (response_format?.type === "json_schema" && /response_format|json_schema/.test(complaint)) {
    const content = `Reply with one JSON object that fits this schema:\n${JSON.stringify(response_format.json_schema.schema)}`;
    return { ...rest, max_completion_tokens, messages: [...rest.messages, { role: "user", content }] };
  }
  return undefined;
}

export const openai: Provider = {
  keyVariable: "OPENAI_API_KEY",
  async complete(settings, apiKey, { system, prompt, jsonSchema, maxTokens, signal }) {
    const { OpenAI, APIError } = await import("openai");
    const client = new OpenAI({ apiKey, baseURL: settings.base_url ?? undefined, logLevel: "off" });
    const send = (request: Request): Promise<ChatCompletion> =>
      client.chat.completions.create(request, { signal }).catch((error: unknown) => {
        const refused = error instanceof APIError && (error.status === 400 || error.status === 422);
        const simpler = refused && withoutRefused(request, error.message);
        if (!simpler) throw error;
        return send(simpler);
      });

    const { choices, usage } = await send({
      model: settings.model,
      messages: [
        { role: "system", content: system },
        { role: "user", content: prompt },
      ],
      max_completion_tokens: maxTokens,
      response_format: { type: "json_schema", json_schema: { name: "answer", strict: true, schema: jsonSchema } },
    });
    const choice = choices?.[0];
    const refused = Boolean(choice?.message?.refusal) || choice?.finish_reason === "content_filter";
    return {
      text: choice?.message?.content ?? "",
      ending: refused ? "refused" : choice?.finish_reason === "length" ? "cut_off" : "complete",
      tokens: usage?.total_tokens,
    };
  },
};
