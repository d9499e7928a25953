// CDF-1, CDF-2 and CDF-5.
import { product, strideOf } from "../../base/arrays.js";
import { type FoehnError, invalidFile } from "../../base/errors.js";
import { formatBytes } from "../../base/text.js";
import { type ByteSource, viewOf } from "../bytes.js";
import { decodeLoosely } from "../text.js";
import { CLASSIC_TYPES, type ClassicType, Tag, padded, recordSize } from "./classic-format.js";
import { type Attribute, type Dataset, type StoredVariable, allocateBox } from "./dataset.js";

const MOST_HEADER_BYTES = 64 * 2 ** 20;
const MOST_ENTRIES = 100_000;
const MOST_DIMENSIONS = 32;
const LONGEST_NAME = 1024;
const WINDOW_BYTES = 65536;
/** A record count of all ones leaves the count to the file's size. */
const STREAMING = [2 ** 32 - 1, 2 ** 64];

export function truncated(source: ByteSource, needed?: number): FoehnError {
  const extent = needed === undefined ? "it ends inside its header" : `it has ${source.size} bytes of the ${needed} that its header describes`;
  return invalidFile(source.name, `is truncated: ${extent}. Copy or download it again.`);
}

/** Serves many small reads from one large one. */
class Window {
  view: DataView = viewOf(new Uint8Array(0));
  private start: number = 0;

  constructor(private readonly source: ByteSource) {}

  /** Brings bytes into `view`, and returns where they begin there. */
  reach(offset: number, length: number): number {
    if (offset < this.start || offset + length > this.start + this.view.byteLength) {
      if (offset + length > this.source.size) throw truncated(this.source);
      this.view = viewOf(this.source.read(offset, Math.max(length, WINDOW_BYTES)));
      this.start = offset;
    }
    return offset - this.start;
  }
}

interface Entry {
  readonly name: string;
  readonly dimensions: readonly { name: string; size: number }[];
  readonly attributes: Map<string, Attribute>;
  readonly type: ClassicType;
  readonly begin: number;
}

class HeaderReader {
  offset: number = 4;

  constructor(
    private readonly source: ByteSource,
    private readonly window: Window,
    private readonly version: number,
  ) {}

  damaged(problem: string): FoehnError {
    return invalidFile(this.source.name, `is damaged: its header has ${problem}.`);
  }

  integer(wide: boolean = this.version === 5): number {
    const at = this.take(wide ? 8 : 4);
    return wide ? Number(this.window.view.getBigUint64(at)) : this.window.view.getUint32(at);
  }

  name(): string {
    const length = this.integer();
    if (length > LONGEST_NAME) throw this.damaged(`a name of ${length} bytes, and the limit is ${LONGEST_NAME}`);
    return this.text(length);
  }

  text(length: number): string {
    const at = this.take(length);
    const { buffer, byteOffset } = this.window.view;
    const bytes = new Uint8Array(buffer, byteOffset + at, length);
    return decodeLoosely(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1));
  }

  list<T>(tag: Tag, item: () => T): T[] {
    const [found, length] = [this.integer(false), this.integer()];
    if (found !== tag && (found !== 0 || length !== 0)) throw this.damaged(`no list of ${Tag[tag].toLowerCase()} where one belongs`);
    if (length > MOST_ENTRIES) throw this.damaged(`${length} ${Tag[tag].toLowerCase()}, and the limit is ${MOST_ENTRIES}`);
    return Array.from({ length }, item);
  }

  attributes(): Map<string, Attribute> {
    return new Map(
      this.list(Tag.Attributes, (): [string, Attribute] => {
        const [name, type, length] = [this.name(), this.type(), this.integer()];
        if (type.name === "text") return [name, this.text(length)];
        const at = this.take(length * type.bytes);
        return [name, Array.from({ length }, (_, k) => type.get(this.window.view, at + k * type.bytes))];
      }),
    );
  }

  variable(known: Entry["dimensions"]): Entry {
    const [name, rank] = [this.name(), this.integer()];
    if (rank > MOST_DIMENSIONS) throw this.damaged(`a variable of ${rank} dimensions, and the limit is ${MOST_DIMENSIONS}`);
    const dimensions = Array.from({ length: rank }, () => known[this.integer()]);
    if (dimensions.some((dimension, axis) => !dimension || (axis > 0 && dimension.size === 0))) throw this.damaged(`a wrong dimension for ${name}`);
    const [attributes, type] = [this.attributes(), this.type()];
    // The stored size is skipped: it overflows for a large variable.
    this.integer();
    return { name, dimensions, attributes, type, begin: this.integer(this.version > 1) };
  }

  private type(): ClassicType {
    const type = CLASSIC_TYPES[this.integer(false) - 1];
    if (!type) throw this.damaged("an unknown type");
    return type;
  }

  private take(bytes: number): number {
    if (this.offset + bytes > MOST_HEADER_BYTES) throw this.damaged(`more than the limit of ${formatBytes(MOST_HEADER_BYTES)}`);
    const at = this.window.reach(this.offset, bytes);
    this.offset += padded(bytes);
    return at;
  }
}

