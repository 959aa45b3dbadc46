// Reads just enough shell to tell which programs a command line runs. It never runs or expands anything.
import { matchAt } from "../../../core/text.js";

/** A command line longer than this is a script or a file's content, and is read only this far. */
const MOST_CHARACTERS = 8000;

const HEREDOC = /<<-?[ \t]*(["']?)(\w+)\1([^\n]*)\n[\s\S]*?(?:^[ \t]*\2\b|$(?![\s\S]))/gm;
const OPERATOR = /[ \t\r]+|#[^\n]*|(?<redirection>\d?>&[\d-]|&>>?|\d?>>?|<+)|(?<joint>&&|\|\||\|&?|[;&\n()])/y;

export interface Command {
  /** As written, quotes and all, without redirections. */
  words: string[];
  /** What joins it to the next command, such as `&&` or `|`. Empty for the last. */
  joint: string;
}

/** Quotes and substitutions nest, as in `"$(python -c "print('a')")"`. */
function endOfWord(text: string, start: number): number {
  const closers: string[] = [];
  for (let at = start; at < text.length; at++) {
    const [character = "", closer] = [text[at], closers.at(-1)];
    if (character === closer) closers.pop();
    else if (closer === "'") continue;
    else if (character === "\\") at++;
    else if (character === "`") closers.push("`");
    else if (character === "(" && (closer === ")" || text[at - 1] === "$")) closers.push(")");
    else if (closer === '"') continue;
    else if (character === '"' || character === "'") closers.push(character);
    else if (!closer && /[ \t\r\n;&|<>()]/.test(character)) return at;
  }
  return text.length;
}

export function scanCommands(line: string): Command[] {
  const text = line.slice(0, MOST_CHARACTERS).replace(HEREDOC, "…$3\n").replaceAll("\\\n", " ");
  const commands: Command[] = [];
  let words: string[] = [];
  let redirected = false;
  for (let at = 0; at < text.length; ) {
    const operator = matchAt(OPERATOR, text, at);
    const end = operator ? at + operator[0].length : Math.max(at + 1, endOfWord(text, at));
    const { redirection, joint } = operator?.groups ?? {};
    if (!operator && !redirected) words.push(text.slice(at, end));
    if (!operator || redirection || joint) redirected = redirection !== undefined && !redirection.includes(">&");
    if (joint && words.length > 0) {
      commands.push({ words, joint: /\S/.test(text.slice(end)) || joint === "&" ? joint : "" });
      words = [];
    }
    at = end;
  }
  return words.length > 0 ? [...commands, { words, joint: "" }] : commands;
}
