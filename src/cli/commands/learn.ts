import { learn, learnFromAll } from "../../learning/synthesis/learn.js";
import type { Handler } from "../action.js";
import { describeOutcome } from "../layout.js";

export const learnNow: Handler<{ all?: boolean }> = async (context, _args, { all }) => {
  const loop = await context.loop();
  const result = all
    ? await learnFromAll(loop, ({ unread }) => console.error(`Sessions still to read: ${unread}`))
    : await learn(loop);
  return { value: result, text: describeOutcome(result), exitCode: result.failed ? 2 : 0 };
};
