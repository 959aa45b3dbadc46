import { groupBy } from "../../../core/collections.js";
import { DebriefError, messageOf } from "../../../core/errors.js";
import { sizeOf } from "../../../core/files.js";
import { latestConversations } from "../../../storage/conversations.js";
import { TooLong } from "../../../transcripts/tail.js";
import type { Loop } from "../../loop.js";
import { watchDrift } from "../../measure/drift.js";
import type { Inbox, Letter } from "./inbox.js";
import { passOver } from "./progress.js";
import { recordTurns } from "./record-turns.js";
import { noteNews } from "./start.js";

export interface Errand {
  inbox: Inbox;
  /** The most of one transcript that there is time to read. */
  mostBytes: number;
  /** When to leave the rest for later, as `performance.now()` counts. One conversation is always seen to. */
  until: number;
  /** It goes first. */
  conversation?: string;
  /** Also look for turns that no event announced. */
  sweep: boolean;
  onProblem(message: string): void;
}

const SWEPT = 20;

/** The latest conversations whose transcripts have grown without an event: a turn was interrupted, or written late. */
async function grownUnannounced({ db, key, config }: Loop): Promise<string[]> {
  const latest = config.learning.enabled ? await latestConversations(db, key, SWEPT) : [];
  return latest
    .filter(({ transcript, size_seen }) => (sizeOf(transcript ?? "") ?? size_seen) !== size_seen)
    .map(({ id }) => id);
}

function deliverTo(loop: Loop, id: string, letters: Letter[], { mostBytes, onProblem }: Errand): Promise<boolean> {
  return loop.db.transaction(loop.key, async (db) => {
    for (const { news, exposure, unwanted } of letters) {
      await noteNews(db, loop.key, news, exposure);
      if (unwanted || !loop.config.learning.enabled) await passOver(db, loop.key, id);
    }
    const news = letters.filter(({ unwanted }) => !unwanted).map((letter) => letter.news);
    const isStart = letters.length > 0 && !news.some(({ paused, told }) => paused ?? told);
    if (isStart || !loop.config.learning.enabled) return false;
    const { changed, problem } = await recordTurns(db, loop, id, news, mostBytes);
    if (problem) onProblem(problem);
    return changed;
  });
}

/** Takes the inbox into the store. It rejects if the store fails, and the letters then stay. */
export async function deliver(loop: Loop, errand: Errand): Promise<void> {
  const { inbox, onProblem } = errand;
  const letters = inbox.names().flatMap((name) => {
    const letter = inbox.read(name);
    return letter ? { ...letter, name } : [];
  });
  const byConversation = groupBy(letters, ({ news }) => news.conversation);
  const ids = [
    errand.conversation ?? [],
    ...byConversation.keys(),
    errand.sweep ? await grownUnannounced(loop) : [],
  ].flat();
  let changed = false;
  for (const [at, id] of [...new Set(ids)].entries()) {
    if (at > 0 && performance.now() > errand.until) break;
    const own = byConversation.get(id) ?? [];
    try {
      changed = (await deliverTo(loop, id, own, errand)) || changed;
    } catch (error) {
      if (error instanceof TooLong) {
        onProblem(`${error.message} That is left to \`debrief doctor\`, or any command that reads sessions.`);
        continue;
      }
      if (error instanceof DebriefError && error.fault === "operator") throw error;
      // It would fail again, and hold up all that comes after it.
      onProblem(`Conversation ${id} was not recorded: ${messageOf(error)}`);
    }
    for (const { name } of own) inbox.remove(name);
  }
  if (changed) await watchDrift(loop);
  const { learning, runtime_safety } = loop.config;
  if (changed && !runtime_safety.review.require_approval && learning.reward_grader === null)
    await (await import("../../synthesize/learn.js")).learn({ ...loop, model: null });
}
