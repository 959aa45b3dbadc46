import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import type * as z from "zod";
import { DebriefError } from "../core/errors.js";
import { VERSION } from "../core/version.js";
import { textOf } from "../transcripts/content.js";

export interface DemoAgent {
  call<Result>(name: string, args: Record<string, unknown>, result: z.ZodType<Result>): Promise<Result>;
  close(): Promise<void>;
}

/** A real MCP client of a real `debrief serve`. It also plays the person, who accepts whatever is offered. */
export async function connectDemoAgent(command: string, home: string, key: string): Promise<DemoAgent> {
  const client = new Client(
    { name: "debrief-demo", version: VERSION },
    { capabilities: { elicitation: { form: {} } } },
  );
  client.setRequestHandler("elicitation/create", ({ params }) => {
    const fields = "requestedSchema" in params ? Object.keys(params.requestedSchema.properties) : [];
    return { action: "accept", content: Object.fromEntries(fields.map((field) => [field, "accept"])) };
  });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [command, "serve", "--key", key],
      cwd: home,
      env: { DEBRIEF_HOME: home },
    }),
  );
  return {
    async call(name, args, result) {
      const reply = await client.callTool({ name, arguments: args });
      if (reply.isError) throw new DebriefError("operator", `${name} failed: ${textOf(reply.content)}`);
      return result.parse(reply.structuredContent);
    },
    close: () => client.close(),
  };
}
