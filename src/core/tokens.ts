export const ENCODINGS = ["cl100k_base", "o200k_base", "p50k_base", "r50k_base"] as const;

const VOCABULARIES = {
  cl100k_base: () => import("gpt-tokenizer/encoding/cl100k_base"),
  o200k_base: () => import("gpt-tokenizer/encoding/o200k_base"),
  p50k_base: () => import("gpt-tokenizer/encoding/p50k_base"),
  r50k_base: () => import("gpt-tokenizer/encoding/r50k_base"),
};

/** Text such as <|endoftext|> is encoded as ordinary text. */
export async function loadEncoder(encoding: (typeof ENCODINGS)[number]): Promise<(text: string) => number[]> {
  const { encode } = await VOCABULARIES[encoding]();
  return (text) => encode(text, { disallowedSpecial: new Set() });
}

/** Every run of one to three characters in the texts. */
function shortRunsIn(texts: readonly string[]): Set<string> {
  const runs = new Set<string>();
  for (const text of texts)
    for (let at = 0; at < text.length; at++) for (const length of [1, 2, 3]) runs.add(text.slice(at, at + length));
  return runs;
}

/** The cl100k tokens of each text. Indexing the vocabulary is slow, so it is first cut down to what could occur in them. */
export async function countTokens(texts: readonly string[]): Promise<number[]> {
  if (texts.length === 0) return [];
  const [{ GptEncoding }, { default: vocabulary }] = await Promise.all([
    import("gpt-tokenizer/GptEncoding"),
    import("gpt-tokenizer/bpeRanks/cl100k_base"),
  ]);
  const runs = shortRunsIn(texts.map((text) => text.toWellFormed()));
  const possible = vocabulary.filter((token) => typeof token !== "string" || runs.has(token.slice(0, 3)));
  const encoding = GptEncoding.getEncodingApi("cl100k_base", () => possible);
  return texts.map((text) => encoding.encode(text, { disallowedSpecial: new Set() }).length);
}

/** Errs high for prose and code, and needs no vocabulary. */
export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / 3);
}
