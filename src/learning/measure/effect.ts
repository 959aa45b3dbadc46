import { groupBy } from "../../core/collections.js";
import { count } from "../../core/text.js";
import { assignedSessions, figuresAroundFirstPlaybook } from "../../storage/outcomes.js";
import { unreviewedReward } from "../evidence/reward-order.js";
import type { Loop } from "../loop.js";
import { type EffectVerdict, Experiment } from "./experiment.js";

export interface Group {
  sessions: number;
  mean_reward: number | null;
}

export interface Effect {
  /** `before_after` compares times, not like with like, and so has no interval and never a verdict. */
  method: "holdout" | "before_after";
  verdict: EffectVerdict;
  difference: number | null;
  interval: [number, number] | null;
  with_playbook: Group;
  without_playbook: Group;
  /** Sessions of the experiment that have no reward but a person's, or wait for the grader. */
  left_out: number;
  summary: string;
}

export const signed = (value: number): string => `${value < 0 ? "−" : "+"}${Math.abs(value).toFixed(2)}`;

const groupOf = ({ sessions, total }: { sessions: number; total: number }): Group => ({
  sessions,
  mean_reward: sessions > 0 ? total / sessions : null,
});

/** Nothing that a review does reaches it: every status counts, and no reward that a person gave or implied. */
async function byHoldout({ db, key, config }: Loop): Promise<Effect | undefined> {
  // A review splits a conversation into sessions, but it was drawn for once, and ends as its last one does.
  const units = [...groupBy(await assignedSessions(db, key), ({ unit }) => unit).values()];
  if (units.length === 0) return undefined;
  const experiment = new Experiment();
  for (const sessions of units) {
    // Approved sessions are graded first, so none counts until all before it are.
    if (config.learning.reward_grader !== null && sessions.some(({ waits }) => waits)) break;
    const reward = sessions.flatMap((scores) => unreviewedReward(scores, config.learning)?.score ?? []).at(-1);
    const [first] = sessions;
    if (first && reward !== undefined)
      experiment.add({ reward, heldOut: first.arm === "holdout", rate: first.holdout_rate });
  }
  const { verdict, difference, interval, served, holdout } = experiment;
  const left_out = units.length - served.sessions - holdout.sessions;
  const figures =
    difference === null ? "" : `${signed(difference)} (95% interval ${interval.map(signed).join(" to ")}), from `;
  const summary = [
    verdict === "too early to tell"
      ? "It is too early to tell whether the playbook helps:"
      : `The playbook ${verdict}:`,
    `${figures}${count(served.sessions, "session")} with it and ${holdout.sessions} held out.`,
    left_out > 0 && `Left out, for want of a reward that no person gave: ${left_out}.`,
  ];
  return {
    method: "holdout",
    verdict,
    difference,
    interval,
    with_playbook: groupOf(served),
    without_playbook: groupOf(holdout),
    left_out,
    summary: summary.filter(Boolean).join(" "),
  };
}

async function beforeAndAfter({ db, key, config }: Loop): Promise<Effect> {
  const [before, after] = await figuresAroundFirstPlaybook(db, key);
  const difference =
    before.mean_reward === null || after.mean_reward === null ? null : after.mean_reward - before.mean_reward;
  const figures =
    difference === null
      ? "The effect has not been measured."
      : `Before and after, not a controlled effect: the mean reward was ${before.mean_reward?.toFixed(2)} in ${count(before.sessions, "session")} before the first playbook, and ${after.mean_reward?.toFixed(2)} in ${after.sessions} since.`;
  const { holdout_rate } = config.learning;
  const next =
    holdout_rate > 0 && holdout_rate < 1
      ? "No session has yet been recorded with a playbook that was left to chance."
      : "For a control group, run `debrief config set learning.holdout_rate 0.2`.";
  return {
    method: "before_after",
    verdict: "too early to tell",
    difference,
    interval: null,
    with_playbook: after,
    without_playbook: before,
    left_out: 0,
    summary: `${figures} ${next}`,
  };
}

export const measureEffect = async (loop: Loop): Promise<Effect> => (await byHoldout(loop)) ?? beforeAndAfter(loop);
