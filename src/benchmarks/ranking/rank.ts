import { distinct, groupBy } from "../../core/collections.js";
import { seeded } from "../../core/random.js";
import { mean, sum } from "../../core/statistics.js";
import { type Pairing, reachesAll, strengthsOf } from "./bradley-terry.js";

export interface Vote {
  left: string;
  right: string;
  /** Of the left side: 1, 0, or 0.5 for a tie. */
  score: number;
  /** Votes of one group, such as one query, are resampled together. */
  group?: number;
}

export interface Standing {
  name: string;
  bradley_terry: number;
  /** 95%, of `bradley_terry`. */
  interval: [number, number];
  /** Of all its games. */
  win_rate: number;
  /** The mean over its opponents. */
  average_win_rate: number;
  games: number;
}

export interface Ranking {
  rankings: Standing[];
  /** How often the first name beat the second. */
  win_matrix: Record<string, Record<string, number>>;
  /** Some never won or never lost against the rest, so each was given one tie to keep the scores finite. */
  smoothed: boolean;
  /** False: there are groups that never met, and their scores cannot be compared. */
  connected: boolean;
}

/** Fewer for a very large file, whose intervals are narrow anyway. */
const roundsFor = (votes: number): number => Math.max(200, Math.min(1000, Math.floor(2e7 / votes)));

export function rank(votes: readonly Vote[]): Ranking {
  const names = distinct(votes.flatMap(({ left, right }) => [left, right])).sort();
  const numbers = new Map(names.map((name, at) => [name, at]));
  const games = votes.map(({ left, right, score, group }, at) => {
    const [a = 0, b = 0] = [numbers.get(left), numbers.get(right)];
    return { a: Math.min(a, b), b: Math.max(a, b), score: a < b ? score : 1 - score, group: group ?? at };
  });
  const meetings = [...groupBy(games, ({ a, b }) => a * names.length + b).values()];
  /** `extra` gives the imagined games that a player has, spread over the opponents. */
  const pairingsOf = (weightOf: (group: number) => number, extra: () => number): Pairing[] =>
    meetings.map((own) => {
      const share = names.length / (2 * meetings.length);
      const pairing = { a: own[0]?.a ?? 0, b: own[0]?.b ?? 0, winsOfA: extra() * share, winsOfB: extra() * share };
      for (const { score, group } of own) {
        pairing.winsOfA += weightOf(group) * score;
        pairing.winsOfB += weightOf(group) * (1 - score);
      }
      return pairing;
    });
  const counted = pairingsOf(
    () => 1,
    () => 0,
  );
  const sides = counted.flatMap(({ a, b, winsOfA, winsOfB }) => [
    { player: a, other: b, won: winsOfA, games: winsOfA + winsOfB },
    { player: b, other: a, won: winsOfB, games: winsOfA + winsOfB },
  ]);
  const wins = sides.filter(({ won }) => won > 0);
  const smoothed =
    !reachesAll(
      names.length,
      wins.map(({ player, other }) => [player, other]),
    ) ||
    !reachesAll(
      names.length,
      wins.map(({ player, other }) => [other, player]),
    );
  const even = names.map(() => 1);
  const strengths = strengthsOf(
    smoothed
      ? pairingsOf(
          () => 1,
          () => 0.5,
        )
      : counted,
    even,
    1e-12,
  );

  // The Bayesian bootstrap, with Jeffreys' prior: three wins of three must not look like certainty.
  const random = seeded(1);
  const exponential = (): number => -Math.log(1 - random());
  const halfGame = (): number => exponential() * Math.cos(Math.PI * random()) ** 2 + 1e-6;
  const groups = games.reduce((most, { group }) => Math.max(most, group + 1), 0);
  const draws = Array.from({ length: roundsFor(votes.length) }, () => {
    const weights = new Float64Array(groups).map(exponential);
    return strengthsOf(
      pairingsOf((group) => weights[group] ?? 0, halfGame),
      strengths,
      1e-4,
    );
  });

  const byPlayer = groupBy(sides, ({ player }) => player);
  const rankings = names.map((name, at): Standing => {
    const [own, score] = [byPlayer.get(at) ?? [], strengths[at] ?? 0];
    const drawn = draws.map((draw) => draw[at] ?? 0).sort((a, b) => a - b);
    const quantile = (share: number): number => drawn[Math.round(share * (drawn.length - 1))] ?? score;
    const played = sum(own.map(({ games }) => games));
    return {
      name,
      bradley_terry: score,
      interval: [Math.min(score, quantile(0.025)), Math.max(score, quantile(0.975))],
      win_rate: sum(own.map(({ won }) => won)) / played,
      average_win_rate: mean(own.map(({ won, games }) => won / games)) ?? 0,
      games: played,
    };
  });
  const rowOf = (at: number) => (byPlayer.get(at) ?? []).map(({ other, won, games }) => [names[other], won / games]);
  return {
    rankings: rankings.sort((a, b) => b.bradley_terry - a.bradley_terry),
    win_matrix: Object.fromEntries(names.map((name, at) => [name, Object.fromEntries(rowOf(at))])),
    smoothed,
    connected: reachesAll(
      names.length,
      sides.map(({ player, other }) => [player, other]),
    ),
  };
}

export function remarksOn({ smoothed, connected }: Ranking): string[] {
  if (!connected) return ["Some groups never met, so scores can be compared only within a group."];
  return smoothed
    ? ["Some never won or never lost against the rest. Each was given one tie, to keep the scores finite."]
    : [];
}
