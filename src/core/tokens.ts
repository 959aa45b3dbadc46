export type CountTokens = (text: string) => number;

/** Counts cl100k tokens. The vocabulary is slow to load, so only code that writes lessons asks for it. */
export async function loadTokenCounter(): Promise<CountTokens> {
  const { countTokens } = await import("gpt-tokenizer/encoding/cl100k_base");
  return (text) => countTokens(text, { disallowedSpecial: new Set() });
}

/** Errs high for prose and code, and needs no vocabulary. */
export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / 3);
}
