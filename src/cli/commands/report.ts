import { describeReport, reportLearning } from "../../learning/report.js";
import type { Handler } from "../action.js";

export const report: Handler<object> = async ({ loop }) => {
  const value = await reportLearning(await loop());
  return { value, text: describeReport(value) };
};
