import type { RowFormat } from "../transcript.js";
import { readSessionRow } from "./session-row.js";

export const tauBench: RowFormat = {
  recognises: (row) => "traj" in row,
  // `info` holds the task's answers. It is never read, so nothing downstream can learn from it.
  read: ({ task_id, trial, reward, traj }) => ({
    ...readSessionRow({ task_id, reward, messages: traj, metadata: trial === undefined ? null : { trial } }),
    format: "tau-bench",
  }),
};
