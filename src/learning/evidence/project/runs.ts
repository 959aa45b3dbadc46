import { sha256 } from "../../../core/hash.js";
import { count } from "../../../core/text.js";
import { addDiscovery, lastDiscoveries } from "../../../storage/discovery.js";
import type { Loop } from "../../loop.js";
import type { Survey } from "./survey.js";

export interface DiscoveryRun extends Survey {
  id: string;
  created_at: string;
}

/** Newest first. */
export async function listDiscoveries(
  { db, key }: Pick<Loop, "db" | "key">,
  by = "9999",
  most = 100,
): Promise<DiscoveryRun[]> {
  const rows = await lastDiscoveries(db, key, by, most);
  return rows.map(({ id, findings, created_at }) => ({ id, ...JSON.parse(findings), created_at }));
}

/** The key's last run, or the last one by a given time. */
export const findDiscovery = async (loop: Pick<Loop, "db" | "key">, by?: string): Promise<DiscoveryRun | null> =>
  (await listDiscoveries(loop, by, 1))[0] ?? null;

/** A run that finds what the last one did is that run. */
export async function recordDiscovery(loop: Loop, survey: Survey): Promise<DiscoveryRun> {
  const last = await findDiscovery(loop);
  if (last && isCurrent(last, survey)) return last;
  const [findings, created_at] = [JSON.stringify(survey), loop.now().toISOString()];
  const id = sha256(JSON.stringify([loop.key, findings, last?.id])).slice(0, 12);
  await addDiscovery(loop.db, loop.key, { id, findings, created_at });
  return { id, ...survey, created_at };
}

export const isCurrent = ({ id, created_at, ...found }: DiscoveryRun, survey: Survey): boolean =>
  JSON.stringify(found) === JSON.stringify(survey);

export function describeSurvey({ languages, test_commands, lint_commands, instruction_files }: Survey): string {
  const parts = [
    languages.join(", ") || "no known language",
    test_commands[0] && `tests with \`${test_commands[0]}\``,
    lint_commands[0] && `lint with \`${lint_commands[0]}\``,
    count(Object.keys(instruction_files).length, "instruction file"),
  ];
  return parts.filter(Boolean).join("; ");
}
