import { learnAllNow, learnNow } from "../../learning/jobs/learn.js";
import type { Handler } from "../action.js";
import { describeOutcome } from "../layout.js";

export const learn: Handler<{ all?: boolean }> = async (context, _args, { all }) => {
  const loop = await context.loop();
  const result = all
    ? await learnAllNow(loop, ({ unread }) => console.error(`Sessions still to read: ${unread}`))
    : await learnNow(loop);
  return { value: result, text: describeOutcome(result), exitCode: result.failed ? 2 : 0 };
};
