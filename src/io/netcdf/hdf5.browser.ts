import type * as H5 from "h5wasm";
import { builtModule } from "../../runtime/host.browser.js";

export async function loadHdf5(): Promise<typeof H5> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ await builtModule("h5wasm.js"));
}
