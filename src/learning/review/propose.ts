import { DebriefError } from "../../core/errors.js";
import type { Dropped } from "../../core/lesson.js";
import { loadTokenCounter } from "../../core/tokens.js";
import type { Loop } from "../loop.js";
import { watchDrift } from "../measure/drift.js";
import { changePlaybook } from "../playbook/change.js";
import { whyFrozen } from "../playbook/freeze.js";
import { outcomeOfChange, type PlaybookOutcome } from "../playbook/outcome.js";
import { applyEdits, type RequestedEdit } from "../synthesize/edits.js";

/** Takes the connected agent's edits. Whatever the config says, they wait in a candidate for a person. */
export async function proposeLessons(loop: Loop, edits: readonly RequestedEdit[]): Promise<PlaybookOutcome> {
  await watchDrift(loop);
  const off = await whyFrozen(loop);
  if (off) throw new DebriefError("operator", `${off} The lessons were not taken.`);
  const countTokens = await loadTokenCounter();
  let dropped: Dropped[] = [];
  const change = await changePlaybook(loop, { author: "the connected agent" }, async (lessons, db) => {
    dropped = await applyEdits(loop, db, lessons, { origin: "proposed", edits }, countTokens);
  });
  return outcomeOfChange(change, dropped, "No lesson passed the gate.");
}
