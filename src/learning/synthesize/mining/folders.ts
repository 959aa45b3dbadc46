// Programs that are only ever run from one folder of the project, in sessions of any outcome.
import { groupBy } from "../../../core/collections.js";
import { code } from "../../../core/text.js";
import { usesIn } from "./command-forms.js";
import { anyOutcome, type Miner, names, type Pattern, RECURS, sessionsOf } from "./pattern.js";

export const suggestFolders: Miner = (runs) => {
  const checks = usesIn(anyOutcome(runs)).filter(({ command }) => command.purpose);
  return [...groupBy(checks, ({ command }) => command.head.split(" ")[0])].flatMap(([program, uses]): Pattern | [] => {
    const folder = uses[0]?.command.folder;
    const sessions = sessionsOf(uses);
    if (!folder || sessions.length < RECURS || uses.some(({ command }) => command.folder !== folder)) return [];
    return {
      topic: `folder of ${program}`,
      section: "Commands",
      text: `Run ${names(uses.map(({ command }) => command.head))} from ${code(folder)}.`,
      sessions,
      quotes: uses.map(({ run, command }) => ({ session: run.id, position: command.at, quote: command.head })),
      evidence: "",
      weight: 3.5,
    };
  });
};
