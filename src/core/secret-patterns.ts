// What secrets look like. Every pattern starts at a fixed word and bounds its repeats, so time stays linear in the text.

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

/** The whole match is the secret. */
export const BY_SHAPE = [PRIVATE_KEY, TOKEN];

/** Here and in `BY_CONTEXT`, the first group is kept and the second is the secret. */
export const IN_URLS = [
  // A password may hold "/" and "@", so it runs to the URL's last "@", even if that takes the host with it.
  /(:\/\/[^\s:/@"'<>]{0,200}:)(?!\d{1,5}[/?])((?:(?!:\/\/)[^\s"'<>\\]){1,300})(?=@[\w[])/g,
  /(:\/\/)([\w-]{20,300})(?=@\w)/g,
];

const SECRET_WORD =
  "(?:pass(?:word|wd|phrase)|[_-](?:pass|pwd|auth)|secret(?:_key_base)?|token|credentials?|(?:api|access|secret|private|signing|encryption|account|auth|license|master|subscription)[_-]?key)" +
  "(?:[_-]?(?:prod|production|staging|dev|test|live|old|new|value|base64|\\d))?";
const named = (pattern: string): RegExp => new RegExp(pattern.replace("NAME", SECRET_WORD), "gi");

export const BY_CONTEXT = [
  // Headers
  /((?:authorization\\?["']?\s{0,3}[:=]\s{0,3}\\?["']?(?:(?:bearer|basic|token|digest|bot) +)?)|\bbearer +(?=[\w.~+/-]{0,60}\d|[\w.~+/-]{24}))([\w.~+/=$-]{6,})/gi,
  /(\b(?:x-[a-z-]{0,30}(?:key|token|secret)|api-key|private-token): ?)([\w.~+/=$-]{6,})/gi,
  /(\b(?:set-)?cookie\\?["']?: ?\\?["']?)([\w.-]{1,100}=[^\r\n"'\\]+)/gi,
  // In a shell or a .env file a value runs to the next space, whatever it holds.
  /((?:PASS(?:WORD|WD|PHRASE)|_PASS|_PWD|SECRET|TOKEN|_KEY(?==[\w+/-]{16}|=(?=[\w+/-]{10})[A-Za-z]{0,20}\d))=)([^\s"'`\\][^\s"`\\]{0,2000}?)(?=['`;,)]?(?:[\s"\\]|$)|`)/g,
  // Commands that take a password under another name
  /(\bcurl\b[^\n]{0,300}? (?:-u|--user)[ =]["']?[^\s:"']{1,100}:)([^\s"']+)/g,
  /((?:\bmysql\w{0,5} [^\n]{0,200}?(?<= )-p|\b(?:sshpass|(?:docker|podman|az) login)\b[^\n]{0,200}? -p ?)["']?)([^\s"'`]{3,})/g,
  // With no sign between name and value (prose, .netrc, a Dockerfile), the value must not be a plain word.
  named(
    String.raw`(NAME(?: is:?)? ["'\x60]?)(?=[a-z]{0,40}(?:\d[a-z\d]{0,40}[a-z]|[a-z]\d|[a-z][!@#$%^&*]\w))((?![^\s]{0,40}[(=])[^\s"'\x60]{7,200})`,
  ),
  /((?:\bPASSWORD|IDENTIFIED BY|(?:[Pp]assword|[Ss]ecret|[Aa]piKey|Token)\() ?["'])([^"'\n]{3,200})(?=["'])/g,
  // XML, a typed declaration, YAML over two lines, and Docker's credentials file
  named(String.raw`(NAME>)([^<\n]{3,500})(?=</)`),
  named(String.raw`(NAME: ?&?[\w.[\]<>']{1,30} = ["'])([^"'\n]{3,500})`),
  named(String.raw`(NAME["']?(?:\s{1,40}value: ["']?|: [|>]-?\r?\n\s{1,40}))([^\s"']{3,500})`),
  /("auth": ?")([\w+/=]{12,})/g,
];

const VALUE = String.raw`\\"((?:[^"\\\n]|\\[^"\n]){1,2000})(?=\\")|"((?:[^"\\\n]|\\.){1,2000})(?=")|'([^'\n]{1,2000})(?=')|([^\s"'\x60,;&\\]{1,2000})`;

/** The groups are the operator, then the value: in escaped, double or single quotes, or bare. It may be mere code. */
export const ASSIGNMENTS = [
  named(String.raw`(?:NAME|(?<=;)pwd|(?<=[?&])(?:key|sig))(\\?["']?\]?[ \t]{0,8}(?::=|=>|[:=])[ \t]{0,8})(?:${VALUE})`),
  named(`--[a-z-]{0,30}NAME( +)(?!-)(?:${VALUE})`),
];

export const SECRET_FIELD = new RegExp(`(?:${SECRET_WORD}|^authorization|^(?:set-)?cookie|^pwd)$`, "i");

/** Cheap tests that spare most text the patterns above. */
export const MAY_HAVE_SHAPE =
  /sk[-_]|rk_|whsec_|gh[pousr]_|_pat_|glpat-|A[KS]IA|AIza|ya29|GOCSPX|xox|xapp-|slack|(?:hf|npm|r8|shpat|_v1|_api)_|(?:xai|pplx|tvly|nvapi|pypi)-|SG\.|eyJ|PRIVATE KEY|:\/\//;
export const MAY_HAVE_NAME =
  /pass(?:w|ph|_|\b)|pwd|secret|token|credential|key|sig=|auth(?:oriz|\b)|bearer|cookie|curl|mysql| login|identified/i;
