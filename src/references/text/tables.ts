import type { Item, Line } from "./lines.js";

const COLUMNS: [string, RegExp][] = [
  ["key", /^(?:#|no\.?|n°|id|key|序号)$/i],
  ["Title", /title|^(?:paper|article|work)s?$|标题|题目/i],
  ["Authors", /author|作者/i],
  ["Year", /year|date|年份/i],
  ["Venue", /venue|journal|conference|published in|期刊/i],
  ["PMID", /pmid/i],
  ["arXiv", /arxiv/i],
  ["address", /doi|url|link/i],
  ["citation", /^(?:full )?(?:citation|reference)$/i],
];

const cellsOf = ({ text }: Line): string[] =>
  text
    .replace(/^\||\|$/g, "")
    .split(/(?<!\\)\|/)
    .map((cell) => cell.trim());

/** The rows of a Markdown table as labelled fields. A table without a column of titles or citations is one paragraph. */
export function tableItems(lines: Line[], list: number): Item[] {
  const [head, ...rows] = lines.filter(({ text }) => /[^\s|:-]/.test(text));
  const labels = (head ? cellsOf(head) : []).map(
    (cell) => COLUMNS.find(([, name]) => name.test(cell.replaceAll("*", "")))?.[0],
  );
  if (!labels.includes("Title") && !labels.includes("citation")) return [{ key: "", text: "", lines }];
  return rows.map((row) => {
    const cells = cellsOf(row);
    const fields = labels.flatMap((label, at) => {
      const cell = cells[at] ?? "";
      if (!label || label === "key" || !/[\p{L}\d]/u.test(cell)) return [];
      if (label === "citation") return labels.includes("Title") ? [] : [cell];
      return [label === "address" ? cell : `${label}: ${cell}`];
    });
    return {
      key: cells[labels.indexOf("key")]?.replace(/[[\].*]/g, "") ?? "",
      text: fields.join(" | "),
      lines: [row],
      list,
    };
  });
}
