// Checks of what callers pass. Each error names the argument, its value and the rule that it breaks.
import { product, unflatten } from "./arrays.js";
import { FoehnError, invalidOption } from "./errors.js";
import { listOf, quoted, suggestion } from "./text.js";

export function refuse(option: string, value: unknown, rule: string): never {
  throw invalidOption(option, `${option} must be ${rule}, not ${quoted(value)}.`);
}

export function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value) && !(value instanceof Date);
}

export function checkKeys<T extends object>(owner: string, options: T, known: readonly (keyof T & string)[]): void {
  if (!isTable(options)) refuse(owner, options, "given an object of options");
  const unknown = Object.keys(options).find((key) => !(known as readonly string[]).includes(key));
  if (unknown !== undefined) throw invalidOption(unknown, `${owner} has no option ${quoted(unknown)}. ${suggestion(unknown, known)}`);
}

export function oneOf<T extends string>(option: string, value: unknown, choices: readonly T[]): T {
  if (!choices.includes(value as T)) refuse(option, value, listOf(choices.map(quoted), "or"));
  return value as T;
}

export function boolean(option: string, value: unknown): boolean {
  return typeof value === "boolean" ? value : refuse(option, value, "true or false");
}

export function finite(option: string, value: unknown): number {
  return typeof value === "number" && Number.isFinite(value) ? value : refuse(option, value, "a finite number");
}

export function positive(option: string, value: unknown): number {
  return finite(option, value) > 0 ? (value as number) : refuse(option, value, "above 0");
}

export function nonNegative(option: string, value: unknown): number {
  return finite(option, value) >= 0 ? (value as number) : refuse(option, value, "0 or more");
}

export function wholeNumber(option: string, value: unknown, least: number, most: number = Infinity): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least && value <= most) return value;
  return refuse(option, value, most === Infinity ? `a whole number of ${least} or more` : `a whole number from ${least} to ${most}`);
}

export function listOfLength<T>(option: string, value: readonly T[], length: number, of: string): readonly T[] {
  return Array.isArray(value) && value.length === length ? value : refuse(option, value, `a list of ${length} ${of}`);
}

/** A name that formulas and output files can both hold. */
export function checkName(name: string): void {
  if (!/^[A-Za-z]\w{0,63}$/.test(name)) refuse("A name", name, "a letter followed by at most 63 letters, digits or underscores");
}

/** `values` must fill `shape` with numbers of a magnitude up to `largest`. `offsets` say where one rank's part starts. */
export function checkArray(name: string, values: ArrayLike<number>, shape: readonly number[], largest: number, offsets: readonly number[] = []): void {
  const expected = product(shape);
  if (typeof values !== "object" || values?.length !== expected) {
    const found = typeof values === "object" && values?.length !== undefined ? values.length : quoted(values);
    const message = `${name} must be a flat array of ${expected} numbers (${shape.join(" x ")}), not ${found}.`;
    throw new FoehnError("invalid-array", { name, expected, found }, message);
  }
  for (let flat = 0; flat < expected; flat++) {
    const value = values[flat];
    if (typeof value === "number" && Math.abs(value) <= largest) continue;
    const index = unflatten(flat, shape).map((each, axis) => each + (offsets[axis] ?? 0));
    const rule = Number.isFinite(value) ? "is too large for this precision" : "is not a finite number";
    throw new FoehnError("invalid-array", { name, index, value }, `${name} holds ${quoted(value)} at [${index.join(", ")}], which ${rule}.`);
  }
}

/** Refuses the first of some keys of a table that is given, since it would do nothing. */
export function refuseIdle(table: string, keys: object, reason: string): void {
  const [idle] = Object.entries(keys).find(([, value]) => value !== undefined) ?? [];
  if (idle) throw invalidOption(`${table}.${idle}`, `${table}.${idle} ${reason}.`);
}
