// Writes GRIB2, also in the forms that ecCodes reads and cannot write. The tests have ecCodes read these files too.
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { crc32, deflateSync } from "node:zlib";
import { need } from "./outside.js";
import { scratchFile } from "./tools.js";

/** A function that runs one of ecCodes' programs and returns what it prints. */
export function ecCodes(context) {
  need(context, !spawnSync("grib_set").error, "the programs of ecCodes");
  return (program, ...args) => execFileSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
}

const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(typeof part === "number" ? [part] : part)));
const packed = (numbers, widthOf) => (numbers.map((number, k) => (widthOf(k) === 0 ? "" : number.toString(2).padStart(widthOf(k), "0"))).join("").match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, "0"), 2));
const whole = (number, size) => packed([number < 0 ? 2 ** (8 * size - 1) - number : number], () => 8 * size);
const missing = (size) => Array(size).fill(255);
const float = (number) => Buffer.from(Float32Array.of(number).buffer).reverse();
const section = (number, ...parts) => bytesOf(whole(5 + bytesOf(...parts).length, 4), number, ...parts);
const bitsFor = (number) => (number === 0 ? 0 : number.toString(2).length);
const date = ([year, month, day, hour]) => bytesOf(whole(year, 2), month, day, hour, 0, 0);

export const GLOBE = { west: 0, north: 90, step: 10, columns: 36, rows: 19, mode: 0 };

/** In the order of scanning. */
function pointsOf({ west, north, step, columns, rows, mode }) {
  const [lons, lats] = [Array.from({ length: columns }, (_, i) => west + i * step), Array.from({ length: rows }, (_, j) => north - j * step)];
  if (mode & 0x80) lons.reverse();
  if (mode & 0x40) lats.reverse();
  const lines = mode & 0x20 ? lons.map((lon) => lats.map((lat) => ({ lon, lat }))) : lats.map((lat) => lons.map((lon) => ({ lon, lat })));
  return lines.flatMap((line, k) => (mode & 0x10 && k % 2 === 1 ? line.reverse() : line));
}

function gridSection(grid) {
  const points = pointsOf({ ...grid, mode: grid.trueEnd ? grid.mode : grid.mode & ~0x10 });
  const unit = grid.subdivisions ?? 1e6;
  const angle = (degrees) => whole(Math.round(degrees * unit), 4);
  const corner = ({ lon, lat }) => bytesOf(angle(lat), angle((lon + 360) % 360));
  const units = grid.subdivisions ? [whole(1, 4), whole(unit, 4)] : [whole(0, 4), missing(4)];
  const steps = grid.noSteps ? [missing(8)] : [angle(grid.step), angle(grid.step)];
  return section(3, 0, whole(points.length, 4), 0, 0, whole(0, 2), 6, missing(15), whole(grid.columns, 4), whole(grid.rows, 4), ...units, corner(points[0]), grid.noSteps ? 0 : 0x30, corner(points.at(-1)), ...steps, grid.mode);
}

function productSection({ parameter = [2, 2], surface = [100, 50000], unit = 1, lead = 0, member, derived, until, process = 0, template }) {
  const ensemble = member !== undefined ? [3, member, 10] : derived !== undefined ? [derived, 10] : [];
  const interval = until ? [date(until), 1, whole(0, 4), process, 2, 1, whole(6, 4), 255, whole(0, 4)] : [];
  const number = template ?? (until ? [8, 11, 12] : [0, 1, 2])[member !== undefined ? 1 : derived !== undefined ? 2 : 0];
  const [type, value, scale = 0] = surface;
  return section(4, whole(0, 2), whole(number, 2), parameter, 2, 0, 96, whole(0, 2), 0, unit, whole(lead, 4), type, whole(scale, 1), whole(value, 4), missing(6), ensemble, ...interval);
}

