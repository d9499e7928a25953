// Small GeoTIFF files, sound or with a tag changed.
import { deflateSync } from "node:zlib";

const [TEXT, SHORT, LONG, DOUBLE] = [2, 3, 4, 12];
const WRITERS = { [TEXT]: Uint8Array, [SHORT]: Uint16Array, [LONG]: Uint32Array, [DOUBLE]: Float64Array };

/** Codes of nine bits, which serve for up to 250 bytes. */
export function lzwOf(codes) {
  const bits = [256, ...codes, 257].map((code) => code.toString(2).padStart(9, "0")).join("");
  return Buffer.from(bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, "0"), 2)));
}

const PACKERS = { 1: (bytes) => bytes, 5: lzwOf, 8: deflateSync, 32773: (bytes) => Buffer.of(bytes.length - 1, ...bytes) };

/** 8 x 8 heights in four strips or tiles. `tags` replace its own, each as a type and values, and `pack` its compression. */
export function tiffOf({ compression = 1, tiled = false, tags = {}, pack = PACKERS[compression] } = {}) {
  const blocks = [0, 1, 2, 3].map((block) => pack(Buffer.from(Float32Array.from({ length: 16 }, (_, k) => 100 * block + k).buffer)));
  const [offsets, counts] = [blocks.map((_, k) => 1024 + Buffer.concat(blocks.slice(0, k)).length), blocks.map(({ length }) => length)];
  const layout = tiled ? { 322: [SHORT, 4], 323: [SHORT, 4], 324: [LONG, ...offsets], 325: [LONG, ...counts] } : { 273: [LONG, ...offsets], 278: [SHORT, 2], 279: [LONG, ...counts] };
  const entries = Object.entries({
    ...{ 256: [LONG, 8], 257: [LONG, 8], 258: [SHORT, 32], 259: [SHORT, compression], 262: [SHORT, 1], 277: [SHORT, 1], 284: [SHORT, 1], 317: [SHORT, 1], 339: [SHORT, 3], ...layout },
    ...{ 33550: [DOUBLE, 30, 30, 0], 33922: [DOUBLE, 0, 0, 0, 5e5, 4e6, 0], 34735: [SHORT, 1, 1, 0, 2, 1024, 0, 1, 1, 1025, 0, 1, 1], 42113: [TEXT, ...Buffer.from("-99\0")], ...tags },
  }).filter(([, entry]) => entry);
  const head = Buffer.alloc(1024);
  head.write("II*\0\x08", "latin1");
  head.writeUInt16LE(entries.length, 8);
  let spare = 14 + 12 * entries.length;
  entries.forEach(([tag, [type, ...values]], k) => {
    const bytes = Buffer.from(WRITERS[type].from(values).buffer);
    head.set(Buffer.from(Uint32Array.of(Number(tag) + 65536 * type, values.length, bytes.length > 4 ? spare : 0).buffer), 10 + 12 * k);
    head.set(bytes, bytes.length > 4 ? (spare += bytes.length) - bytes.length : 18 + 12 * k);
  });
  return Buffer.concat([head, ...blocks]);
}
