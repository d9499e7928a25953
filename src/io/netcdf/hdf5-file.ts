import type * as H5 from "h5wasm";
import { FoehnError } from "../../base/errors.js";
import { formatBytes } from "../../base/text.js";
import type { ByteSource } from "../bytes.js";
import { loadHdf5 } from "./hdf5.node.js";

const MOST_COPIED_BYTES = 2 ** 31;

export interface Hdf5File {
  readonly library: typeof H5;
  open(): H5.File;
  release(): void;
}

/**
 * Files over which the library has failed. It then keeps them open for good, and would answer from what it has kept
 * even after they are mended in place. So they are read from a copy.
 */
export const failedFiles: Set<string> = new Set();
let copies = 0;

/** Loads the HDF5 library on first use, and returns what opens a file on the disk or else in memory. */
export async function hdf5Opener({ path: place }: ByteSource): Promise<(source: ByteSource) => Hdf5File> {
  const inPlace = place !== undefined && !failedFiles.has(place);
  const library = await loadHdf5(inPlace);
  const module = await library.ready;
  // Otherwise it prints its errors and goes on.
  module.activate_throwing_error_handler();
  return (source) => {
    const [{ name, size }, path] = [source, inPlace ? place : `copy-${copies++}.nc`];
    let copied = !inPlace;
    if (copied && size > MOST_COPIED_BYTES) throw new FoehnError("too-large", { file: name, size }, `${name} holds ${formatBytes(size)}, and NetCDF-4 that is read from memory may have ${formatBytes(MOST_COPIED_BYTES)}.`);
    if (copied) module.FS.writeFile(path, source.read(0, size));
    const release = (): void => {
      if (copied) module.FS.unlink(path);
      copied = false;
    };
    return { library, open: () => new library.File(path, "r"), release };
  };
}
