import { count } from "../../core/text.js";
import { Wiring } from "../../debrief.js";
import { examine } from "../../plugin/doctor/examine.js";
import { type Handler, openOptions } from "../action.js";
import { lines } from "../layout.js";

export const doctor: Handler<object> = async ({ options }) => {
  const wiring = new Wiring(openOptions(options), undefined, { lockTimeoutMs: 2000 });
  const { learning_key, checks } = await examine(wiring, options.key).finally(() => wiring.close());
  const problems = checks.filter(({ status }) => status === "problem").length;
  const width = Math.max(...checks.map(({ subject }) => subject.length));
  const rows = checks.map(
    ({ status, subject, message }) =>
      `${(status === "problem" ? "PROBLEM" : status).padEnd(7)}  ${subject.padEnd(width)}  ${message.replaceAll("\n", `\n${" ".repeat(width + 11)}`)}`,
  );
  return {
    value: { ok: problems === 0, learning_key, checks },
    text: lines(
      learning_key && `Learning key: ${learning_key}\n`,
      ...rows,
      problems > 0 && `\n${count(problems, "problem")}.`,
    ),
    exitCode: problems > 0 ? 1 : 0,
  };
};
