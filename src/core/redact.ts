// Secrets are removed before anything is stored or sent to a model. There is no switch for it.
// Every pattern starts at a fixed word and bounds its repeats, so time stays linear in the text.
import { DebriefError } from "./errors.js";
import { isObject } from "./json.js";
import { LIMITS } from "./limits.js";

export const REDACTED = "[REDACTED]";

const KNOWN_TOKENS = [
  /sk-(?=[\w-]{0,80}[\dA-Z])[\w-]{16,}/, // OpenAI, Anthropic and their imitators
  /sk-(?:ant|proj|live|test|or)-[\w-]{8,}/,
  /[sr]k_(?:live|test)_\w{10,}|whsec_\w{16,}/, // Stripe
  /gh[pousr]_[A-Za-z\d]{20,}|github_pat_\w{20,}|glpat-[\w-]{16,}/,
  /(?:AKIA|ASIA)[A-Z\d]{16}\b/,
  /AIza[\w-]{30,}|ya29\.[\w.-]{20,}|GOCSPX-[\w-]{20,}/,
  /xox[abeprs]-[\w-]{10,}|xapp-\d-[\w-]{10,}|hooks\.slack\.com\/services\/[\w/]{20,}/,
  /(?:hf|npm|gsk|r8|shpat|dop_v1|lin_api)_[A-Za-z\d]{28,}/,
  /(?:xai|pplx|tvly|nvapi)-(?=[\w-]{0,80}[\dA-Z])[\w-]{24,}|pypi-AgE[\w-]{30,}/,
  /SG\.[\w-]{16,100}\.[\w-]{16,}/,
  /eyJ[\w-]{8,1000}\.[\w-]{8,}\.[\w-]{8,}/, // JSON Web Tokens
];
// In JSON held inside a string, a token may follow the two characters of an escaped line break.
const TOKEN = new RegExp(`(?:\\b|(?<=\\\\[nrt]))(?:${KNOWN_TOKENS.map(({ source }) => source).join("|")})`, "g");

/** Without its last line, a key runs as far as the text still looks like one. */
const PRIVATE_KEY =
  /-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY[A-Z ]{0,10}-----(?:(?:(?!-----)[\s\S]){0,20000}-----END [A-Z\d ]{0,50}-----|(?:(?:\s|\\[nr]){0,20}[\w+/=]{16,4000}(?![\w+/=])){0,200})/g;
const URL_PASSWORD = /(:\/\/[^\s:/@"'<>]{0,200}:)([^\s/"'<>\\]{1,300})(?=@[\w[])/g;
const URL_TOKEN = /(:\/\/)([\w-]{20,300})(?=@\w)/g;
const HEADER =
  /((?:authorization\\?["']?\s{0,3}[:=]\s{0,3}\\?["']?(?:(?:bearer|basic|token|digest|bot) +)?)|\bbearer +(?=[\w.~+/-]{0,60}\d|[\w.~+/-]{24}))([\w.~+/=$-]{6,})/gi;
const COOKIE = /(\b(?:set-)?cookie\\?["']?: ?\\?["']?)([\w.-]{1,100}=[^\r\n"'\\]+)/gi;
const KEY_HEADER = /(\b(?:x-[a-z-]{0,30}(?:key|token|secret)|api-key|private-token): ?)([\w.~+/=$-]{6,})/gi;
/** In a shell or a .env file a value runs to the next space, whatever it holds. */
const VARIABLE =
  /((?:PASS(?:WORD|WD|PHRASE)|_PASS|_PWD|SECRET|TOKEN|_KEY(?==[\w+/-]{16}))=)([^\s"'`\\][^\s"`\\]{0,2000}?)(?=['`;,)]?(?:[\s"\\]|$)|`)/g;
const SPOKEN_PASSWORD = /(\bpassword is:? ["'`]?)(?=[a-z]{0,40}[\d!@#$%^&*_])([^\s"'`]{4,200})/gi;
const CURL_USER = /(\bcurl\b[^\n]{0,300}? (?:-u|--user)[ =]["']?[^\s:"']{1,100}:)([^\s"']+)/g;
const MYSQL_PASSWORD = /(\bmysql\w{0,5} [^\n]{0,200}?(?<= )-p["']?)([^\s"']{3,})/g;

const SECRET_WORD =
  "pass(?:word|wd|phrase)|[_-]pass|[_-]pwd|secret(?:_key_base)?|token|credentials?|(?:api|access|secret|private|signing|encryption|account|auth|license|master|subscription)[_-]?key";
const SECRET_FIELD = new RegExp(`(?:${SECRET_WORD}|^authorization|^(?:set-)?cookie|^pwd)$`, "i");
const VALUE = String.raw`\\"((?:[^"\\\n]|\\[^"\n]){1,2000})(?=\\")|"((?:[^"\\\n]|\\.){1,2000})(?=")|'([^'\n]{1,2000})(?=')|([^\s"'\x60,;&\\]{1,2000})`;
const ASSIGNMENT = new RegExp(
  String.raw`(?:${SECRET_WORD}|(?<=;)pwd|(?<=[?&])(?:key|sig))(\\?["']?\]?[ \t]{0,8}(?::=|=>|[:=])[ \t]{0,8})(?:${VALUE})`,
  "gi",
);
const FLAG = new RegExp(`--[a-z-]{0,30}(?:${SECRET_WORD})( +)(?!-)(?:${VALUE})`, "gi");

/** Cheap tests that spare most text the patterns above. */
const MAY_HOLD_TOKEN =
  /sk[-_]|rk_|whsec_|gh[pousr]_|_pat_|glpat-|A[KS]IA|AIza|ya29|GOCSPX|xox|xapp-|slack|(?:hf|npm|r8|shpat|_v1|_api)_|(?:xai|pplx|tvly|nvapi|pypi)-|SG\.|eyJ|PRIVATE KEY|:\/\//;
const MAY_HOLD_NAMED = /pass(?:w|ph|\b)|pwd|secret|token|credential|key|sig=|authorization|bearer|cookie|curl|mysql/i;

/** A variable, a template or a mask: it says where the secret is, not what it is. */
const PLACEHOLDER = /^(?:\$[{(]|\$[A-Z_][A-Z\d_]*$|\$[a-z_]+$|\{\{|\{\w+\}$|<|%\w+%$|%[sv]$|\[REDACTED|\*+$|\.{3}|…)/;
const CODE =
  /^(?:string|str|number|int|bool|boolean|true|false|null|nil|none|undefined|any|unknown|await|new|required|optional|read|write|bearer|basic|[=>|])\W*$|^[\w.]+[([<]|^[[{(*&!]|^(?:process|os|self|this|env|config|settings|args|opts|options|req|params)\.[\w.]+\W*$/i;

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
  if (MAY_HOLD_TOKEN.test(result)) {
    result = result
      .replace(PRIVATE_KEY, REDACTED)
      .replace(TOKEN, REDACTED)
      .replace(URL_PASSWORD, redactLast)
      .replace(URL_TOKEN, redactLast);
  }
  if (MAY_HOLD_NAMED.test(result)) {
    result = result
      .replace(HEADER, redactLast)
      .replace(KEY_HEADER, redactLast)
      .replace(VARIABLE, redactLast)
      .replace(SPOKEN_PASSWORD, redactLast)
      .replace(COOKIE, redactLast)
      .replace(CURL_USER, redactLast)
      .replace(MYSQL_PASSWORD, redactLast)
      .replace(ASSIGNMENT, redactAssigned)
      .replace(FLAG, redactAssigned);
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
