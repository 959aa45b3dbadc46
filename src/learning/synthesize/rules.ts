// What rules alone can suggest, from sessions of any review status and reward.
import { proposalsFrom, statementsIn } from "./advice.js";
import { possibleCorrectionsIn } from "./corrections.js";
import type { Proposal } from "./gate/proposal.js";
import { suggestCommandFailures } from "./mining/command-failures.js";
import { minePatterns } from "./mining/mine.js";
import type { Miner } from "./mining/pattern.js";
import { suggestRequests } from "./mining/requests.js";
import type { StudiedRun } from "./study.js";

export function suggestByRules(sessions: readonly StudiedRun[], more: readonly Miner[] = []): Proposal[] {
  const runs = sessions.map((session) => ({ ...session, successful: true }));
  return [
    ...proposalsFrom([...runs.flatMap(statementsIn), ...possibleCorrectionsIn(runs)]),
    ...minePatterns(runs, [suggestCommandFailures, suggestRequests, ...more]),
  ].map((proposal) => ({ ...proposal, contrast: [], suggested: true }));
}
