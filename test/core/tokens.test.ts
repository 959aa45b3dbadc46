import fc from "fast-check";
import { encode } from "gpt-tokenizer/encoding/cl100k_base";
import { expect, test } from "vitest";
import { countTokens } from "../../src/core/tokens.js";

test("a count from the cut-down vocabulary is that of the whole one", async () => {
  const piece = fc.oneof(
    fc.lorem(),
    fc.string({ unit: "binary" }),
    fc.constantFrom("<|endoftext|>", "`pnpm test`", "\ufeffusing", "\ud83d", " 😀", "请先运行测试", "Größe", "\n\n"),
  );
  const text = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
  await fc.assert(
    fc.asyncProperty(fc.array(text, { maxLength: 3 }), async (texts) => {
      expect(await countTokens(texts)).toEqual(
        texts.map((one) => encode(one, { disallowedSpecial: new Set() }).length),
      );
    }),
    { seed: 7, numRuns: 150 },
  );
});
