import type * as H5 from "h5wasm";

/** The build that reads a file in place, or the one that reads from memory. */
export async function loadHdf5(inPlace: boolean): Promise<typeof H5> {
  return inPlace ? import("h5wasm/node") : import("h5wasm");
}
