import { dropTranscripts, withTranscriptBefore } from "../../storage/retention.js";
import { inSeconds, type Loop } from "../loop.js";

const AT_A_TIME = 200;

/** Removes the messages and tool calls of old sessions. All else stays, and so does every lesson that rests on them. */
export async function pruneTranscripts(loop: Loop, days: number, dryRun = false): Promise<number> {
  const { db, key } = loop;
  const seqs = await withTranscriptBefore(db, key, inSeconds(loop, -days * 86_400));
  for (let start = 0; !dryRun && start < seqs.length; start += AT_A_TIME)
    await db.transaction(key, (queries) => dropTranscripts(queries, seqs.slice(start, start + AT_A_TIME)));
  return seqs.length;
}
