import { DebriefError } from "../../core/errors.js";
import { countUnseen } from "../../storage/seen.js";
import { type Loop, stoppable } from "../loop.js";
import { ENOUGH_EVIDENCE } from "../playbook/status.js";

/** Only with `learning.auto_suggest`, since it sends the model sessions that nobody has reviewed. */
export async function isSuggestingDue({ db, key, config, model }: Loop): Promise<boolean> {
  const { enabled, auto_suggest } = config.learning;
  return enabled && auto_suggest && model !== null && (await countUnseen(db, key)).byModel >= ENOUGH_EVIDENCE;
}

export async function suggestUnasked(loop: Loop, signal: AbortSignal): Promise<void> {
  const { suggest } = await import("../synthesize/suggest/suggest.js");
  const { failed, reason } = await suggest(stoppable(loop, signal), { all: false });
  if (failed) throw new DebriefError("provider", reason.replace(/^.*?(?=The model has not)/, ""));
}
