import { invalidFile } from "../../base/errors.js";
import { type ByteSource, type FileInput, startsWith } from "../bytes.js";
import { openSource } from "../files.js";
import { HEADING_BYTES, SIGNATURE_BYTES, indexOfMessage } from "../grib/signature.js";
import { readClassic, truncated } from "./classic-reader.js";
import type { Dataset } from "./dataset.js";

/** What people bring by mistake, by its first bytes. */
const FOREIGN: readonly (readonly [signature: string, advice: string])[] = [
  ["\x1f\x8b", "is compressed with gzip. Unpack it first."],
  ["BZh", "is compressed with bzip2. Unpack it first."],
  ["PK\x03\x04", "is a zip archive. Unpack it first."],
  ["\x0e\x03\x13\x01", "is HDF4, not NetCDF."],
  ["version https://git-lfs", "is a Git LFS pointer, not the data. Fetch it with: git lfs pull"],
  ["netcdf ", "is CDL text, not NetCDF. Convert it with: ncgen -o OUT IN"],
  ["<", "is a web page or XML, not NetCDF. The download may have failed."],
];

const gribReader = async (): Promise<(source: ByteSource) => Dataset> => (await import("../grib/reader.js")).readGrib;

async function readerOf(source: ByteSource): Promise<(source: ByteSource) => Dataset> {
  if (source.size === 0) throw invalidFile(source.name, "is empty.");
  const head = source.read(0, 32);
  if (startsWith(head, "CDF") && [1, 2, 5].includes(head[3])) return (opened) => readClassic(opened, head[3]);
  if (indexOfMessage(head) === 0) return gribReader();
  // HDF5 may begin with a block of the user's own, of 512 bytes times a power of two.
  for (let offset = 0; offset < source.size; offset = Math.max(512, 2 * offset)) {
    if (startsWith(source.read(offset, 8), "\x89HDF\r\n\x1a\n")) return (await import("./hdf5-reader.js")).hdf5Reader(source, offset);
  }
  if (source.size < SIGNATURE_BYTES && ["CDF", "\x89HDF", "GRIB"].some((signature) => startsWith(head, signature))) throw truncated(source);
  const advice = FOREIGN.find(([signature]) => startsWith(head, signature))?.[1];
  if (advice === undefined && indexOfMessage(source.read(0, HEADING_BYTES)) >= 0) return gribReader();
  throw invalidFile(source.name, advice ?? "is not a NetCDF file, nor GRIB.");
}

/** Opens a NetCDF file of any version, or GRIB2, which its first bytes tell. */
export async function openDataset(file: FileInput): Promise<Dataset> {
  const source = openSource(file);
  try {
    return (await readerOf(source))(source);
  } catch (error) {
    source.close();
    throw error;
  }
}

export async function withDataset<T>(file: FileInput, use: (dataset: Dataset) => T | Promise<T>): Promise<T> {
  const dataset = await openDataset(file);
  try {
    return await use(dataset);
  } finally {
    dataset.close();
  }
}

/** Opens a file for one use, without waiting. */
export type Visit = <T>(use: (dataset: Dataset) => T) => T;

/** For a file that is read later, by code that can neither wait nor close it. */
export async function visitsTo(file: FileInput): Promise<Visit> {
  const first = openSource(file);
  const read = await readerOf(first).finally(() => first.close());
  return (use) => {
    const source = openSource(file);
    let dataset: Dataset | undefined;
    try {
      return use((dataset = read(source)));
    } finally {
      (dataset ?? source).close();
    }
  };
}
