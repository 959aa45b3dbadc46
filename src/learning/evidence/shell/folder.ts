// Where a command runs. A folder is relative to the session's own, and absolute only if it lies outside.
import { posix } from "node:path";

/** It depends on a variable, or on where the shell was before. */
export const UNKNOWN_FOLDER = "?";

export interface Location {
  /** The folder in which the session began, if its transcript says. */
  root?: string | undefined;
  /** Undefined for that folder itself. */
  folder?: string | undefined;
}

const withSlashes = (path: string): string => path.replaceAll("\\", "/").replace(/^([a-z]):/i, "/$1");

export function folderAfter({ root, folder }: Location, target = "~"): string | undefined {
  const path = withSlashes(target.replace(/^(["'])(.*)\1$/, "$2"));
  const isAbsolute = posix.isAbsolute(path);
  if (/^[~-]|[$`*]/.test(path) || (folder === UNKNOWN_FOLDER && !isAbsolute)) return UNKNOWN_FOLDER;
  // A `cd api` that works while the shell seems to be in api shows that the client had reset it.
  if (`/${folder}`.endsWith(`/${path}`)) return folder;
  const within = isAbsolute && root ? posix.relative(withSlashes(root), path) : undefined;
  const next = posix.normalize(
    within !== undefined && !within.startsWith("..") ? within : isAbsolute ? path : posix.join(folder ?? "", path),
  );
  return /^\.\/?$/.test(next) ? undefined : next.replace(/(?<=.)\/$/, "");
}
