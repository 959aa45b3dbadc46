function logChoose(n: number, k: number): number {
  let sum = 0;
  for (let i = 1; i <= k; i++) sum += Math.log((n - k + i) / i);
  return sum;
}

export interface Share {
  hits: number;
  of: number;
}

/** Fisher's exact test, one-sided: the chance that the first group has this many of the hits or more by luck. */
export function chanceOfLead(first: Share, second: Share): number {
  const hits = first.hits + second.hits;
  const ways = logChoose(first.of + second.of, hits);
  let chance = 0;
  for (let k = first.hits; k <= Math.min(first.of, hits); k++)
    chance += Math.exp(logChoose(first.of, k) + logChoose(second.of, hits - k) - ways);
  return Math.min(1, chance);
}
