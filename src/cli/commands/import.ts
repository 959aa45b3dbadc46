import { basename } from "node:path";
import { clip, count, visible } from "../../core/text.js";
import { type ImportProgress, type ImportResult, importSessions } from "../../learning/recording/import.js";
import type { Handler } from "../action.js";
import { describeOutcome, firstFew, lines } from "../layout.js";

/** One line that rewrites itself in a terminal; elsewhere, a line now and then. */
function progressReporter(): { update(progress: ImportProgress): void; clear(): void } {
  const terminal = process.stderr.isTTY;
  let last = performance.now();
  return {
    update({ file, bytesRead, bytesInAll, sessions }) {
      if (performance.now() - last < (terminal ? 100 : 1000)) return;
      last = performance.now();
      const share = bytesInAll >= bytesRead ? `${Math.floor((100 * bytesRead) / bytesInAll)}%  ` : "";
      const line = `${share}${count(sessions, "session")}  ${visible(clip(basename(file), 45))}`;
      process.stderr.write(terminal ? `\r\x1b[K${line}` : `${line}\n`);
    },
    clear: () => void (terminal && process.stderr.write("\r\x1b[K")),
  };
}

export function describeImport({
  learning_key,
  imported,
  extended,
  duplicates,
  rejected,
  skipped,
}: ImportResult): string {
  return lines(
    `Imported ${count(imported, "session")} under the learning key ${learning_key}.`,
    extended > 0 && `${count(extended, "pending session")} had grown, and took the new turns.`,
    duplicates > 0 && `${count(duplicates, "session was", "sessions were")} already there.`,
    skipped.length > 0 && `Skipped ${count(skipped.length, "file")}:`,
    ...firstFew(skipped.map(({ file, reason }) => `  ${file}: ${reason}`)),
    rejected.length > 0 && `Rejected ${count(rejected.length, "row")}:`,
    ...firstFew(rejected.map(({ file, line, reason }) => `  ${file}:${line}: ${reason}`)),
  );
}

export const importPaths: Handler<object> = async ({ loop }, paths) => {
  const progress = progressReporter();
  const result = await importSessions(await loop(), paths, progress.update).finally(progress.clear);
  const next = result.learning
    ? describeOutcome(result.learning)
    : result.imported > 0 && "Next: `debrief sessions list`, then `debrief sessions approve ID...` or `--all`.";
  return { value: result, text: lines(describeImport(result), next), exitCode: result.rejected.length > 0 ? 1 : 0 };
};
