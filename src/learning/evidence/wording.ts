const FILLER = new Set(
  `a an the this that these those it its is are be been was were to of in on at for with by from as and so then please always
   make sure remember you your we our should must will can do does just also very really any each every`.split(/\s+/),
);
const NEGATION = /^(?:not|no|never|without|avoid|except|unless|only)$/;

function stem(word: string): string {
  if (!/^[a-z]{4,}$/.test(word)) return word;
  return word
    .replace(/(?<=..)ies$/, "y")
    .replace(/(?<=...)(?:ing|ed|es|(?<!s)s)$/, "")
    .replace(/(?<=...)e$/, "")
    .replace(/([b-df-hj-np-tv-z])\1$/, "$1");
}

/** The words that carry a text's meaning, in order. Scripts without spaces count a character at a time. */
export function wordingOf(text: string): string[] {
  const plain = text
    .normalize("NFKC")
    // -D is not -d.
    .replace(/(?<= -)[A-Z]\b/g, "$&$&")
    .toLowerCase()
    .replace(/n['’]t\b|(?<=\bcan)not\b/g, " not")
    .replace(/\bnever\b/g, "not");
  const words =
    plain.match(
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|-{0,2}(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{M}\p{N}])+[+#]{0,2}/gu,
    ) ?? [];
  return words.filter((word) => !FILLER.has(word)).map(stem);
}

/** "Before X, do Y" says what "Do Y before X" does. */
function isRotation(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false;
  const turnsAt = (words: readonly string[], other: readonly string[]): boolean =>
    /^(?:befor|after|when|if|whil)$/.test(words[0] ?? "") &&
    ` ${other.join(" ")} ${other.join(" ")} `.includes(` ${words.join(" ")} `);
  return turnsAt(a, b) || turnsAt(b, a);
}

/**
 * Two lessons are the same when one is the other with a few words added. One word changed is enough to tell them
 * apart, and so is an added negation, number or flag: "use npm, not pnpm" must never merge with its opposite.
 */
export function areDuplicates(a: readonly string[], b: readonly string[]): boolean {
  const [shorter, longer] = a.length <= b.length ? [a, b] : [b, a];
  let spare = longer.length - shorter.length;
  if (spare > longer.length / 5) return false;
  let matched = 0;
  for (const word of longer) {
    if (word === shorter[matched]) matched++;
    else if (--spare < 0 || NEGATION.test(word) || /[\d-]/.test(word)) return isRotation(a, b);
  }
  return shorter.length > 0;
}
