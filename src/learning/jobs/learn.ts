// Learning on request. Drift is looked for first, since an alert freezes updates.
import type { Loop } from "../loop.js";
import { watchDrift } from "../measure/drift.js";
import { type LearnResult, learn, learnFromAll } from "../synthesize/learn.js";

export async function learnNow(loop: Loop): Promise<LearnResult> {
  await watchDrift(loop);
  return learn(loop);
}

export async function learnAllNow(loop: Loop, onProgress: (result: LearnResult) => void): Promise<LearnResult> {
  await watchDrift(loop);
  return learnFromAll(loop, onProgress);
}
