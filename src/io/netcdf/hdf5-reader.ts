// NetCDF-4, which is HDF5 with conventions for dimensions.
import type * as H5 from "h5wasm";
import { FoehnError, invalidFile, messageOf } from "../../base/errors.js";
import { type ByteSource, viewOf } from "../bytes.js";
import { decodeLoosely } from "../text.js";
import { truncated } from "./classic-reader.js";
import { type Attribute, type Dataset, type StoredVariable, allocateBox } from "./dataset.js";
import { type Hdf5File, failedFiles, hdf5Opener } from "./hdf5-file.js";
import { checkHeaps } from "./hdf5-heaps.js";

const MOST_GROUP_DEPTH = 8;
const MOST_OBJECTS = 100_000;
const BOOKKEEPING = /^(CLASS|NAME|DIMENSION_LIST|REFERENCE_LIST|_Netcdf4\w+|_nc3_strict|_NCProperties)$/;

enum TypeClass {
  Integer = 0,
  Float = 1,
  Text = 3,
}

/** The superblock holds the address of the end of the file, at a place that depends on its version. */
function checkExtents(source: ByteSource, superblock: number): void {
  const head = source.read(superblock, 64);
  if (head.length < 64) throw truncated(source);
  const version = head[8];
  const addressBytes = head[version < 2 ? 13 : 9];
  if (addressBytes !== 8) return;
  const end = Number(viewOf(head).getBigUint64((version < 2 ? 24 + 4 * version : 12) + 2 * addressBytes, true));
  if (end > source.size) throw truncated(source, end);
  if (head[version < 2 ? 14 : 10] === 8) checkHeaps(source);
}

function toNumbers(data: unknown): ArrayLike<number> {
  const array = (ArrayBuffer.isView(data) ? data : [data]) as ArrayLike<number | bigint>;
  return typeof array[0] === "bigint" ? Array.from(array, Number) : (array as ArrayLike<number>);
}

/** NetCDF stores UTF-8 in text that it labels as ASCII, which the library then reads a character to a byte. */
function toText(data: unknown, { cset }: H5.Metadata): string {
  const text = [data].flat().join(" ");
  if (cset !== 0) return text;
  const page = new TextDecoder("windows-1252").decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return decodeLoosely(Uint8Array.from(text, (character) => (character <= "\xff" ? character.charCodeAt(0) : page.indexOf(character))));
}

function attributesOf(owner: H5.Group | H5.Dataset): Map<string, Attribute> {
  const attributes = new Map<string, Attribute>();
  for (const [name, attribute] of Object.entries(owner.attrs)) {
    const { metadata } = attribute;
    if (BOOKKEEPING.test(name) || metadata.total_size === 0) continue;
    if (metadata.type === TypeClass.Text) attributes.set(name, toText(attribute.value, metadata));
    else if (typeOf(metadata) !== "other") attributes.set(name, Array.from(toNumbers(attribute.value)));
  }
  return attributes;
}

function typeOf({ type, size, signed }: H5.Metadata): StoredVariable["type"] {
  if (type === TypeClass.Text) return "text";
  if (type === TypeClass.Integer) return `${signed ? "" : "u"}int${8 * size}` as StoredVariable["type"];
  return type === TypeClass.Float && size >= 4 ? (`float${8 * size}` as StoredVariable["type"]) : "other";
}

const nameOf = (path: string): string => path.replace(/^\/+/, "").replace("_nc4_non_coord_", "");

function storedVariable(file: string, dataset: H5.Dataset): StoredVariable {
  const { metadata } = dataset;
  const name = nameOf(dataset.path);
  const shape = metadata.shape ?? [];
  const type = typeOf(metadata);
  // A coordinate variable is its own dimension.
  const dimensions = shape.map((_, axis) => nameOf(dataset.get_attached_scales(axis)[0] ?? (shape.length === 1 ? name : `${name}_axis_${axis}`)));
  const read = (start: readonly number[] = shape.map(() => 0), count: readonly number[] = shape): Float64Array => {
    const values = allocateBox(file, name, count);
    if (values.length === 0) return values;
    const data = guarded(file, () => (shape.length === 0 ? dataset.value : dataset.slice(start.map((first, axis) => [first, first + count[axis]]))));
    if (type === "text") return Float64Array.from(new TextEncoder().encode([data].flat().join("")));
    const numbers = toNumbers(data);
    if (numbers.length !== values.length || typeof numbers[0] !== "number") throw invalidFile(file, `holds ${name} in a type of number that NetCDF-4 does not use.`);
    values.set(numbers);
    return values;
  };
  const texts = (): string[] => [guarded(file, () => dataset.value)].flat().map(String);
  return { name, type, dimensions, shape, attributes: attributesOf(dataset), read, ...(type === "text" && { texts }) };
}

function guarded<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof FoehnError) throw error;
    failedFiles.add(file);
    const report = messageOf(error);
    if (/filter.*not registered|plugin/i.test(report)) throw invalidFile(file, "is compressed by a filter other than deflate. Convert it with: nccopy -F none IN OUT");
    const cause = [...report.matchAll(/\(\): (.+)/g)].at(-1)?.[1] ?? report.split("\n")[0];
    throw invalidFile(file, `is damaged, or is HDF5 of a kind that NetCDF-4 does not use (${cause}).`);
  }
}

function readHdf5(source: ByteSource, { library, open, release }: Hdf5File): Dataset {
  let file: H5.File | undefined;
  const close = (): void => {
    file?.close();
    file = undefined;
    release();
    source.close();
  };
  const variables: StoredVariable[] = [];
  let objects = 0;
  const visit = (group: H5.Group, depth: number): void => {
    for (const key of group.keys()) {
      if (++objects > MOST_OBJECTS) throw invalidFile(source.name, `holds more than the limit of ${MOST_OBJECTS} variables and groups.`);
      const item = group.get(key);
      if (item instanceof library.Group && depth < MOST_GROUP_DEPTH) visit(item, depth + 1);
      if (item instanceof library.Dataset && !String(item.attrs.NAME?.value).startsWith("This is a netCDF dimension")) variables.push(storedVariable(source.name, item));
    }
  };
  try {
    return guarded(source.name, () => {
      visit((file = open()), 0);
      return { name: source.name, attributes: attributesOf(file), variables, close };
    });
  } catch (error) {
    close();
    throw error;
  }
}

/** What reads this file, now or when it is opened again. */
export async function hdf5Reader(source: ByteSource, superblock: number): Promise<(source: ByteSource) => Dataset> {
  checkExtents(source, superblock);
  const open = await hdf5Opener(source);
  return (opened) => readHdf5(opened, open(opened));
}
