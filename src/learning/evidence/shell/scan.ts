// Reads just enough shell to tell which programs a command line runs. It never runs or expands anything.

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

/** Each command as its words: as written, quotes and all, without redirections. */
export function scanCommands(line: string): string[][] {
  const text = line.slice(0, MOST_CHARACTERS).replace(HEREDOC, "$3\n").replaceAll("\\\n", " ");
  const commands: string[][] = [];
  let words: string[] = [];
  let redirected = false;
  for (const { groups = {} } of text.matchAll(TOKEN)) {
    const { redirection, joint, word } = groups;
    if (word && !redirected) words.push(word);
    redirected = redirection !== undefined && !redirection.includes(">&");
    if (joint && words.length > 0) {
      commands.push(words);
      words = [];
    }
  }
  return words.length > 0 ? [...commands, words] : commands;
}
