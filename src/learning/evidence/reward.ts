import type { SessionEvent, SessionGrade } from "../../core/session.js";
import { count, listed } from "../../core/text.js";
import { type Findings, findingsIn } from "./findings.js";

/** In tenths, so that the sums are exact. docs/learning.md gives the reasons. */
const TENTHS = {
  testsPassed: 10,
  otherCheckPassed: 9,
  nothingChecked: 8,
  partlyRetested: 6,
  mostLostToStops: 3,
  endedOnStop: 5,
  endedOnStopUnchecked: 3,
};

/** The reward that a transcript itself shows, with the evidence. Null when it shows none. */
export const rewardFromTranscript = (events: readonly SessionEvent[]): SessionGrade | null =>
  rewardFor(findingsIn(events));

export function rewardFor({ test, suite, check, refusals, interruptions, wentOn }: Findings): SessionGrade | null {
  const stops = refusals + interruptions;
  if (!check && stops === 0) return null;
  const unresolved = stops > 0 && !wentOn;
  const described = [
    refusals > 0 && `refused ${count(refusals, "call")}`,
    interruptions > 0 && `interrupted ${count(interruptions, "time")}`,
  ].filter((part) => part !== false);

  const grade = (tenths: number, finding: string): SessionGrade => {
    const stopped =
      stops > 0 ? ` The person ${listed(described)}${unresolved ? ", and the session ended there" : ""}.` : "";
    return { source: "transcript", score: tenths / 10, evidence: finding + stopped };
  };
  if (typeof test?.failure === "string") return grade(0, `The last test run, ${test.command}, failed: ${test.failure}`);
  if (typeof check?.failure === "string") return grade(0, `The last check, ${check.command}, failed: ${check.failure}`);

  if (typeof suite?.failure === "string") {
    return grade(
      TENTHS.partlyRetested,
      `Selected tests passed, but the whole of ${suite.command} was not run again after it failed.`,
    );
  }

  const [start, finding] = test
    ? [TENTHS.testsPassed, `The last test run, ${test.command}, passed.`]
    : check
      ? [TENTHS.otherCheckPassed, `The last check, ${check.command}, passed. No tests ran.`]
      : [TENTHS.nothingChecked, "No test or build ran."];
  if (unresolved) return grade(check ? TENTHS.endedOnStop : TENTHS.endedOnStopUnchecked, finding);
  return grade(start - Math.min(stops, TENTHS.mostLostToStops), finding);
}
