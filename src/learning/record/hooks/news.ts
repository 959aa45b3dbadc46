import type { SessionEvent } from "../../../core/session.js";

/** What a hook has heard of a conversation. It waits in the inbox until the store has it, so its text is redacted. */
export interface News {
  client: string;
  conversation: string;
  at: string;
  transcript: string | null;
  /** The agent has finished a turn or the session, so that the transcript is worth reading. */
  paused?: "turn" | "session" | undefined;
  /** The last answer, which a lagging transcript may still lack. */
  answer?: string | undefined;
  /** Events that the client tells one by one. `turn` is its id for the turn, if it has one. */
  told?: { events: SessionEvent[]; turn: string | undefined } | undefined;
}
