// Complex packing, with or without spatial differencing (templates 5.2, 5.3, 7.2 and 7.3).
import { Bits, type Section, bytesFor, withSign } from "./octets.js";

const WIDEST = 53;

/** Calls `visit` with the reference, the width and the length of each group, and gives the byte at which their values begin. */
function groupsOf(packing: Section, data: Uint8Array, start: number): { begin: number; each(visit: (reference: number, width: number, length: number) => void): void } {
  const [groups, bits] = [packing.unsigned(32, 4), [20, 37, 47].map((octet) => packing.unsigned(octet))];
  const [leastWidth, leastLength, lengthStep, lastLength] = [packing.unsigned(36), packing.unsigned(38, 4), packing.unsigned(42), packing.unsigned(43, 4)];
  const starts = [start];
  for (const width of bits) starts.push(starts[starts.length - 1] + bytesFor(groups, width));
  if (Math.max(...bits) > WIDEST) throw packing.origin.damaged(`describes its groups in ${Math.max(...bits)} bits`);
  if (starts[3] > data.length) throw packing.origin.damaged(`has ${data.length} bytes of data, too few to describe ${groups} groups`);
  return {
    begin: starts[3],
    each(visit): void {
      const [references, widths, lengths] = starts.map((at) => new Bits(data, at));
      for (let group = 0; group < groups; group++) {
        const length = leastLength + lengthStep * lengths.take(bits[2]);
        visit(references.take(bits[0]), leastWidth + widths.take(bits[1]), group === groups - 1 ? lastLength : length);
      }
    },
  };
}

/** The first values of a differenced field and then its least difference, which come before the groups. */
function descriptorsOf(packing: Section, data: Uint8Array): { firsts: number[]; least: number; bytes: number } {
  const [order, size] = [packing.unsigned(48), packing.unsigned(49)];
  if (order > 2) throw packing.origin.damaged(`has spatial differences of the order ${order}`);
  const bytes = order === 0 ? 0 : (order + 1) * size;
  if (8 * size > WIDEST || bytes > data.length) throw packing.origin.damaged(`has ${data.length} bytes of data, and first values of ${size} bytes each`);
  const bits = new Bits(data);
  const firsts = Array.from({ length: order }, () => bits.take(8 * size));
  return { firsts, least: bytes === 0 ? 0 : withSign(bits.take(8 * size), 8 * size), bytes };
}

/** The differences run over the values that are not missing. */
function sumDifferences(values: Float64Array, firsts: readonly number[], least: number): void {
  let [seen, last, beforeLast] = [0, 0, 0];
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    const value = seen < firsts.length ? firsts[seen++] : values[k] + least + (firsts.length === 1 ? last : 2 * last - beforeLast);
    beforeLast = last;
    values[k] = last = value;
  }
}

/** The `count` whole numbers of a field, with NaN for those that are marked as missing. */
export function unpackComplex(packing: Section, data: Uint8Array, count: number, differenced: boolean): Float64Array {
  const { origin } = packing;
  // Code table 5.5: the highest number of each width marks a missing value, or the highest two do.
  const marks = packing.unsigned(23);
  if (marks > 2) throw origin.damaged(`marks missing values in the unknown way ${marks}`);
  const { firsts, least, bytes } = differenced ? descriptorsOf(packing, data) : { firsts: [], least: 0, bytes: 0 };
  const groups = groupsOf(packing, data, bytes);
  let [total, bits] = [0, 0];
  groups.each((_, width, length) => {
    if (width > WIDEST) throw origin.damaged(`has a group of values ${width} bits wide`);
    total += length;
    bits += width * length;
  });
  if (total !== count) throw origin.damaged(`has ${total} values in its groups, and ${count} in all`);
  if (groups.begin + bytesFor(bits, 1) > data.length) throw origin.damaged(`has ${data.length} bytes of data, and its groups need ${groups.begin + bytesFor(bits, 1)}`);

  const [values, stream, missingGroup] = [new Float64Array(count), new Bits(data, groups.begin), 2 ** packing.unsigned(20) - marks];
  let at = 0;
  groups.each((reference, width, length) => {
    const [end, missing] = [at + length, 2 ** width - marks];
    if (width === 0) values.fill(reference >= missingGroup ? NaN : reference, at, end);
    else {
      for (let k = at; k < end; k++) {
        const offset = stream.take(width);
        values[k] = offset >= missing ? NaN : reference + offset;
      }
    }
    at = end;
  });
  if (firsts.length > 0) sumDifferences(values, firsts, least);
  return values;
}
