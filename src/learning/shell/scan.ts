// Reads just enough shell to tell which programs a command line runs. It never runs or expands anything.

export interface SimpleCommand {
  /** As written, quotes and all, without redirections. */
  words: string[];
  /** What joins it to the next command: `&&`, `||`, `|`, `;`, or nothing. */
  joint: string;
}

/** A command line longer than this is a script or a file's content, and is read only this far. */
const MOST_CHARACTERS = 8000;

const HEREDOC = /<<-?[ \t]*(["']?)(\w+)\1([^\n]*)\n[\s\S]*?(?:^[ \t]*\2\b|$(?![\s\S]))/gm;
const QUOTED = String.raw`'[^']*'?|"(?:[^"\\]|\\[\s\S])*"?`;
const TOKEN = new RegExp(
  [
    "#[^\\n]*",
    String.raw`(?<redirection>\d?>&[\d-]|&>>?|\d?>>?|<+)`,
    String.raw`(?<joint>&&|\|\||\|&?|[;&\n()])`,
    String.raw`(?<word>(?:${QUOTED}|\$\([^)]*\)?|\\[\s\S]|[^\s;&|<>()'"\\])+)`,
  ].join("|"),
  "g",
);

export function scanCommands(line: string): SimpleCommand[] {
  const text = line.slice(0, MOST_CHARACTERS).replace(HEREDOC, "$3\n").replaceAll("\\\n", " ");
  const commands: SimpleCommand[] = [];
  let words: string[] = [];
  let redirected = false;
  for (const { groups = {} } of text.matchAll(TOKEN)) {
    const { redirection, joint, word } = groups;
    if (word && !redirected) words.push(word);
    redirected = redirection !== undefined && !redirection.includes(">&");
    if (joint && words.length > 0) {
      commands.push({ words, joint: /^(?:&&|\|\|)$/.test(joint) ? joint : joint.startsWith("|") ? "|" : ";" });
      words = [];
    }
  }
  return words.length > 0 ? [...commands, { words, joint: "" }] : commands;
}
