import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";

const ENDINGS = {
  openai: { complete: "stop", cut_off: "length", refused: "content_filter" },
  anthropic: { complete: "end_turn", cut_off: "max_tokens", refused: "refusal" },
};

function bodyFor(provider, text, ending, tokens) {
  if (provider === "openai") {
    return {
      choices: [{ message: { role: "assistant", content: text }, finish_reason: ENDINGS.openai[ending] }],
      usage: { total_tokens: tokens },
    };
  }
  return {
    content: [{ type: "text", text }],
    stop_reason: ENDINGS.anthropic[ending],
    usage: { input_tokens: tokens, output_tokens: 0 },
  };
}

/** A loopback stand-in for a provider. It tests the plumbing, and says nothing of any model's quality. */
export async function modelServer(provider, respond) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = await json(request);
    const material = JSON.parse(body.messages.find(({ role }) => role === "user").content);
    requests.push({ url: request.url, headers: request.headers, body, material });
    const {
      status = 200,
      error,
      answer,
      text = JSON.stringify(answer),
      ending = "complete",
      tokens = 100,
      hang,
    } = await respond(material, body);
    if (hang) return;
    response.writeHead(status, { "content-type": "application/json", "retry-after-ms": "1" });
    response.end(
      JSON.stringify(
        status === 200 ? bodyFor(provider, text, ending, tokens) : { error: { message: error ?? "down" } },
      ),
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { requests, llm: { provider, model: "stand-in", base_url: `http://127.0.0.1:${server.address().port}/v1` } };
}
