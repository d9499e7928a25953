// CDF-2, which every NetCDF reader opens.
import { joined, product } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { formatBytes } from "../../base/text.js";
import { type ByteSink, viewOf } from "../bytes.js";
import { CLASSIC_TYPES, Tag, padded, recordSize } from "./classic-format.js";
import { type Attribute } from "./dataset.js";

type WritableType = "int16" | "int32" | "float32" | "float64";
type AttributeTable = Readonly<Record<string, Attribute | undefined>>;

/** A variable's values at once, or what hands them to `put` in pieces, each with the flat index of its first. */
export type Values = ArrayLike<number> | ((put: (index: number, piece: ArrayLike<number>) => void) => void);

export interface VariablePlan {
  readonly name: string;
  readonly type: WritableType;
  readonly dimensions: readonly string[];
  /** Numbers are stored as doubles, or for an int32 variable as such. */
  readonly attributes?: AttributeTable;
  /** Of a variable that has no records. */
  readonly values?: Values;
}

export interface FilePlan {
  /** A size of 0 marks the dimension that grows with each record. */
  readonly dimensions: Readonly<Record<string, number>>;
  readonly attributes: AttributeTable;
  readonly variables: readonly VariablePlan[];
}

const MOST_VARIABLE_BYTES = 2 ** 32 - 4;

const codeOf = (type: string): number => CLASSIC_TYPES.findIndex(({ name }) => name === type) + 1;

function encode(type: WritableType, values: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(padded(values.length * CLASSIC_TYPES[codeOf(type) - 1].bytes));
  const view = viewOf(bytes);
  if (type === "float64") for (let k = 0; k < values.length; k++) view.setFloat64(8 * k, values[k]);
  else if (type === "float32") for (let k = 0; k < values.length; k++) view.setFloat32(4 * k, values[k]);
  else if (type === "int32") for (let k = 0; k < values.length; k++) view.setInt32(4 * k, values[k]);
  else for (let k = 0; k < values.length; k++) view.setInt16(2 * k, values[k]);
  return bytes;
}

function word(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function text(value: string): Uint8Array[] {
  const bytes = new TextEncoder().encode(value);
  return [word(bytes.length), bytes, new Uint8Array(padded(bytes.length) - bytes.length)];
}

function list(tag: Tag, items: readonly Uint8Array[][]): Uint8Array[] {
  return [word(items.length > 0 ? tag : 0), word(items.length), ...items.flat()];
}

function attributeList(table: AttributeTable = {}, type: WritableType = "float64"): Uint8Array[] {
  const entries = Object.entries(table).filter((entry): entry is [string, Attribute] => entry[1] !== undefined);
  const contents = (value: Attribute): Uint8Array[] =>
    typeof value === "string" ? [word(codeOf("text")), ...text(value)] : [word(codeOf(type)), word(value.length), encode(type, value)];
  return list(Tag.Attributes, entries.map(([name, value]) => [...text(name), ...contents(value)]));
}

/** Writes the header and the fixed variables at once, and records as they come. The file is valid at all times after that. */
export class ClassicWriter {
  private readonly recorded: readonly VariablePlan[];
  private readonly begins: Map<VariablePlan, number> = new Map();
  private readonly recordBytes: number;
  private records: number = 0;

  constructor(
    private readonly sink: ByteSink,
    private readonly plan: FilePlan,
  ) {
    const large = plan.variables.find((variable) => this.bytesOf(variable) > MOST_VARIABLE_BYTES);
    if (large) throw new FoehnError("too-large", { variable: large.name }, `${large.name} takes ${formatBytes(this.bytesOf(large))}, and a file holds at most 4 GiB of one field. Use fewer cells, or f32 precision.`);
    this.recorded = plan.variables.filter(({ dimensions }) => plan.dimensions[dimensions[0]] === 0);
    const fixed = plan.variables.filter((variable) => !this.recorded.includes(variable));
    this.recordBytes = recordSize(this.recorded.map((variable) => this.bytesOf(variable)));
    [...fixed, ...this.recorded].reduce((begin, variable) => (this.begins.set(variable, begin), begin + padded(this.bytesOf(variable))), this.header().length);
    sink.write(0, this.header());
    for (const variable of fixed) this.put(variable, 0, variable.values as Values);
  }

  /** The count rises only when the record is whole, so a process that is killed leaves a valid file. */
  append(valuesOf: (name: string, cells: number) => Values): void {
    for (const variable of this.recorded) this.put(variable, this.records * this.recordBytes, valuesOf(variable.name, this.cellsOf(variable)));
    this.sink.write(4, word(++this.records));
  }

  sync(): void {
    this.sink.sync?.();
  }

  close(): void {
    this.sink.close();
  }

  private put(variable: VariablePlan, offset: number, values: Values): void {
    const [begin, { bytes }] = [(this.begins.get(variable) as number) + offset, CLASSIC_TYPES[codeOf(variable.type) - 1]];
    if (typeof values === "function") values((index, piece) => this.sink.write(begin + index * bytes, encode(variable.type, piece)));
    else this.sink.write(begin, encode(variable.type, values));
  }

  private cellsOf({ dimensions }: VariablePlan): number {
    return product(dimensions.map((name) => this.plan.dimensions[name] || 1));
  }

  private bytesOf(variable: VariablePlan): number {
    return CLASSIC_TYPES[codeOf(variable.type) - 1].bytes * this.cellsOf(variable);
  }

  private header(): Uint8Array {
    const { dimensions, attributes, variables } = this.plan;
    const names = Object.keys(dimensions);
    const describe = (variable: VariablePlan): Uint8Array[] => {
      const begin = this.begins.get(variable) ?? 0;
      const shape = [variable.dimensions.length, ...variable.dimensions.map((name) => names.indexOf(name))];
      const place = [codeOf(variable.type), padded(this.bytesOf(variable)), Math.floor(begin / 2 ** 32), begin % 2 ** 32];
      return [...text(variable.name), ...shape.map(word), ...attributeList(variable.attributes, variable.type === "int32" ? "int32" : "float64"), ...place.map(word)];
    };
    return joined(Uint8Array, [
      new TextEncoder().encode("CDF\x02"),
      word(0),
      ...list(Tag.Dimensions, names.map((name) => [...text(name), word(dimensions[name])])),
      ...attributeList(attributes),
      ...list(Tag.Variables, variables.map(describe)),
    ]);
  }
}
