// The grids that are not read (code table 3.1), each with the command that makes it one that is.
import type { FoehnError } from "../../base/errors.js";
import { cos, log, sin, tan } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { DEGREE } from "../../grid/structured.js";
import type { Section } from "./octets.js";

const NAMES: Readonly<Record<number, string>> = {
  0: "a reduced longitude-latitude",
  1: "a rotated longitude-latitude",
  2: "a stretched longitude-latitude",
  3: "a stretched and rotated longitude-latitude",
  4: "a variable longitude-latitude",
  5: "a variable and rotated longitude-latitude",
  10: "a Mercator",
  12: "a transverse Mercator",
  20: "a polar stereographic",
  30: "a Lambert conformal",
  31: "an Albers equal-area",
  40: "a reduced Gaussian",
  41: "a rotated Gaussian",
  42: "a stretched Gaussian",
  43: "a stretched and rotated Gaussian",
  50: "a spectral",
  51: "a rotated spectral",
  52: "a stretched spectral",
  53: "a stretched and rotated spectral",
  90: "a space-view",
  100: "an icosahedral",
  101: "an unstructured",
  140: "a Lambert azimuthal",
  150: "a HEALPix",
};
const REMAP = "remapbil,r360x180";
/** In flag table 3.3. */
const WINDS_ALONG_GRID = 0x08;

/** CDO sees only the first field of a message, so grib_copy gives each its own. */
export const throughCdo = (operators: string): string => `Convert it with: grib_copy IN TMP && cdo -f nc ${operators} TMP OUT`;
const turning = (operators: string): string =>
  `Turn its winds on pressure levels to east and north, and convert them, with: grib_copy -w shortName=u/v/w,typeOfLevel=isobaricInhPa IN TMP && cdo -f nc ${REMAP} ${operators} TMP OUT`;

/** The angle by which a conformal cone's axes turn for each degree of longitude. */
function coneConstant(grid: Section): number {
  const [first, second] = [66, 70].map((octet) => grid.signed(octet, 4) * 1e-6 * DEGREE);
  return first === second ? sin(first) : log(cos(first) / cos(second)) / log(tan(Math.PI / 4 + second / 2) / tan(Math.PI / 4 + first / 2));
}

function fromCone(grid: Section, constant: number): string {
  if (!(grid.unsigned(47) & WINDS_ALONG_GRID)) return throughCdo(REMAP);
  const angle = `rad(${formatNumber(constant, 7)}*(mod(clon(u)+${formatNumber(900 - grid.signed(52, 4) * 1e-6, 7)},360)-180))`;
  return turning(`-aexpr,'_a=${angle};_u=u;_v=v;u=_u*cos(_a)+_v*sin(_a);v=_v*cos(_a)-_u*sin(_a)'`);
}

/** For a grid that CDO does not know, and whose points ecCodes can list. */
function byCoordinates(remap: string, description: string): string {
  const list = (key: string, column: number): string => `awk '{print NR==1 ? "${key}=" : $${column}}' XY`;
  const described = `grib_get_data -w count=1 -m 0 TMP > XY && (printf '%s\\n' ${description}; ${list("xvals", 2)}; ${list("yvals", 1)}) > GRID`;
  return `Convert it with: grib_copy IN TMP && ${described} && cdo -f nc ${remap} -setgrid,GRID TMP OUT`;
}

function remedyFor(grid: Section, template: number): string {
  if (template === 0) return byCoordinates("remapdis,r360x180", `gridtype=unstructured gridsize=${grid.unsigned(7, 4)}`);
  if (template === 10) return byCoordinates(REMAP, `gridtype=curvilinear gridsize=${grid.unsigned(7, 4)} xsize=${grid.unsigned(31, 4)} ysize=${grid.unsigned(35, 4)}`);
  if (template === 1) return grid.unsigned(55) & WINDS_ALONG_GRID ? turning("-rotuvb,u,v") : throughCdo(REMAP);
  if (template === 20) return fromCone(grid, grid.unsigned(64) & 0x80 ? -1 : 1);
  if (template === 30) return fromCone(grid, coneConstant(grid));
  if (template === 40) return throughCdo("setgridtype,regular");
  if (template === 50) return throughCdo("sp2gp");
  if (template === 100) return throughCdo("remapcon,r360x180");
  if (template === 101) return throughCdo("remapdis,r360x180 -setgrid,GRID.nc");
  return `CDO may know it, but leaves winds along the grid's axes as they are. ${throughCdo(REMAP)}`;
}

export function refusalOfGrid(grid: Section): FoehnError {
  const template = grid.unsigned(13, 2);
  return grid.origin.refused(`${NAMES[template] ?? "an unknown"} grid (template 3.${template})`, remedyFor(grid, template));
}
