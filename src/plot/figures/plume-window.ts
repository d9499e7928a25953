// An adaptive plume may be far finer than a picture of the whole globe, so only its surroundings are sampled.
import { extremes } from "../../base/arrays.js";
import { type StructuredGrid, lonLatGrid } from "../../grid/structured.js";
import { meshChangesIn } from "../../io/elements/stored.js";
import { type Dataset, numberAttribute, readRecord, textAttribute } from "../../io/netcdf/dataset.js";
import type { Extent } from "../extent.js";
import type { FigureOptions } from "./figures.js";
import { viewAround } from "../map-view.js";
import { required } from "../stored/stored.js";

const [PER_DEGREE, SHAPE] = [4, [440, 840]];
/** Triangles of one level differ less in area than this, and those of the next by more. */
const SAME_LEVEL = 1.7;

const around = (half: number): Extent => ({ title: "", cells: 2 * half * PER_DEGREE, faces: [-half, half], shown: [-half, half] });

/** A grid over the finest triangles of all records; undefined for other output, and for a view of everything. */
export function plumeWindow(dataset: Dataset, { whole, view = textAttribute(dataset, "plot_view") as FigureOptions["view"], centre }: FigureOptions): StructuredGrid | undefined {
  if (whole || view === "globe" || centre || !dataset.attributes.has("release_point") || !meshChangesIn(dataset)) return undefined;
  const [variables, columns, rows] = [["cell_area", "mesh_face_lon", "mesh_face_lat"].map((name) => required(dataset, name)), new Set<number>(), new Set<number>()];
  for (let record = 0, finest = Infinity; record < variables[0].shape[0]; record++) {
    const [areas, lons, lats] = variables.map((variable) => readRecord(variable, record));
    finest = Math.min(finest, extremes(areas)[0]);
    areas.forEach((area, k) => area < SAME_LEVEL * finest && columns.add(Math.floor((lons[k] + 180) * PER_DEGREE) % (360 * PER_DEGREE)) && rows.add(Math.floor((lats[k] + 90) * PER_DEGREE)));
  }
  const { lon, lat } = viewAround(around(180), around(90), columns, rows);
  return lonLatGrid({ shape: SHAPE, lon, lat, radius: numberAttribute(dataset, "planet_radius")[0] });
}
