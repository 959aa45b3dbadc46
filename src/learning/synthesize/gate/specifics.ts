const GIVEN_NAMES =
  `Aarav Aisha Alex Alice Amelia Amy Ana Andrew Anna Ava Barbara Ben Bob Carlos Charlotte Chen Chris Daniel David Elena
  Elizabeth Emily Emma Ethan Fatima Hannah Harper Isabella Ivan James Jane Jennifer Jessica John Jose Joseph Juan Karen Kevin Laura
  Liam Linda Lisa Lucas Maria Mary Mei Mia Michael Mohamed Mohammed Noah Olivia Omar Patricia Paul Peter Priya Raj Richard Robert
  Sara Sarah Sofia Sophia Susan Thomas Tom Wei William Yusuf`.split(/\s+/);

const SHAPES: [RegExp, string][] = [
  [
    /(?:^|[\s`"'(=:])(?:\/(?:home|Users)\/(?!<|\$|(?:node|app|runner|vscode|linuxbrew|Shared)\b)[\w.-]+|\/root\/|[A-Za-z]:[\\/]+Users[\\/]+\w|\/mnt\/c\/Users\/)/,
    "a home path",
  ],
  [/(?<![\w.+-])(?!git@)[\w.+-]+@[a-z][\w-]*\.[a-z]{2,}\b/i, "an email address"],
  [/\+\d[\d ()-]{9,}\d|\(?\b\d{3}\)?[ .-]\d{3}[ .-]\d{4}\b|\b(?:\d{4}[ -]){3}\d{4}\b/, "a phone or card number"],
  [/\b[\da-f]{8}-[\da-f]{4}-[\da-f]{4}-|\b(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7,}\b|\b(?!\d{1,3}0{4,}\b)\d{7,}\b/, "an id"],
  [
    /\b(?!(?:sha|aes|rsa|iso|rfc|utf)_)[a-z]+(?:_[a-z]+)*_\d{3,}\b|\b[a-z]{2,5}_(?=[a-z]*\d)(?=\w*[A-Z])[A-Za-z\d]{8,}\b|#[A-Z]?\d{3,}\b/,
    "an id",
  ],
  [/\b\d{3}-\d{2}-\d{4}\b/, "an id"],
  [
    /\b\d{1,5} (?:[A-Z][a-z]+ ){1,3}(?:Street|St|Avenue|Ave|Road|Rd|Drive|Lane|Terrace|Boulevard)\b/,
    "a street address",
  ],
  // Capitals mixed with digits, as in a booking code, but not the names of standards and compiler errors.
  [
    /(?<![\w-])(?!(?:SHA|AES|RSA|ISO|RFC|UTF|PEP|TLS|ES|TS|CS|SA|ST|SC|PL[A-Z]|RUF|SIM|ARM|AMD|BASE|HTTP|WIN|U?INT|FLOAT|OAUTH|CVE|IPV|BM|PBKDF|ED|HS|RS|MSB|RTX|GTX|CUDA)-?\d)(?:(?=[A-Z\d]{6,12}\b)(?=\d*[A-Z])[A-Z]*\d[A-Z\d]*|[A-Z]{2,}-\d{3,})(?![\w-])/,
    "an id",
  ],
  [
    /\b(?:[Rr]eservation|[Bb]ooking|[Oo]rder|[Tt]icket|[Ii]nvoice|[Cc]ustomer|[Aa]ccount|[Uu]ser)(?: (?:id|ID|number))?:? (?:\d{4,}|[A-Z]-?\d{3,})\b/,
    "an id",
  ],
  [
    /\b(?:Mrs?|Ms|Dr)\.? \p{Lu}\p{Ll}|\b(?:[Cc]ustomer|[Pp]assenger|[Pp]atient|[Gg]uest)(?: named)? (?!Service|Support|Success|Portal|Care)\p{Lu}\p{Ll}+ \p{Lu}\p{Ll}/u,
    "a person's name",
  ],
  [new RegExp(String.raw`\b(?:${GIVEN_NAMES.join("|")})\b`), "a person's name"],
];

function mentions(text: string, particular: string): boolean {
  const at = text.indexOf(particular);
  return at >= 0 && !/\w/.test(text.charAt(at - 1)) && !/\w/.test(text.charAt(at + particular.length));
}

export function specificsProblem(text: string, particulars: readonly string[]): string | undefined {
  const shape = SHAPES.find(([pattern]) => pattern.test(text))?.[1];
  if (shape) return `it holds ${shape}`;
  return particulars.some((particular) => mentions(text, particular))
    ? "it holds a name or id from its session"
    : undefined;
}
