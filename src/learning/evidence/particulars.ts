import { eachLeaf, unwrapJson } from "../../core/json.js";
import type { SessionEvent } from "../../core/session.js";
import { isCodingTool } from "../../transcripts/tools.js";
import { stepsOf } from "./steps.js";

const NAME_FIELD = /(?:first|last|full|given|family|sur|customer|passenger|guest|patient)_?name$/i;

const CODE_VALUE = /^(?=.*\d)(?=.*[a-z])[\w#-]{5,}$|^\d{5,}$/i;

const ID_FIELD = /(?:^|_)(?:ids?|number|code|ref|reference)$|[a-z]Ids?$/;

const INTRODUCTION = /\b(?:[Mm]y name is|I am|I'm|[Tt]his is) (\p{Lu}\p{Ll}+ \p{Lu}\p{Ll}+)/gu;

/** The names and ids that a session dealt with, which their shape alone might not give away. */
export function particularsOf(events: readonly SessionEvent[]): string[] {
  const found = new Set<string>();
  const visit = (value: string, field: string): void => {
    const isName = NAME_FIELD.test(field) || (field === "name" && /^\p{Lu}\p{Ll}+ \p{Lu}\p{Ll}+$/u.test(value));
    const isId = ID_FIELD.test(field) && (CODE_VALUE.test(value) || /^[A-Z]{6}$/.test(value));
    if ((isName && /^\p{Lu}.{2,60}$/u.test(value)) || isId) found.add(value);
  };
  for (const { call, result } of stepsOf(events))
    if (!isCodingTool(call)) eachLeaf([call.input, unwrapJson(result?.text)], visit);
  for (const event of events) {
    if (event.type === "message" && event.role === "user")
      for (const [, name = ""] of event.text.matchAll(INTRODUCTION)) found.add(name);
  }
  return [...found];
}
