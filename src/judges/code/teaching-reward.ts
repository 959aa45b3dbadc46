import * as z from "zod";
import { DebriefError, parseInput } from "../../core/errors.js";
import { readingJsonText } from "../../core/fields.js";
import { rounded } from "../../core/statistics.js";
import { count } from "../../core/text.js";
import { loadEncoder } from "../../core/tokens.js";
import { scored } from "../grade.js";
import { defineGrader } from "../grader.js";
import { need } from "../sample.js";

const HARM = -2;
const share = z.number().min(0).max(1);

const measures = z.object({
  baseline_score: share
    .optional()
    .describe("The student's score without the guidance. It may be in the row's metadata instead."),
  enhanced_score: share.optional().describe("Its score with the guidance. Likewise."),
  teaching_length: z.int().min(0).optional().describe("The guidance's tokens. By default, the response's, in cl100k."),
});

export const teachingReward = defineGrader({
  name: "teaching_reward",
  kind: "code",
  description:
    "Scores a teacher's guidance, given as the response: the student's gain plus a bonus for brevity, 0 for no gain, and -2 for a loss.",
  params: z.strictObject({
    ...measures.shape,
    token_budget: z.int().min(1).default(200).describe("The length at which the bonus ends."),
  }),
  prepare: ({ token_budget, ...given }) => ({
    async grade(sample) {
      const { baseline_score, enhanced_score, teaching_length } = parseInput(measures, {
        ...readingJsonText(sample.metadata, measures),
        ...given,
      });
      if (baseline_score === undefined || enhanced_score === undefined)
        throw new DebriefError("caller", "It needs baseline_score and enhanced_score, in params or in metadata.");
      const tokens = teaching_length ?? (await loadEncoder("cl100k_base"))(need(sample, "response")).length;
      const [improvement, efficiency] = [
        rounded(enhanced_score - baseline_score),
        rounded(Math.max(0, 1 - tokens / token_budget)),
      ];
      const score = improvement < 0 ? HARM : improvement === 0 ? 0 : rounded(improvement + efficiency);
      const reason = `The student went from ${baseline_score} to ${enhanced_score}, with ${count(tokens, "token")} of guidance.`;
      return {
        ...scored(score, reason, { improvement, efficiency, teaching_length: tokens }),
        reward: Math.max(0, score) / 2,
      };
    },
  }),
});
