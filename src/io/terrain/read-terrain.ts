import { extremes, gathered } from "../../base/arrays.js";
import { FoehnError, invalidFile, invalidOption } from "../../base/errors.js";
import type { Band } from "../../base/holes.js";
import { formatNumber, listOf, quoted, suggestion } from "../../base/text.js";
import { checkKeys, oneOf } from "../../base/validate.js";
import { type FileInput, startsWith } from "../bytes.js";
import { openSource } from "../files.js";
import { baseName, coordinatesOf, isNumeric } from "../netcdf/cf.js";
import { type Dataset, sameVariableIn, textAttribute, variableNamed } from "../netcdf/dataset.js";
import { type Visit, visitsTo } from "../netcdf/open.js";
import { readScattered } from "../netcdf/scattered.js";
import { readText } from "../text.js";
import { metresIn } from "../units.js";
import { readEsriAscii } from "./esri-ascii.js";
import { readGeoTiff } from "./geotiff.js";
import { type Raster, type Terrain, type TerrainFile, checkSize, indicesIn } from "./raster.js";

const MOST_TEXT_BYTES = 400 * 2 ** 20;
/** Higher than any mountain in the solar system, so a sign of a no-data value that the file does not declare. */
const HIGHEST = 30_000;
const HEIGHT_NAME = /^(z|h|hgt|height|elev\w*|orog\w*|topo\w*|dem|terrain|surface_altitude|rose|band1)$/i;

export interface TerrainOptions {
  /** In NetCDF, the variable that holds the heights. */
  variable?: string;
  /** Of the coordinates, where the file does not say. By default degrees if they fit the globe and are under 0.05 apart. */
  units?: Terrain["units"];
}

function rasterOf(dataset: Dataset, visit: Visit, wanted: string | undefined): Raster {
  const maps = dataset.variables.filter((each) => isNumeric(each) && each.shape.filter((size) => size > 1).length === 2 && !/b(ou)?nds$/.test(each.name));
  const likely = maps.length === 1 ? maps : maps.filter((each) => HEIGHT_NAME.test(baseName(each)) || textAttribute(each, "standard_name") === "surface_altitude");
  const variable = wanted === undefined ? likely[0] : variableNamed({ ...dataset, variables: maps }, wanted);
  const names = maps.map(({ name }) => name);
  if (wanted !== undefined && !variable) throw invalidOption("variable", `${dataset.name} has no map ${quoted(wanted)}. ${suggestion(wanted, names)}`);
  if (maps.length === 0) throw invalidFile(dataset.name, "holds no variable of two dimensions.");
  if (!variable || (wanted === undefined && likely.length > 1)) throw new FoehnError("ambiguous-input", { names }, `The terrain in ${dataset.name} could be ${listOf(names, "or")}. Name it with terrain.variable.`);
  const axes = coordinatesOf(dataset, variable).filter(({ axis, values }) => axis >= 0 && values.length > 1);
  const [y, x] = axes[0].role === "lon" || /^(x|east)/i.test(axes[0].name) ? [axes[1], axes[0]] : axes;
  if (!x.variable || !y.variable) throw invalidFile(dataset.name, `has no coordinates for ${variable.name}, so its spacing is unknown.`);
  checkSize(dataset.name, x.values.length, y.values.length);
  const [across, up] = [x.variable, variable].map((each) => textAttribute(each, "units"));
  if (up !== "" && metresIn(up) === undefined) throw invalidFile(dataset.name, `has ${variable.name} in ${quoted(up)}, which is not a height in m, km or feet.`);
  const metres = metresIn(up) ?? 1;
  const read: Raster["read"] = async (...window) => visit((opened) => readScattered(sameVariableIn(opened, variable), [y.axis, x.axis], variable.shape.map(() => 0), window.map(indicesIn))).map((height) => height * metres);
  const units = x.role === "lon" || /^deg/i.test(across) ? "degrees" : across === "" ? undefined : "metres";
  return { x: x.values.map((value) => value * (metresIn(across) ?? 1)), y: y.values.map((value) => value * (metresIn(across) ?? 1)), read, units };
}

function unitsOf(file: string, { x, y }: Raster): Terrain["units"] {
  const spacing = Math.abs(x[1] - x[0]);
  const fitsGlobe = extremes(x.map(Math.abs))[1] <= 360 && extremes(y.map(Math.abs))[1] <= 90;
  if (!fitsGlobe || spacing > 2) return "metres";
  if (spacing < 0.05) return "degrees";
  throw new FoehnError("ambiguous-input", { file }, `The spacing of ${formatNumber(spacing)} in ${file} could be in metres or in degrees. Say which with terrain.units.`);
}

async function rasterIn(file: FileInput, variable: string | undefined): Promise<[name: string, Raster]> {
  const source = openSource(file);
  try {
    const begins = (...signatures: string[]): boolean => signatures.some((signature) => startsWith(source.read(0, 4), signature));
    const visit = begins("CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF") && (await visitsTo(file));
    if (visit) return [source.name, visit((dataset) => rasterOf(dataset, visit, variable))];
    if (variable !== undefined) throw invalidOption("variable", `terrain.variable is for NetCDF, which ${source.name} is not.`);
    return [source.name, begins("II*", "II+", "MM\0*", "MM\0+") ? await readGeoTiff(file) : readEsriAscii(source.name, readText(source, MOST_TEXT_BYTES))];
  } finally {
    source.close();
  }
}

/** As `readTerrain`, but it reads heights only when a window of them is asked for. It keeps no file open. */
export async function openTerrain(file: FileInput, options: TerrainOptions = {}): Promise<TerrainFile & { readonly name: string }> {
  checkKeys("readTerrain", options, ["variable", "units"]);
  const [name, raster] = await rasterIn(file, options.variable);
  if (![raster.x, raster.y].every((line) => line.every(Number.isFinite))) throw invalidFile(name, "has a coordinate that is missing or not finite.");
  const falls = [raster.y, raster.x].map((line) => !(line[0] < line[1]));
  const [y, x] = [raster.y, raster.x].map((line, axis) => (falls[axis] ? line.toReversed() : line));
  if (![x, y].every((line) => line.every((value, k) => k === 0 || value > line[k - 1]))) throw invalidFile(name, "has coordinates that neither rise nor fall.");
  const read: TerrainFile["read"] = async (...window) => {
    const stored = window.map(([first, end], axis): Band => (falls[axis] ? [[y, x][axis].length - end, [y, x][axis].length - first] : [first, end]));
    const heights = await raster.read(stored[0], stored[1]);
    const [lowest, highest] = extremes(heights);
    if (Math.max(-lowest, highest) > HIGHEST) throw invalidFile(name, `has a height of ${-lowest > highest ? lowest : highest} m. If that marks missing data, declare it as the no-data value.`);
    const [rows, columns] = window.map(([first, end], axis) => (falls[axis] ? indicesIn([0, end - first]).reverse() : indicesIn([0, end - first])));
    return gathered(heights, [rows.map((row) => row * columns.length), columns]);
  };
  return { name, x, y, read, units: oneOf("units", options.units ?? raster.units ?? unitsOf(name, raster), ["metres", "degrees"]) };
}

/** Terrain from a GeoTIFF, NetCDF or ESRI ASCII file, which its first bytes tell apart. */
export async function readTerrain(file: FileInput, options: TerrainOptions = {}): Promise<Terrain> {
  const { name, x, y, units, read } = await openTerrain(file, options);
  const heights = await read([0, y.length], [0, x.length]);
  if (heights.every(Number.isNaN)) throw invalidFile(name, "holds nothing but no-data values.");
  return { x, y, heights, units };
}
