export const figure = (value) => (Number.isFinite(value) ? value.toPrecision(value < 0.995 ? 2 : 3) : "-");

export function printTable(head, rows) {
  console.log(`\n${[head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n")}`);
}
