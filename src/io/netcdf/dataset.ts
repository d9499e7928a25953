import { product } from "../../base/arrays.js";
import { FoehnError, invalidFile } from "../../base/errors.js";

export type NumericType = "int8" | "uint8" | "int16" | "uint16" | "int32" | "uint32" | "int64" | "uint64" | "float32" | "float64";
export type Attribute = string | readonly number[];
export type Attributes = ReadonlyMap<string, Attribute>;

/** A variable as it is stored: packed, and with its fill values. */
export interface StoredVariable {
  /** With its group in front, as in "forecast/u", unless it is in the root. */
  readonly name: string;
  readonly type: NumericType | "text" | "other";
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  readonly attributes: Attributes;
  /** A box of values in C order; all of them by default. Text comes as the bytes of UTF-8. */
  read(start?: readonly number[], count?: readonly number[]): Float64Array;
  /** Of text in NetCDF-4: its entries, which `read` runs together. */
  texts?(): string[];
  /** Of GRIB, which need not have a map for every time, member and level: whether it has that of these indices. It throws if that cannot be read. */
  holdsMap?(at: readonly number[]): boolean;
}

/** An open NetCDF file of any version, or GRIB2 in the same form. */
export interface Dataset {
  readonly name: string;
  readonly attributes: Attributes;
  readonly variables: readonly StoredVariable[];
  close(): void;
}

/** 2 GiB as doubles. Files may be of any size, because they are read a box at a time. */
const MOST_VALUES = 2 ** 28;

export function allocateBox(file: string, variable: string, count: readonly number[]): Float64Array {
  const values = product(count);
  if (values <= MOST_VALUES) return new Float64Array(values);
  throw new FoehnError("too-large", { file, variable, values }, `${file} needs ${values} values of ${variable} at once, and the limit is ${MOST_VALUES}.`);
}

export function readRecord({ shape, read }: StoredVariable, record: number): Float64Array {
  return read(shape.map((_, axis) => (axis === 0 ? record : 0)), shape.with(0, 1));
}

export function variableNamed(dataset: Dataset, name: string): StoredVariable | undefined {
  return dataset.variables.find((variable) => variable.name === name) ?? dataset.variables.find((variable) => variable.name.toLowerCase() === name.toLowerCase());
}

/** A variable of a file that has been opened again. */
export function sameVariableIn(dataset: Dataset, { name, shape }: StoredVariable): StoredVariable {
  const found = variableNamed(dataset, name);
  if (found?.shape.join() !== shape.join()) throw invalidFile(dataset.name, "changed while it was being read.");
  return found;
}

function attributeOf({ attributes }: { attributes: Attributes }, name: string): Attribute | undefined {
  return attributes.get(name) ?? [...attributes].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}

/** "" if there is none. Names match in any letter case. */
export function textAttribute(owner: { attributes: Attributes }, name: string): string {
  const value = attributeOf(owner, name);
  return typeof value === "string" ? value.trim() : "";
}

/** Empty if there is none. A number that was stored as text counts. */
export function numberAttribute(owner: { attributes: Attributes }, name: string): readonly number[] {
  const value = attributeOf(owner, name) ?? [];
  return typeof value === "string" ? [parseFloat(value)].filter(Number.isFinite) : value;
}
