import { pathToFileURL } from "node:url";

/** Node reads a tokenizer's vocabulary several times faster as JSON than as source. */
export const vocabulariesAsJson = {
  name: "vocabularies-as-json",
  setup: (bundle) =>
    bundle.onLoad({ filter: /gpt-tokenizer.esm.bpeRanks/ }, async ({ path }) => {
      const { default: ranks } = await import(pathToFileURL(path));
      return { contents: `export default JSON.parse(${JSON.stringify(JSON.stringify(ranks))});` };
    }),
};

export const OPTIONS = {
  outdir: "dist",
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  loader: { ".sql": "text", ".md": "text" },
  external: ["better-sqlite3", "openai", "@anthropic-ai/sdk", "jieba-wasm", "pg", "pg-boss"],
  // Bundled CommonJS packages require Node's own modules.
  banner: {
    js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
  },
};
