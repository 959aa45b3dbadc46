import { rounded, sum } from "../../../core/statistics.js";

/** Student's t at 97.5%, by the Cornish-Fisher expansion. From three degrees of freedom it is within 0.2%. */
function tFor(freedom: number): number {
  const terms = [1.959964, 2.372272, 2.822499, 2.55585, 1.589534];
  return sum(terms.map((term, power) => term / freedom ** power));
}

/**
 * The mean of paired differences of rewards, with a 95% interval. Half a win and half a loss are imagined, as Agresti
 * and Min do for pairs of passes and failures: without them, ten ties would prove that there is no difference at all.
 */
export function pairedDifference(differences: readonly number[]): { difference: number; interval: [number, number] } {
  const pairs = differences.length + 1;
  const [mean, centre] = [sum(differences) / differences.length, sum(differences) / pairs];
  const variance = (sum(differences.map((difference) => difference ** 2)) + 1 - pairs * centre ** 2) / (pairs - 1);
  const half = tFor(pairs - 1) * Math.sqrt(variance / pairs);
  return {
    difference: rounded(Number(mean.toFixed(12))),
    interval: [Math.max(-1, Math.min(mean, centre - half)), Math.min(1, Math.max(mean, centre + half))],
  };
}
