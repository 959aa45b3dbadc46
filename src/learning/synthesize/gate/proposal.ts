import type { Dropped, Lesson, Origin, Quote, Signal } from "../../../core/lesson.js";
import { redact } from "../../../core/redact.js";
import { clip, visible } from "../../../core/text.js";

/** A lesson on its way to the gate. */
export interface Proposal
  extends Pick<Lesson, "text" | "role" | "section" | "origin" | "sessions" | "evidence" | "weight"> {
  /** What a mined lesson is about. It keeps the lesson's id, and a person's rejection, as the wording changes. */
  topic?: string;
  contrast?: string[];
  replaces?: string[];
  pinned?: boolean;
  signal?: Signal | undefined;
  quotes?: Quote[];
  overrides?: string[];
  against?: string[];
  accepted_at?: string;
  /** It is to wait for a person, whatever its sessions are. */
  suggested?: boolean;
}

export function dropped(text: string, reason: string): Dropped {
  return { text: clip(visible(redact(text)), 200), reason };
}

/** One line, without a list's bullet or number. U+FEFF stays for the gate to see, though `\s` would take it. */
export function tidy(text: string): string {
  return text.replace(/[^\S\ufeff]+/g, " ").replace(/^ ?(?:(?:[-*•]|\d{1,2}[.)]) )?| $/g, "");
}

export const isByModel = ({ origin }: { origin: Origin }): boolean => origin === "model" || origin === "proposed";

/** Rules suggest the same at every run, so it is not worth saying which of their suggestions were turned away. */
export const isReported = (proposal: Proposal): boolean => !proposal.suggested || isByModel(proposal);
