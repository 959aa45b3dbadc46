import { resolve } from "node:path";
import { DebriefError } from "../core/errors.js";
import type { JsonObject } from "../core/json.js";
import type { CallOptions } from "./calls.js";
import { type Report, readReport } from "./documents/read.js";
import type { Graders } from "./graders.js";
import type { Metered } from "./result.js";
import { Run } from "./run.js";
import { reportSample } from "./sample.js";

export interface ReportRequest {
  report?: string | undefined;
  path?: string | undefined;
  task?: string | undefined;
}

async function reportOf({ report, path }: ReportRequest, cwd: string): Promise<Report> {
  if (report !== undefined && path === undefined) return { text: report, images: [] };
  if (path !== undefined && report === undefined) return readReport(resolve(cwd, path));
  throw new DebriefError("caller", "Give either report or path.");
}

/** Grades a report that is given as text, or as a file of any kind. */
export async function gradeReport(
  graders: Graders,
  name: string,
  params: JsonObject,
  request: ReportRequest,
  options: CallOptions & { cwd: string },
): Promise<Metered> {
  const given = Object.fromEntries(Object.entries(params).filter(([, value]) => value !== undefined));
  const grader = await graders.get(name, given);
  return new Run(graders, options).gradeSample(
    grader,
    reportSample(await reportOf(request, options.cwd), request.task),
  );
}
