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
