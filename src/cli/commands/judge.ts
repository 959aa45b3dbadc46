import { count } from "../../core/text.js";
import type { JudgeReport, Validation } from "../../judges/validation/report.js";
import { validateFile } from "../../judges/validation/validate-file.js";
import type { Handler } from "../action.js";
import { describeProblems, describeUsage, figure } from "../grade-layout.js";
import { lines, table } from "../layout.js";
import { counting } from "../progress.js";
import { type GraderFlags, runOptions } from "./grade.js";

const indented = (text: string): string => text.replace(/^/gm, "  ");

function describeJudge([name, report]: [string, JudgeReport]): string {
  const heading = `${name}: ${count(report.count, "case")}${report.unjudged > 0 ? `, and ${report.unjudged} without a verdict` : ""}`;
  if (report.count === 0) return `${heading}\n`;
  const inOrders = report.order_agreement !== undefined;
  const figures = [
    ["", "ACCURACY", "MACRO F1", "KAPPA"],
    ...(inOrders
      ? [
          [
            "Original order",
            ...[report.accuracy_original, report.macro_f1_original, report.kappa_original].map(figure),
          ],
          ["Swapped order", ...[report.accuracy_swapped, report.macro_f1_swapped, report.kappa_swapped].map(figure)],
        ]
      : []),
    [
      inOrders ? "Both, a split as a tie" : "Against the labels",
      ...[report.accuracy, report.macro_f1, report.kappa].map(figure),
    ],
  ];
  const confusion = [
    ["LABEL \\ VERDICT", ...Object.keys(report.confusion)],
    ...Object.entries(report.confusion).map(([label, row]) => [label, ...Object.values(row).map(String)]),
  ];
  const body = lines(
    table(figures),
    `With 95% confidence, its accuracy lies from ${report.accuracy_interval?.map(figure).join(" to ")}.`,
    inOrders &&
      `Order: it agrees with itself in ${figure(report.order_agreement)} of cases (kappa ${figure(report.kappa_between_orders)}), and chooses the first shown in ${figure(report.first_position_rate)}.`,
    report.longer_rate !== undefined &&
      `Length: it chooses the longer in ${figure(report.longer_rate)}, and the labels in ${figure(report.labels_longer_rate)}.`,
    table(confusion),
  );
  return lines(heading, indented(body), "");
}

function describeValidation({ judges, human_agreement, without_majority, problems, usage }: Validation): string {
  return lines(
    ...Object.entries(judges).map(describeJudge),
    human_agreement !== null &&
      `Two people agree with each other in ${figure(human_agreement)} of cases. A judge should do as well.`,
    without_majority > 0 && `Left out ${count(without_majority, "case")} on which the people were evenly split.`,
    problems.length > 0 && `${count(problems.length, "problem")}:`,
    ...describeProblems(problems),
    describeUsage(usage),
  ).trimEnd();
}

export const validate: Handler<GraderFlags & { threshold?: number }> = async ({ wiring, loop }, [file], flags) => {
  const graders = await wiring.graders();
  const options = { ...(await runOptions(graders, flags)), threshold: flags.threshold };
  const validation = await counting("Cases judged", async (onProgress) => {
    if (file !== undefined) return validateFile(graders, file, options, onProgress);
    const { validateAgainstReviews } = await import("../../learning/review/validate-reviews.js");
    return validateAgainstReviews(await loop(), options, onProgress);
  });
  return { value: validation, text: describeValidation(validation), exitCode: validation.problems.length > 0 ? 1 : 0 };
};
