import { invalidFile } from "../../base/errors.js";
import { SharedMap } from "../../grid/shared-map.js";
import { SharedRows } from "../../grid/shared-rows.js";
import { whenAllOrNone } from "../../runtime/ranks.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import type { FileInput } from "../bytes.js";
import type { SharedTerrain } from "./raster.js";
import { type TerrainOptions, openTerrain } from "./read-terrain.js";

/** As `readTerrain`, but under MPI each rank reads and holds only an even share of the rows. */
export async function shareTerrain(runtime: Runtime, file: FileInput, options: TerrainOptions = {}): Promise<SharedTerrain> {
  const [{ ranks }, { name, x, y, units, read }] = [engineOf(runtime), await openTerrain(file, options)];
  const rows = new SharedRows(ranks, y.length, x.length);
  const heights = new SharedMap(rows, await whenAllOrNone(ranks, async () => (rows.own[0] < rows.own[1] ? read(rows.own, [0, x.length]) : new Float64Array(0))));
  if (!heights.onAny(!heights.own.every(Number.isNaN))) throw invalidFile(name, "holds nothing but no-data values.");
  return { x, y, heights, units };
}
