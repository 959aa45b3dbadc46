// A stamp stands for a session as it was shown, so that nobody decides on turns or a reward that they have not seen.
import { ChangedMeanwhile } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { count } from "../../core/text.js";
import type { Queries } from "../../storage/database.js";
import { statesOf } from "../../storage/queue.js";

/** By session id. */
export type Stamps = Record<string, string>;

export async function stampsOf(db: Queries, ids: string[]): Promise<Stamps> {
  return Object.fromEntries(
    (await statesOf(db, ids)).map((state) => [state.id, sha256(JSON.stringify(state)).slice(0, 16)]),
  );
}

export async function refuseIfChanged(db: Queries, saw: Stamps): Promise<void> {
  const now = await stampsOf(db, Object.keys(saw));
  const changed = Object.keys(saw).filter((id) => now[id] !== saw[id]).length;
  if (changed > 0)
    throw new ChangedMeanwhile(
      "caller",
      `${count(changed, "session has", "sessions have")} changed since it was shown, so nothing was done. Look again, then decide.`,
    );
}
