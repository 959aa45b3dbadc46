import { clip } from "../../core/text.js";

/** A line of an error as it was printed, and the same with its particulars blanked, by which it is recognised again. */
export interface ErrorLine {
  line: string;
  signature: string;
}

const LINE_CHARACTERS = 200;
/** Who complains is no part of the complaint. */
const PREFIX =
  /^(?:\[[\w:]+\] )?(?:(?:\(eval\)|\S*sh)(?::\d+|: line \d+|: \d+)?: |(?:error|fatal|npm error|npm ERR!|gh|GraphQL|ERR_\w+)\b:? *)+/i;

export function errorLine(printed: string, particulars: readonly string[] = []): ErrorLine | undefined {
  const line = (/"message": ?"([^"]{10,})"/.exec(printed)?.[1] ?? printed).trim().slice(0, LINE_CHARACTERS);
  const general = particulars
    .reduce((text, value) => text.replaceAll(value, "…"), line)
    .replace(PREFIX, "")
    .replace(/[^\s"'`(),]*[\d/\\@*][^\s"'`(),]*/g, "…")
    .replace(/…(?:[\s:,-]*…)+/g, "…")
    .replace(/["`]/g, "'")
    .replace(/(?<=.{30})\. .*/, "");
  const signature = clip(general, 110).replace(/[.:]$/, "");
  return /\p{L}{3}/u.test(signature) ? { line: line.toWellFormed(), signature } : undefined;
}

/** A call that failed, and what got past the failure. */
export interface Failure {
  at: number;
  kind: "command" | "tool";
  /** A command's head, such as `npm test`, or a tool's name. */
  name: string;
  /** The command with its arguments, or the tool's name. */
  call: string;
  /** The lines that may say why, the likeliest first. Never empty. */
  errors: ErrorLine[];
  /** In words that can end the sentence "If it fails, ...". The most telling first. */
  remedies: string[];
  /** The next command that worked, if it came soon. */
  next?: string | undefined;
}