const hasRecords = (entry: Entry): boolean => entry.dimensions[0]?.size === 0;
/** Of the whole variable, or of one record. */
const bytesOf = (entry: Entry): number => entry.type.bytes * product(entry.dimensions.map(({ size }) => size || 1));

function storedVariable(source: ByteSource, window: Window, entry: Entry, records: number, recordBytes: number): StoredVariable {
  const { name, type, attributes, begin } = entry;
  const shape = entry.dimensions.map(({ size }) => size || records);
  const strides = shape.map((_, axis) => (axis === 0 && hasRecords(entry) ? recordBytes : type.bytes * strideOf(shape, axis)));
  const read = (start: readonly number[] = shape.map(() => 0), count: readonly number[] = shape): Float64Array => {
    const values = allocateBox(source.name, name, count);
    let flat = 0;
    const visit = (axis: number, offset: number): void => {
      const last = axis === shape.length - 1 && strides[axis] === type.bytes;
      if (axis < shape.length && !last) {
        for (let k = 0; k < count[axis]; k++) visit(axis + 1, offset + (start[axis] + k) * strides[axis]);
        return;
      }
      const [first, length] = last ? [start[axis], count[axis]] : [0, 1];
      const at = window.reach(offset + first * type.bytes, length * type.bytes);
      for (let k = 0; k < length; k++) values[flat++] = type.get(window.view, at + k * type.bytes);
    };
    if (values.length > 0) visit(0, begin);
    return values;
  };
  return { name, type: type.name, dimensions: entry.dimensions.map((dimension) => dimension.name), shape, attributes, read };
}

export function readClassic(source: ByteSource, version: number): Dataset {
  const window = new Window(source);
  const header = new HeaderReader(source, window, version);
  const stated = header.integer();
  const dimensions = header.list(Tag.Dimensions, () => ({ name: header.name(), size: header.integer() }));
  const attributes = header.attributes();
  const entries = header.list(Tag.Variables, () => header.variable(dimensions));
  if (entries.some(({ begin }) => begin < header.offset)) throw header.damaged("a variable that overlaps it");
  if ([entries, dimensions].some((list) => new Set(list.map(({ name }) => name)).size < list.length)) throw header.damaged("two variables or dimensions of one name");

  const recorded = entries.filter(hasRecords);
  const recordBytes = recordSize(recorded.map(bytesOf));
  const records = STREAMING.includes(stated) && recorded.length > 0 ? Math.max(0, Math.floor((source.size - recorded[0].begin) / recordBytes)) : stated;
  const endOf = (entry: Entry): number => (!hasRecords(entry) ? entry.begin + bytesOf(entry) : records > 0 ? entry.begin + (records - 1) * recordBytes + bytesOf(entry) : 0);
  const needed = entries.reduce((most, entry) => Math.max(most, endOf(entry)), 0);
  if (needed > source.size) throw truncated(source, needed);
  return { name: source.name, attributes, variables: entries.map((entry) => storedVariable(source, window, entry, records, recordBytes)), close: () => source.close() };
}
