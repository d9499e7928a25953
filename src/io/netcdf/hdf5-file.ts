import type * as H5 from "h5wasm";
import type { ByteSource } from "../bytes.js";
import { loadHdf5 } from "./hdf5.node.js";

export interface Hdf5File {
  readonly library: typeof H5;
  open(): H5.File;
  release(): void;
}

let copies = 0;

/** Loads the HDF5 library on first use, and returns what opens files on the disk or else in memory. */
export async function hdf5Opener(onDisk: boolean): Promise<(source: ByteSource) => Hdf5File> {
  const library = await loadHdf5(onDisk);
  const module = await library.ready;
  // Otherwise it prints its errors and goes on.
  module.activate_throwing_error_handler();
  return (source) => {
    const path = source.path ?? `copy-${copies++}.nc`;
    let copied = source.path === undefined;
    if (copied) module.FS.writeFile(path, source.read(0, source.size));
    const release = (): void => {
      if (copied) module.FS.unlink(path);
      copied = false;
    };
    return { library, open: () => new library.File(path, "r"), release };
  };
}
