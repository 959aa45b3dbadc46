import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readJsonRows } from "../../src/core/json-rows.js";
import { jsonl } from "../support/workspace.js";

async function rowsIn(...chunks) {
  const rows = [];
  for await (const batch of readJsonRows(Readable.from(chunks.map((chunk) => Buffer.from(chunk))))) rows.push(...batch);
  return rows;
}
const values = (rows) => rows.map((row) => row.value ?? row.problem);
const utf16 = (text) => Buffer.from(text, "utf16le");
const windows1252 = (text) =>
  Buffer.from(text.replace("€", "\x80").replace("“", "\x93").replace("”", "\x94"), "latin1");

const ROWS = [{ task: "Café “menu” at 5 €" }, { task: "Second" }];
const SAVED_AS = {
  "UTF-8 with a mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => utf16(`\ufeff${text}`),
  "UTF-16BE": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  "Windows-1252": windows1252,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "blank lines": (text) => `\n\n${text.replaceAll("\n", "\n \n")}`,
  gzip: (text) => gzipSync(text),
  "gzipped UTF-16": (text) => gzipSync(utf16(`\ufeff${text}`)),
};
const LAYOUTS = [
  jsonl(ROWS),
  JSON.stringify(ROWS),
  JSON.stringify(ROWS, null, 2),
  ROWS.map((row) => JSON.stringify(row, null, 2)).join("\n"),
];

test.each(Object.entries(SAVED_AS))(
  "a file saved with %s reads like a clean one, in each layout",
  async (_name, save) => {
    for (const layout of LAYOUTS) expect(values(await rowsIn(save(layout)))).toEqual(ROWS);
  },
);

test("any list reads the same wherever its chunks are cut", async () => {
  const item = fc.dictionary(
    fc.string(),
    fc.oneof(fc.string({ unit: fc.constantFrom(...'\\"[]{},\né😀') }), fc.array(fc.integer())),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(item),
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom(0, 2),
      async (items, size, indent) => {
        // The padding carries the items past the head that is read in one piece.
        const bytes = Buffer.from(JSON.stringify(items, null, indent).slice(1));
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
          bytes.subarray(at * size, (at + 1) * size),
        );
        expect(values(await rowsIn(`[${" ".repeat(70_000)}`, ...chunks))).toEqual(JSON.parse(JSON.stringify(items)));
      },
    ),
  );
});

test("a bad row is reported with its line, and its neighbours are kept", async () => {
  for (const text of ['{"a":1}\n{"a":\n{"a":3}', '[{"a":1},\n{"a":},\n{"a":3}]']) {
    expect(await rowsIn(text)).toMatchObject([
      { value: { a: 1 } },
      { line: 2, problem: expect.stringContaining("not valid JSON") },
      { line: 3, value: { a: 3 } },
    ]);
  }
});

test.each(['{"a":1,', "{", "[oops", "[INFO] started", "plain words"])(
  "a first line of %s does not cost the rest",
  async (first) => {
    expect(values(await rowsIn(`${first}\n{"a":2}\n{"a":3}\n`))).toEqual([
      expect.stringContaining("not valid JSON"),
      { a: 2 },
      { a: 3 },
    ]);
  },
);

test("a stray byte leaves the rest of a row as UTF-8, and another code page is refused rather than misread", async () => {
  expect(values(await rowsIn('{"a":"café ', [0x92], '"}'))).toEqual([{ a: "café ’" }]);
  expect(values(await rowsIn('{"a":"', [0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2], '"}'))).toEqual([
    expect.stringContaining("save it as UTF-8"),
  ]);
});

test("a syntax error does not quote the row", async () => {
  expect((await rowsIn('{"password": hunter2}'))[0].problem).not.toContain("hunter2");
});

test("a file that is cut short, or is not text, says so after its good rows", async () => {
  expect(values(await rowsIn('[{"a":1},'))).toEqual([{ a: 1 }, expect.stringContaining("cut short")]);
  expect(values(await rowsIn(gzipSync(jsonl(ROWS)).subarray(0, -6)))).toEqual([...ROWS, "the gzip file is cut short"]);
  expect(values(await rowsIn([0x50, 0x4b, 3, 4, 0, 0, 9]))).toEqual(["it is not a text file"]);
});

test("a row over the size limit is refused and the next is read", async () => {
  const huge = Array(65).fill(Buffer.alloc(1024 * 1024, "x"));
  expect(values(await rowsIn('{"a":"', ...huge, '"}\n{"a":2}'))).toEqual([
    "the row is over the limit of 64 MiB",
    { a: 2 },
  ]);
});
