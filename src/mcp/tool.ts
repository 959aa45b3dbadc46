// Tools are declarations. This file is the one handler that runs them all.
import type {
  CallToolResult,
  InputRequiredResult,
  McpServer,
  ServerContext,
  ToolAnnotations,
} from "@modelcontextprotocol/server";
import * as z from "zod";
import { messageOf } from "../core/errors.js";
import { objectOf, unwrapJson } from "../core/json.js";
import type { Wiring } from "../debrief.js";
import type { Loop } from "../learning/loop.js";

export const learningKeyField = z.string().optional().describe("By default, the current project.");

export interface Call {
  server: McpServer;
  context: ServerContext;
}

/** Returned by a tool that needs the person's answer first. The client then calls it again. */
export class Question {
  constructor(readonly request: InputRequiredResult) {}
}

interface ToolDeclaration<Input extends z.ZodObject, Output extends z.ZodObject> {
  name: string;
  description: string;
  input: Input;
  output: Output;
  annotations: ToolAnnotations;
  meta?: Record<string, unknown>;
  run(request: z.output<Input>, loop: Loop, call: Call): Promise<z.output<Output> | Question>;
  /** The result in words, for clients that show a model only text. */
  tell(result: z.output<Output>): string;
}

export type Tool = (server: McpServer, wiring: Wiring) => void;

export const READS: ToolAnnotations = { readOnlyHint: true, openWorldHint: false };
export const ADDS: ToolAnnotations = { destructiveHint: false, openWorldHint: false };

/** Some clients, and some models, send a number or a list as JSON text. */
function readingJsonText(schema: z.ZodObject): z.ZodType<Record<string, unknown>> {
  const read = ([name, value]: [string, unknown]): [string, unknown] => {
    if (typeof value !== "string" || schema.shape[name]?.safeParse(value).success !== false) return [name, value];
    return [name, objectOf(unwrapJson(`{"value":${value}}`)).value ?? value];
  };
  return z.preprocess((request) => Object.fromEntries(Object.entries(objectOf(request)).map(read)), schema);
}

export function defineTool<Input extends z.ZodObject, Output extends z.ZodObject>(
  tool: ToolDeclaration<Input, Output>,
): Tool {
  const { name, description, annotations } = tool;
  const inputSchema = readingJsonText(tool.input.extend({ learning_key: learningKeyField }));
  const outputSchema: z.ZodObject = tool.output;
  return (server, wiring) =>
    server.registerTool(
      name,
      { description, inputSchema, outputSchema, annotations, _meta: tool.meta },
      async (request, context): Promise<CallToolResult | InputRequiredResult> => {
        try {
          const { learning_key, ...fields } = request;
          const result = await tool.run(
            tool.input.parse(fields),
            await wiring.loop(learningKeyField.parse(learning_key)),
            { server, context },
          );
          if (result instanceof Question) return result.request;
          // Parsing drops the fields that the output schema does not promise.
          return {
            content: [{ type: "text", text: tool.tell(result) }],
            structuredContent: outputSchema.parse(result),
          };
        } catch (error) {
          return { isError: true, content: [{ type: "text", text: messageOf(error) }] };
        }
      },
    );
}
