import type { ModelUsage } from "./calls.js";
import type { Grade } from "./grade.js";

export type Metered = Grade & { usage?: ModelUsage };

export type GradeResult = {
  /** The row's own, or else its number, from 1. */
  id: string | number;
  /** Where the row starts, if it came from a file. */
  line?: number;
  grader: string | null;
} & Metered;
