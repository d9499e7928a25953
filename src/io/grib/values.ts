// The values of one field (sections 5, 6 and 7).
import { pow } from "../../base/math.js";
import type { ByteSource } from "../bytes.js";
import { unpackComplex } from "./complex.js";
import type { Field } from "./messages.js";
import { Bits, type Section, bytesFor } from "./octets.js";
import { unpackPng } from "./png.js";

/** Code table 5.0. */
const [SIMPLE, COMPLEX, DIFFERENCED, PNG] = [0, 2, 3, 41];
/** NCEP's number for PNG from before the WMO gave it one. */
const EARLY_PNG = 40010;
const OTHER_PACKINGS: Readonly<Record<number, string>> = {
  1: "matrix",
  4: "IEEE floating-point",
  40: "JPEG 2000",
  42: "CCSDS",
  50: "simple spectral",
  51: "complex spectral",
  61: "logarithmic",
  200: "run-length",
  40000: "JPEG 2000",
  50001: "second-order",
  50002: "second-order",
};
const MOST_DATA_BYTES = 2 ** 30;
const WIDEST = 64;

/** Refuses a field that cannot be unpacked, by its headers alone. */
export function checkPacking({ packing, bitmap }: Field): void {
  const { origin } = packing;
  const template = packing.unsigned(10, 2);
  if (![SIMPLE, COMPLEX, DIFFERENCED, PNG, EARLY_PNG].includes(template)) {
    throw origin.refused(`${OTHER_PACKINGS[template] ?? "an unknown"} packing (template 5.${template})`, "Convert it with: grib_set -r -s packingType=grid_simple IN OUT");
  }
  if (bitmap && bitmap.unsigned(6) !== 0) throw origin.refused(`the predefined bitmap ${bitmap.unsigned(6)}`, "Ask its provider for a file that holds its own bitmap.");
}

function unpackSimple(packing: Section, data: Uint8Array, count: number): Float64Array {
  const bits = packing.unsigned(20);
  if (bits > WIDEST || bytesFor(count, bits) > data.length) throw packing.origin.damaged(`has ${data.length} bytes for ${count} values of ${bits} bits`);
  const [values, stream] = [new Float64Array(count), new Bits(data)];
  for (let k = 0; k < count; k++) values[k] = stream.take(bits);
  return values;
}

/** The `count` values that are stored. */
function unpacked(source: ByteSource, { packing, data }: Field, count: number, points: number): Float64Array {
  const { origin } = packing;
  const [template, reference, binary, decimal] = [packing.unsigned(10, 2), packing.float(12), packing.signed(16, 2), packing.signed(18, 2)];
  const grouped = template === COMPLEX || template === DIFFERENCED;
  if (count === 0) return new Float64Array(0);
  if (!Number.isFinite(reference)) throw origin.damaged(`has the reference value ${reference}`);
  // NCEP's and ECMWF's libraries both leave the decimal scale out of a constant field.
  if ((grouped ? packing.unsigned(32, 4) : packing.unsigned(20)) === 0) return new Float64Array(count).fill(reference);
  if (Math.abs(binary) > 300 || Math.abs(decimal) > 100) throw origin.damaged(`scales its values by 2^${binary} and 10^${-decimal}`);
  if (grouped && packing.unsigned(32, 4) > points) throw origin.damaged(`has ${packing.unsigned(32, 4)} groups for ${points} points`);
  if (data.length > MOST_DATA_BYTES) throw origin.tooLarge(data.length, "bytes in a field", MOST_DATA_BYTES);

  const bytes = source.read(data.offset + 5, data.length - 5);
  const values = grouped ? unpackComplex(packing, bytes, count, template === DIFFERENCED) : template === SIMPLE ? unpackSimple(packing, bytes, count) : unpackPng(origin, bytes, count);
  // Regulation 92.9.4. Dividing by a whole power of ten gives the decimal that was meant.
  const [step, times, over] = [pow(2, binary), pow(10, Math.max(0, -decimal)), pow(10, Math.max(0, decimal))];
  for (let k = 0; k < count; k++) values[k] = ((reference + values[k] * step) * times) / over;
  return values;
}

const isSet = (mask: Uint8Array, point: number): number => (mask[point >> 3] >> (7 - (point & 7))) & 1;

/** A value for each point of a checked grid, in the order of scanning, and NaN where there is none. */
export function valuesOf(source: ByteSource, field: Field): Float64Array {
  checkPacking(field);
  const { grid, packing, bitmap } = field;
  const [{ origin }, points, count] = [packing, grid.unsigned(7, 4), packing.unsigned(6, 4)];
  if (!bitmap) {
    if (count !== points) throw origin.damaged(`has ${count} values for ${points} points, and no bitmap`);
    return unpacked(source, field, count, points);
  }
  if (bitmap.length - 6 < bytesFor(points, 1)) throw origin.damaged(`has a bitmap of ${bitmap.length - 6} bytes for ${points} points`);
  const mask = source.read(bitmap.offset + 6, bytesFor(points, 1));
  let present = 0;
  for (let point = 0; point < points; point++) present += isSet(mask, point);
  if (present !== count) throw origin.damaged(`has ${count} values for the ${present} points of its bitmap`);
  const [stored, values] = [unpacked(source, field, count, points), new Float64Array(points)];
  for (let point = 0, next = 0; point < points; point++) values[point] = isSet(mask, point) ? stored[next++] : NaN;
  return values;
}
