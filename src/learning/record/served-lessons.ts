import type { Queries } from "../../storage/database.js";
import { findExposure } from "../../storage/exposures.js";
import { findVersion } from "../../storage/playbooks.js";
import { areDuplicates, wordingOf } from "../evidence/wording.js";

/** An agent that repeats a lesson it was served has not learned it again, and must not become its support. */
export async function withoutServedLessons(
  db: Queries,
  lessons: string[],
  exposureId: string | null,
): Promise<string[]> {
  const exposure = await findExposure(db, exposureId ?? "");
  if (exposure?.arm !== "served" || exposure.version === null) return lessons;
  const version = await findVersion(db, exposure.learning_key, exposure.version);
  const served = (version?.lessons ?? []).map(({ text }) => wordingOf(text));
  return lessons.filter((lesson) => !served.some((other) => areDuplicates(wordingOf(lesson), other)));
}
