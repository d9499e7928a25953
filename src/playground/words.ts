import { counted } from "../base/text.js";

/** A summary ends with its papers in brackets. */
export function splitSummary(summary: string = ""): { physics: string; papers: string } {
  const open = summary.endsWith(")") ? summary.lastIndexOf(" (") : -1;
  return open < 0 ? { physics: summary, papers: "" } : { physics: summary.slice(0, open), papers: summary.slice(open + 2, -1) };
}

/** "maxStep" and "shallow-water" as "Max step" and "Shallow water". */
export function spaced(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`).replaceAll("-", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export const cellsOf = (count: number): string => counted(count, "cell").replace(/^\d+/, count.toLocaleString("en"));
