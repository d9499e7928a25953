/** A number to `digits` significant digits, without trailing zeros. */
export function formatNumber(value: number, digits: number = 4): string {
  if (!Number.isFinite(value) || value === 0) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const plain = Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e7;
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

export function formatBytes(bytes: number): string {
  const power = [1, 2, 3, 4].filter((n) => bytes >= 2 ** (10 * n)).length;
  return `${formatNumber(bytes / 2 ** (10 * power), 3)} ${["bytes", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

/** "a, b or c". A long list is cut in the middle. */
export function listOf(items: readonly (string | number)[], conjunction: string = "and"): string {
  const shown = items.length > 24 ? [...items.slice(0, 18), "...", ...items.slice(-3)] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}`;
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** A user's value as it appears in a message. */
export function quoted(value: unknown): string {
  const plain = typeof value !== "string" && (typeof value !== "object" || value === null);
  const text = plain ? String(value) : JSON.stringify(value, (_, item: unknown) => (typeof item === "bigint" ? Number(item) : item));
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

/** A pattern that ends in `+$` would take time as the square of a run that is not at the end. */
export function withoutTrailing(text: string, characters: string): string {
  let end = text.length;
  while (end > 0 && characters.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

/** A title with aligned, labelled lines under it: the form in which objects describe themselves. */
export function summary(title: string, lines: Readonly<Record<string, string>>): string {
  const width = Math.max(0, ...Object.keys(lines).map((label) => label.length));
  return [title, ...Object.entries(lines).map(([label, text]) => `  ${label.padEnd(width)}  ${text}`)].join("\n");
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(row[j] + Number(a[i] !== b[j]), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return row[b.length];
}

/** The sentence that follows "unknown name": the nearest known name if one is near, or else all of them. */
export function suggestion(name: string, known: readonly string[]): string {
  if (known.length === 0) return "There is none to choose from.";
  const typed = name.toLowerCase().slice(0, 100);
  const distances = known.map((candidate) => editDistance(typed, candidate.toLowerCase()));
  const best = Math.min(...distances);
  const near = best <= Math.min(typed.length - 1, Math.max(2, typed.length / 3));
  return near ? `Did you mean "${known[distances.indexOf(best)]}"?` : `Choose from ${listOf(known, "or")}.`;
}

/** Text that stays text, without the characters that XML forbids. */
export function escaped(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
