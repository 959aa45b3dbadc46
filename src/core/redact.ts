// Secrets are removed before anything is stored or sent to a model. There is no switch for it.
import { DebriefError } from "./errors.js";
import { isObject } from "./json.js";
import { LIMITS } from "./limits.js";
import {
  ASSIGNMENTS,
  BY_CONTEXT,
  BY_SHAPE,
  IN_URLS,
  MAY_HAVE_NAME,
  MAY_HAVE_SHAPE,
  SECRET_FIELD,
} from "./secret-patterns.js";

export const REDACTED = "[REDACTED]";

/** A variable, a template or a mask: it says where the secret is, not what it is. */
const PLACEHOLDER = /^(?:\$[{(]|\$[A-Z_][A-Z\d_]*$|\$[a-z_]+$|\{\{|\{\w+\}$|<|%\w+%$|%[sv]$|\[REDACTED|\*+$|\.{3}|…)/;
const CODE =
  /^(?:string|number|int|bool|boolean|true|false|null|nil|none|undefined|any|unknown|await|new|required|optional|must|should|cannot|invalid|incorrect|expired|&?str|read|write|bearer|basic|[=>|])\W*$|^[\w.]+[([<]|^[[{(*&!]|^(?:process|os|self|this|env|config|settings|args|opts|options|req|params)\.[\w.]+\W*$/i;

function isSecret(name: string, operator: string, value: string, quoted: boolean): boolean {
  if (PLACEHOLDER.test(value)) return false;
  const password = /pass|pwd/i.test(name);
  if (quoted) return password || value.length >= 6;
  if (CODE.test(value) || (!password && /^\d{1,7}\W*$/.test(value))) return false;
  // NAME=value is a shell or a URL. With a colon or spaces it may be prose or code, so a plain word is left.
  if (operator === "=") return password || value.length >= 6;
  return password ? value.length >= 4 : value.length >= 8 && /\d|^[\w+/=-]{24}/.test(value);
}

function redactAssigned(match: string, operator: string, ...values: (string | undefined)[]): string {
  const bare = values[3];
  const value = values[0] ?? values[1] ?? values[2] ?? bare ?? "";
  const before = match.slice(0, -value.length);
  return isSecret(before, operator, value, bare === undefined) ? before + REDACTED : match;
}

function redactLast(match: string, before: string, value: string): string {
  return PLACEHOLDER.test(value) || /^(?:bearer|digest|required|header)\W*$/i.test(value) ? match : before + REDACTED;
}

export function redact(text: string): string {
  let result = text;
  if (MAY_HAVE_SHAPE.test(result)) {
    for (const pattern of BY_SHAPE) result = result.replace(pattern, REDACTED);
    for (const pattern of IN_URLS) result = result.replace(pattern, redactLast);
  }
  if (MAY_HAVE_NAME.test(result)) {
    for (const pattern of BY_CONTEXT) result = result.replace(pattern, redactLast);
    for (const pattern of ASSIGNMENTS) result = result.replace(pattern, redactAssigned);
  }
  return result;
}

/**
 * A copy of a JSON value with `clean` applied to each string, and the values of secret fields removed.
 * Fields come out sorted, so that their order in a file does not change a session's id.
 */
export function redactValue(value: unknown, clean: (text: string) => string = redact, depth = 0): unknown {
  if (typeof value === "string") return clean(value);
  if (depth > LIMITS.nesting)
    throw new DebriefError("caller", `nested deeper than the limit of ${LIMITS.nesting} levels`);
  if (Array.isArray(value)) return value.map((item) => redactValue(item, clean, depth + 1));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((field) => {
        const item = value[field];
        const text = typeof item === "string" || (typeof item === "number" && /pass/i.test(field)) ? String(item) : "";
        const secret = text !== "" && SECRET_FIELD.test(field) && isSecret(field, ":", text, true);
        return [field.length < 16 ? field : redact(field), secret ? REDACTED : redactValue(item, clean, depth + 1)];
      }),
  );
}
