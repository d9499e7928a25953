import { extremes, gathered } from "../../base/arrays.js";
import { FoehnError, invalidFile, invalidOption } from "../../base/errors.js";
import { formatNumber, listOf, quoted, suggestion } from "../../base/text.js";
import { checkKeys, oneOf } from "../../base/validate.js";
import { type FileInput, startsWith } from "../bytes.js";
import { openSource } from "../files.js";
import { baseName, coordinatesOf, isNumeric, readSlab } from "../netcdf/cf.js";
import { type Dataset, textAttribute, variableNamed } from "../netcdf/dataset.js";
import { withDataset } from "../netcdf/open.js";
import { readText } from "../text.js";
import { metresIn } from "../units.js";
import { readEsriAscii } from "./esri-ascii.js";
import { readGeoTiff } from "./geotiff.js";
import { type Raster, type Terrain, checkSize } from "./raster.js";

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

function rasterOf(dataset: Dataset, wanted: string | undefined): Raster {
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
  const heights = readSlab(variable, [y.axis, x.axis], variable.shape.map(() => 0)).map((height) => height * (metresIn(up) ?? 1));
  const units = x.role === "lon" || /^deg/i.test(across) ? "degrees" : across === "" ? undefined : "metres";
  return { x: x.values.map((value) => value * (metresIn(across) ?? 1)), y: y.values.map((value) => value * (metresIn(across) ?? 1)), heights, units };
}

function unitsOf(file: string, { x, y }: Raster): Terrain["units"] {
  const spacing = Math.abs(x[1] - x[0]);
  const fitsGlobe = extremes(x.map(Math.abs))[1] <= 360 && extremes(y.map(Math.abs))[1] <= 90;
  if (!fitsGlobe || spacing > 2) return "metres";
  if (spacing < 0.05) return "degrees";
  throw new FoehnError("ambiguous-input", { file }, `The spacing of ${formatNumber(spacing)} in ${file} could be in metres or in degrees. Say which with terrain.units.`);
}

/** Terrain from a GeoTIFF, NetCDF or ESRI ASCII file, which its first bytes tell apart. */
export async function readTerrain(file: FileInput, options: TerrainOptions = {}): Promise<Terrain> {
  checkKeys("readTerrain", options, ["variable", "units"]);
  const source = openSource(file);
  let raster: Raster;
  try {
    const begins = (...signatures: string[]): boolean => signatures.some((signature) => startsWith(source.read(0, 4), signature));
    const netcdf = begins("CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF");
    if (!netcdf && options.variable !== undefined) throw invalidOption("variable", `terrain.variable is for NetCDF, which ${source.name} is not.`);
    raster = await (netcdf ? withDataset(file, (dataset) => rasterOf(dataset, options.variable)) : begins("II*", "II+", "MM\0*", "MM\0+") ? readGeoTiff(source) : readEsriAscii(source.name, readText(source, MOST_TEXT_BYTES)));
  } finally {
    source.close();
  }
  const [columns, rows] = [raster.x, raster.y].map((line) => (line[0] < line[1] ? [...line.keys()] : [...line.keys()].reverse()));
  const [x, y] = [gathered(raster.x, [columns]), gathered(raster.y, [rows])];
  if (![x, y].every((line) => line.every((value, k) => k === 0 || value > line[k - 1]))) throw invalidFile(source.name, "has coordinates that neither rise nor fall.");
  const [lowest, highest] = extremes(raster.heights);
  if (lowest > highest) throw invalidFile(source.name, "holds nothing but no-data values.");
  if (Math.max(-lowest, highest) > HIGHEST) throw invalidFile(source.name, `has a height of ${-lowest > highest ? lowest : highest} m. If that marks missing data, declare it as the no-data value.`);
  const units = oneOf("units", options.units ?? raster.units ?? unitsOf(source.name, raster), ["metres", "degrees"]);
  return { x, y, heights: gathered(raster.heights, [rows.map((row) => row * x.length), columns]), units };
}
