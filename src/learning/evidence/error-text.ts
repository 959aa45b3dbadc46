import { clip } from "../../core/text.js";

/** An error message with its particulars blanked, so that its occurrences can be counted and it can be quoted. */
export function errorSignature(line: string, particulars: readonly string[] = []): string {
  const blanked = particulars.reduce((text, value) => text.replaceAll(value, "…"), clip(line, 400));
  const general = blanked
    .replace(/^(?:\[[\w:]+\] )?(?:(?:error|fatal|npm error|npm ERR!)\b:? *)+/i, "")
    .replace(/[^\s"'`(),]*[\d/\\@][^\s"'`(),]*/g, "…")
    .replace(/…(?:[\s:,-]*…)+/g, "…")
    .replace(/["`]/g, "'");
  return /\p{L}{3}/u.test(general) ? clip(general, 110).replace(/[.:]$/, "") : "";
}