/** Each gives its template, the bits of octet 20, the rest of section 5, and the data. NaN is a missing value. */
export const PACKINGS = {
  simple: (numbers, { bits = bitsFor(Math.max(0, ...numbers)) }) => [0, bits, [], packed(numbers, () => bits)],

  complex(numbers, { order = 0, marks = 0 }) {
    const present = numbers.filter((number) => !Number.isNaN(number));
    const differences = present.map((number, k) => (k < order ? Infinity : order === 0 ? number : order === 1 ? number - present[k - 1] : number - 2 * present[k - 1] + present[k - 2]));
    const least = order === 0 ? 0 : Math.min(...differences);
    const stored = numbers.map((number) => (Number.isNaN(number) ? NaN : [differences.shift() - least].map((each) => (each === Infinity ? 0 : each))[0]));
    const groups = [];
    for (let k = 0; stored.length > 0; k++) {
      const members = stored.splice(0, 3 + 2 * (k % 4));
      const known = members.filter((number) => !Number.isNaN(number));
      const [reference, range] = [Math.min(...known), Math.max(...known) - Math.min(...known)];
      groups.push({ members, reference, width: known.length === 0 || (range === 0 && known.length === members.length) ? 0 : bitsFor(range + marks) });
    }
    const bits = bitsFor(Math.max(0, ...groups.map(({ reference }) => reference).filter(Number.isFinite)) + marks);
    const mark = (width, k) => 2 ** width - 1 - (k % marks);
    const values = groups.flatMap(({ members, reference, width }) => members.map((number, k) => [Number.isNaN(number) ? mark(width, k) : number - reference, width]));
    const rest = [1, marks, float(9999), float(9998), whole(groups.length, 4), 0, 5, whole(3, 4), 2, whole(groups.at(-1).members.length, 4), 2, order === 0 ? [] : [order, 3]];
    const data = [
      order === 0 ? [] : [...present.slice(0, order), least].flatMap((number) => whole(number, 3)),
      packed(groups.map(({ reference }, k) => (Number.isFinite(reference) ? reference : mark(bits, k))), () => bits),
      packed(groups.map(({ width }) => width), () => 5),
      packed(groups.map((_, k) => k % 4), () => 2),
      packed(values.map(([number]) => number), (k) => values[k][1]),
    ];
    return [order === 0 ? 2 : 3, bits, bytesOf(...rest), bytesOf(...data)];
  },

  /** The rows take the five filters in turn. */
  png(numbers, { bits = 16, width = numbers.length, surplus = 0 }) {
    const rows = Array.from({ length: numbers.length / width }, (_, y) => packed(numbers.slice(y * width, (y + 1) * width), () => bits));
    const step = Math.ceil(bits / 8);
    const filtered = rows.flatMap((row, y) => {
      const guess = (k) => {
        const [a, b, c] = [row[k - step], rows[y - 1]?.[k], rows[y - 1]?.[k - step]].map((byte) => byte ?? 0);
        return [0, a, b, (a + b) >> 1, [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q))[0]][y % 5];
      };
      return [y % 5, ...row.map((byte, k) => (byte - guess(k)) & 255)];
    });
    const chunk = (type, contents) => bytesOf(whole(contents.length, 4), type, contents, whole(crc32(bytesOf(type, contents)), 4));
    const stream = deflateSync(bytesOf(filtered, Buffer.alloc(surplus)));
    const header = bytesOf(whole(width, 4), whole(rows.length, 4), bits > 16 ? 8 : bits, { 24: 2, 32: 6 }[bits] ?? 0, 0, 0, 0);
    return [41, bits, [], bytesOf(0x89, "PNG\r\n\x1a\n", chunk("IHDR", header), chunk("IDAT", stream.subarray(0, 9)), chunk("IDAT", stream.subarray(9)), chunk("IEND", []))];
  },
};

/** Values must be whole sixteenths. A bitmap takes the missing ones unless the packing has `marks`, and `bitmap` is the indicator in its place. */
function valueSections(values, { packing = "simple", decimal = 0, bitmap, ...options }) {
  const masked = values.some(Number.isNaN) && !options.marks;
  const scaled = values.filter((value) => !masked || !Number.isNaN(value)).map((value) => value * 10 ** decimal);
  const reference = scaled.every(Number.isNaN) ? 0 : Math.min(...scaled.filter(Number.isFinite));
  const [template, bits, rest, data] = PACKINGS[packing](scaled.map((value) => Math.round(16 * (value - reference))), options);
  const mask = bitmap ?? (masked ? bytesOf(0, packed(values.map((value) => Number(!Number.isNaN(value))), () => 1)) : 255);
  return [section(5, whole(scaled.length, 4), whole(template, 2), float(reference), whole(-4, 2), whole(decimal, 2), bits, 0, rest), section(6, mask), section(7, data)];
}

/** One message. Each field has a `value` for a point, and repeats the sections from 4 on, or from 2 on if it has a `grid` of its own. */
export function message(fields, { start = [2000, 2, 28, 0], grid = GLOBE } = {}) {
  const sections = [fields].flat().flatMap((field, k) => {
    grid = field.grid ?? grid;
    return [...(field.grid ? [section(2, "local")] : []), ...(k === 0 || field.grid ? [gridSection(grid)] : []), productSection(field), ...valueSections(pointsOf(grid).map(field.value), field)];
  });
  const body = bytesOf(section(1, whole(7, 2), whole(0, 2), 2, 1, 1, date(start), 0, 1), ...sections, "7777");
  return bytesOf("GRIB", 0, 0, 0, 2, whole(16 + body.length, 8), body);
}

export function gribFile(...parts) {
  const file = scratchFile("winds.grib2");
  writeFileSync(file, bytesOf(...parts));
  return file;
}
