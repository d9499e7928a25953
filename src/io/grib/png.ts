// PNG packing (template 7.41): each pixel, with all its channels, is one whole number.
import { unzlibSync } from "fflate";
import { startsWith, viewOf } from "../bytes.js";
import { Bits, type Origin, bytesFor } from "./octets.js";

const SIGNATURE = "\x89PNG\r\n\x1a\n";
/** The signature and the chunk IHDR. */
const HEADER_BYTES = 33;
/** A chunk's length, type and checksum. */
const FRAME_BYTES = 12;
/** By colour type; a palette has no place in GRIB. */
const CHANNELS: Readonly<Record<number, number>> = { 0: 1, 2: 3, 4: 2, 6: 4 };
/** Deflate can do no better. */
const BEST_RATIO = 1032;

/** The contents of the chunks IDAT, joined. */
function streamOf(image: Uint8Array, origin: Origin): Uint8Array {
  const [view, stream] = [viewOf(image), new Uint8Array(image.length)];
  let size = 0;
  for (let at = SIGNATURE.length; at + FRAME_BYTES <= image.length; ) {
    const [length, chunk] = [view.getUint32(at), image.subarray(at + 4)];
    if (startsWith(chunk, "IEND")) break;
    if (at + FRAME_BYTES + length > image.length) throw origin.damaged("has a PNG image that is cut short");
    if (startsWith(chunk, "IDAT")) {
      stream.set(chunk.subarray(4, 4 + length), size);
      size += length;
    }
    at += FRAME_BYTES + length;
  }
  return stream.subarray(0, size);
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let k = 0; k < bytes.length; k++) {
    low = (low + bytes[k]) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}

/** Into a buffer of the size that the field needs, so that no stream can ask for more. */
function inflated(stream: Uint8Array, size: number): Uint8Array | undefined {
  if (size > BEST_RATIO * stream.length) return undefined;
  try {
    const bytes = unzlibSync(stream, { out: new Uint8Array(size) });
    return bytes.length === size && adler32(bytes) === viewOf(stream).getUint32(stream.length - 4) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

function paeth(left: number, above: number, corner: number): number {
  const toLeft = Math.abs(above - corner);
  const toAbove = Math.abs(left - corner);
  const toCorner = Math.abs(left + above - 2 * corner);
  return toLeft <= toAbove && toLeft <= toCorner ? left : toAbove <= toCorner ? above : corner;
}

/** `step` is the number of bytes in a pixel, and at least 1. */
function unfilter(row: Uint8Array, previous: Uint8Array, filter: number, step: number): void {
  for (let k = 0; filter > 0 && k < row.length; k++) {
    const left = k < step ? 0 : row[k - step];
    const above = previous[k];
    row[k] += filter === 1 ? left : filter === 2 ? above : filter === 3 ? (left + above) >> 1 : paeth(left, above, k < step ? 0 : previous[k - step]);
  }
}

export function unpackPng(origin: Origin, image: Uint8Array, count: number): Float64Array {
  if (image.length < HEADER_BYTES || !startsWith(image, `${SIGNATURE}\0\0\0\x0dIHDR`)) throw origin.damaged("holds no PNG image, although it is packed as one");
  const [width, height] = [16, 20].map((at) => viewOf(image).getUint32(at));
  const [depth, colours, interlaced] = [image[24], image[25], image[28]];
  if (![1, 2, 4, 8, 16].includes(depth) || !CHANNELS[colours] || interlaced) throw origin.damaged("has a PNG image that is interlaced, or has a palette or an unknown depth");
  if (width * height !== count) throw origin.damaged(`has a PNG image of ${width} by ${height} for ${count} values`);
  const bits = depth * CHANNELS[colours];
  const rowBytes = bytesFor(width, bits);
  const bytes = inflated(streamOf(image, origin), height * (1 + rowBytes));
  if (!bytes) throw origin.damaged("has a PNG image that cannot be unpacked");

  const values = new Float64Array(count);
  let previous: Uint8Array = new Uint8Array(rowBytes);
  for (let y = 0; y < height; y++) {
    const start = y * (1 + rowBytes);
    const [filter, row] = [bytes[start], bytes.subarray(start + 1, start + 1 + rowBytes)];
    if (filter > 4) throw origin.damaged(`has a PNG image with the filter ${filter}`);
    unfilter(row, previous, filter, bytesFor(1, bits));
    const pixels = new Bits(row);
    for (let x = 0; x < width; x++) values[y * width + x] = pixels.take(bits);
    previous = row;
  }
  return values;
}
