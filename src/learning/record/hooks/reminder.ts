import { statSync } from "node:fs";
import { join } from "node:path";
import { hooksFolder } from "../../../core/config/places.js";
import { replaceFile } from "../../../core/files.js";
import { sha256 } from "../../../core/hash.js";
import type { Loop } from "../../loop.js";
import { whatWaits } from "../../playbook/status.js";

/** For the person, if something waits for them and they have not been told lately. */
export async function reminder(loop: Loop, home: string, least: number): Promise<string | undefined> {
  const hours = loop.config.hooks.remind_hours;
  const marker = join(hooksFolder(home), `reminded-${sha256(loop.key).slice(0, 16)}`);
  const last = statSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (hours === 0 || loop.now().getTime() - last < hours * 3_600_000) return undefined;
  const waiting = await whatWaits(loop, least);
  if (waiting) replaceFile(marker, "");
  return waiting && `Debrief: ${waiting}`;
}
