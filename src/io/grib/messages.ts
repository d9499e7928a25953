// Finds the messages of a file and the fields in each, without reading their values (WMO-No. 306, FM 92).
import { invalidFile } from "../../base/errors.js";
import { type ByteSource, startsWith, viewOf } from "../bytes.js";
import { Origin, Section } from "./octets.js";
import { SIGNATURE_BYTES, indexOfMessage } from "./signature.js";

const INDICATOR_BYTES = 16;
const END_BYTES = 4;
/** No template that is read needs more of its section. */
const HEAD_BYTES = 80;
const WINDOW_BYTES = 2 ** 13;
/** The sections that may follow each. A further field repeats those from 2, 3 or 4 on. */
const NEXT: readonly (readonly number[])[] = [[1], [2, 3], [3], [4], [5], [6], [7], [2, 3, 4]];
const [SAME_BITMAP, NO_BITMAP] = [254, 255];

/** The sections that make up one map. */
export interface Field {
  readonly discipline: number;
  readonly identification: Section;
  readonly grid: Section;
  readonly product: Section;
  readonly packing: Section;
  readonly bitmap: Section | undefined;
  readonly data: Section;
}

type Peek = (offset: number, length: number) => Uint8Array;

/** The small sections of a field lie together, and one read of the file serves them all. */
function windowOn(source: ByteSource): Peek {
  let [start, window]: [number, Uint8Array] = [0, new Uint8Array(0)];
  return (offset, length) => {
    if (offset < start || offset + length > start + window.length) [start, window] = [offset, source.read(offset, WINDOW_BYTES)];
    return window.subarray(offset - start, offset - start + length);
  };
}

/** Bulletin headings, record marks and padding may lie between messages. */
function nextMessage(peek: Peek, from: number): number | undefined {
  const length = WINDOW_BYTES / 2;
  for (let offset = from; ; offset += length - SIGNATURE_BYTES) {
    const bytes = peek(offset, length);
    const at = indexOfMessage(bytes);
    if (at >= 0) return offset + at;
    if (bytes.length < length) return startsWith(peek(from, 4), "GRIB") && peek(from, SIGNATURE_BYTES).length < SIGNATURE_BYTES ? from : undefined;
  }
}

function lengthOfMessage({ name, size }: ByteSource, indicator: Uint8Array, start: number, origin: Origin): number {
  const edition = indicator[SIGNATURE_BYTES - 1] ?? 2;
  if (edition === 1) throw origin.refused("GRIB1, the first edition,", "Convert it with: grib_set -s edition=2 IN OUT");
  if (edition !== 2) throw origin.damaged(`is of the edition ${edition}, and not GRIB2`);
  const length = indicator.length < INDICATOR_BYTES ? Infinity : Number(viewOf(indicator).getBigUint64(8));
  if (length < INDICATOR_BYTES + END_BYTES) throw origin.damaged(`has a length of ${length} bytes`);
  if (start + length <= size) return length;
  const lacking = `${size - start}${Number.isFinite(length) ? ` of its ${length}` : ""} bytes`;
  const remedy = origin.message > 1 ? `, or keep the whole messages with: head -c ${start} IN > OUT` : ".";
  throw invalidFile(name, `is truncated: its GRIB message ${origin.message} has only ${lacking}. Download it again${remedy}`);
}

function* fieldsOfMessage(peek: Peek, start: number, end: number, origin: Origin): Generator<Field> {
  const discipline = peek(start, INDICATOR_BYTES)[6];
  const latest: Section[] = [];
  let [previous, bitmap]: [number, Section | undefined] = [0, undefined];
  for (let offset = start + INDICATOR_BYTES; offset < end; ) {
    const head = peek(offset, Math.min(HEAD_BYTES, end - offset));
    const [length, number] = head.length < 5 ? [0, 0] : [viewOf(head).getUint32(0), head[4]];
    if (length < 5 || length > end - offset) throw origin.damaged(`has a section of ${length} bytes where ${end - offset} are left`);
    if (!NEXT[previous].includes(number)) throw origin.damaged(`has a section ${number} after its section ${previous}`);
    const section = (latest[number] = new Section(origin, Uint8Array.from(head.subarray(0, length)), offset, length));
    if (number === 6 && section.unsigned(6) < SAME_BITMAP) bitmap = section;
    if (number === 7) {
      const [, identification, , grid, product, packing, indicator] = latest;
      const masked = indicator.unsigned(6) !== NO_BITMAP;
      if (masked && !bitmap) throw origin.damaged("refers to an earlier bitmap, and has none");
      yield { discipline, identification, grid, product, packing, bitmap: masked ? bitmap : undefined, data: section };
    }
    [previous, offset] = [number, offset + length];
  }
  if (previous !== 7) throw origin.damaged(`ends after its section ${previous}`);
  if (!startsWith(peek(end, END_BYTES), "7777")) throw origin.damaged("does not end in 7777");
}

export function* fieldsIn(source: ByteSource): Generator<Field> {
  const peek = windowOn(source);
  for (let start = nextMessage(peek, 0), message = 1; start !== undefined; message++) {
    const origin = new Origin(source.name, message);
    const end = start + lengthOfMessage(source, peek(start, INDICATOR_BYTES), start, origin);
    yield* fieldsOfMessage(peek, start, end - END_BYTES, origin);
    start = nextMessage(peek, end);
  }
}
