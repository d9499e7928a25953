import { counted } from "../base/text.js";

/** A summary ends with its papers in brackets. */
export function splitSummary(summary: string = ""): { physics: string; papers: string } {
  const open = summary.endsWith(")") ? summary.lastIndexOf(" (") : -1;
  return open < 0 ? { physics: summary, papers: "" } : { physics: summary.slice(0, open), papers: summary.slice(open + 2, -1) };
}

/** "shallow-water" as "Shallow water". */
export const spaced = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("-", " ");

export const cellsOf = (count: number): string => counted(count, "cell").replace(/^\d+/, count.toLocaleString("en"));
