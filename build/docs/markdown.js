// What the generated pages share.

/** Plain text as it must be written in a table's cell. Code spans are left alone, but for their bars. */
export function cell(text) {
  const parts = String(text).replace(/\s+/g, " ").trim().split(/(`[^`]*`)/);
  return parts.map((part, index) => (index % 2 ? part : part.replace(/[*<\\]/g, "\\$&"))).join("").replaceAll("|", "\\|");
}

/** The cells are written as they are. */
export function table(head, rows) {
  return [head, head.map(() => "---"), ...rows].map((cells) => `|${cells.map((text) => (text === "" ? " " : ` ${text} `)).join("|")}|`).join("\n");
}

/** The cells of every line that is a table's row. */
export function rowsOf(page) {
  return page.split(/\r?\n/).filter((line) => line.startsWith("|")).map((line) => line.split(/(?<!\\)\|/).slice(1, -1).map((text) => text.trim()));
}

/** A link to a heading of the same page, by GitHub's rule. */
export const anchor = (heading) => `#${heading.toLowerCase().replace(/[^\w\- ]/g, "").replaceAll(" ", "-")}`;

export const page = (...parts) => `${parts.flat(Infinity).filter(Boolean).join("\n\n")}\n`;
