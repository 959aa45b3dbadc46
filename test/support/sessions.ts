// Builds model-written sessions, as OpenAI messages.

export const user = (content) => [{ role: "user", content }];
export const assistant = (content) => [{ role: "assistant", content }];
export const system = (content) => [{ role: "system", content }];

export const call = (name, input, result = "ok") => [
  {
    role: "assistant",
    content: null,
    tool_calls: [{ id: "call_1", type: "function", function: { name, arguments: JSON.stringify(input) } }],
  },
  { role: "tool", tool_call_id: "call_1", content: typeof result === "string" ? result : JSON.stringify(result) },
];
export const shell = (command, output) => call("Bash", { command }, output);
export const failing = (command, output) => shell(command, `Exit code 1\n${output}`);
export const edit = () => call("Edit", { file_path: "src/main.ts" });
export const refused = (command, said) =>
  shell(
    command,
    `The user doesn't want to proceed with this tool use.${said ? ` To tell you how to proceed, the user said:\n${said}` : ""}`,
  );
export const interrupted = () => user("[Request interrupted by user]");

let serial = 0;

export function session(steps, fields = {}) {
  const task = `Task ${++serial}`;
  return { task, messages: [...user(task), ...steps.flat()], ...fields };
}

export const good = (...steps) => session(steps, { reward: 1 });
export const bad = (...steps) => session(steps, { reward: 0 });
export const times = (amount, make) => Array.from({ length: amount }, (_, index) => make(index));

export function claudeRows(sessionId, ...messages) {
  return messages.map(({ role, content, ...row }, index) => ({
    type: role,
    sessionId,
    uuid: `${sessionId}-${index}`,
    ...row,
    message: { role, content, ...row.message },
  }));
}
