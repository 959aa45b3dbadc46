import { resolve } from "node:path";
import type { Wiring } from "../../debrief.js";
import type { Loop } from "../../learning/loop.js";
import { type FlushOptions, flushQueue } from "../../learning/record/hooks/flush.js";
import { reminder } from "../../learning/record/hooks/reminder.js";
import { playbookAtStart, saveUpdate } from "../../learning/record/hooks/start.js";
import type { ConversationUpdate } from "../../learning/record/hooks/update.js";
import { contentOf } from "./content.js";
import type { HookEvent, Reply } from "./event.js";

const MIB = 1024 * 1024;
/** Claude Code gives the end of a session 1.5 s. Reading takes some 30 ms a mebibyte. */
const MOST_BYTES = { start: 8 * MIB, end: 16 * MIB, stop: 128 * MIB };
const OTHERS_UNTIL_MS = 400;
/** A person who is in the middle of something is told later than one who is about to begin. */
const REMIND_FROM = { start: 1, stop: 5 };

export interface Hook {
  wiring: Wiring;
  key: string | undefined;
  event: HookEvent;
  /** Filled in as it becomes known, and sent whatever fails afterwards. */
  reply: Reply;
  onProblem(message: string): void;
}

function updateOf({ wiring, event: { client, conversation, transcript, kind } }: Hook): ConversationUpdate {
  const paused = kind === "stop" ? "turn" : kind === "end" ? "session" : undefined;
  return {
    client,
    conversation,
    at: new Date().toISOString(),
    transcript: transcript && resolve(wiring.places.cwd, transcript),
    paused,
  };
}

async function flush(
  hook: Hook,
  loop: Loop,
  options: Pick<FlushOptions, "mostBytes" | "sweep" | "conversation">,
): Promise<void> {
  await flushQueue(loop, {
    ...options,
    queue: hook.wiring.hookQueue(hook.key),
    until: OTHERS_UNTIL_MS,
    onProblem: hook.onProblem,
  });
}

async function start(hook: Hook): Promise<void> {
  const { wiring, key, event, reply } = hook;
  const [update, queue] = [updateOf(hook), wiring.hookQueue(key)];
  const loop = await wiring.loop(key);
  if (!loop.config.learning.enabled) return loop.db.transaction(loop.key, (db) => saveUpdate(db, loop.key, update));
  // A locked store can still be read, so the playbook does not wait for the exposure to be written.
  const { text, exposure } = await playbookAtStart(loop, event.conversation);
  reply.context = text;
  await loop.db
    .transaction(loop.key, (db) => saveUpdate(db, loop.key, update, exposure))
    .catch((error: unknown) => {
      queue.add({ update, exposure });
      throw error;
    });
  await flush(hook, loop, { mostBytes: MOST_BYTES.start, sweep: true });
  if (event.client !== "cursor" && event.payload.source !== "compact")
    reply.notice = await reminder(loop, wiring.places.home, REMIND_FROM.start);
}

async function record(hook: Hook, kind: "stop" | "end" | "streamed"): Promise<void> {
  const { wiring, key, event, reply } = hook;
  // With a broken config the event is kept, and the error comes up again below.
  const learningWasOff = await wiring.settings().then(
    ({ config }) => !config.learning.enabled,
    () => false,
  );
  if (learningWasOff && kind === "streamed") return;
  const content = learningWasOff ? {} : contentOf(event);
  wiring.hookQueue(key).add({ update: { ...updateOf(hook), ...content }, learningWasOff });
  if (kind === "streamed") return;
  const loop = await wiring.loop(key);
  await flush(hook, loop, { mostBytes: MOST_BYTES[kind], sweep: false, conversation: event.conversation });
  if (kind === "stop" && !learningWasOff && event.client !== "cursor")
    reply.notice = await reminder(loop, wiring.places.home, REMIND_FROM.stop);
}

export async function handleEvent(hook: Hook): Promise<void> {
  const { kind } = hook.event;
  if (kind === "start") await start(hook);
  else if (kind !== "other") await record(hook, kind);
}
