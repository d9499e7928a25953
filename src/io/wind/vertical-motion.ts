// Which variable is the vertical motion, and in what units.
import { FoehnError, invalidOption } from "../../base/errors.js";
import { listOf, quoted, suggestion } from "../../base/text.js";
import { GRAVITY } from "../../physics/air.js";
import { standardAir, standardHeight } from "../../physics/standard-atmosphere.js";
import { baseName, coordinatesOf } from "../netcdf/cf.js";
import { type Dataset, textAttribute, variableNamed } from "../netcdf/dataset.js";
import { speedOfUnit } from "../units.js";
import { type Part, fieldsOf, namesOf, prefer } from "./components.js";
import type { WindOptions } from "./options.js";

const STANDARD_NAMES = ["lagrangian_tendency_of_air_pressure", "vertical_air_velocity_expressed_as_tendency_of_pressure", "omega", "upward_air_velocity"];
const PASCALS: Readonly<Record<string, number>> = { pa: 1, pascal: 1, pascals: 1, hpa: 100, mb: 100, mbar: 100, millibar: 100, millibars: 100, ubar: 0.1, microbar: 0.1 };
const SECONDS: Readonly<Record<string, number>> = { s: 1, sec: 1, second: 1, h: 3600, hr: 3600, hour: 3600, d: 86400, day: 86400 };
const PRESSURE_RATE = new RegExp(`^(${Object.keys(PASCALS).join("|")})(?:(?:/|per)(${Object.keys(SECONDS).join("|")})|(${Object.keys(SECONDS).join("|")})-1)$`);

/** The factor to Pa/s, or undefined. */
function pressureRateOf(units: string): number | undefined {
  const [, pressure, per, inverse] = PRESSURE_RATE.exec(units.toLowerCase().replace("⁻¹", "-1").replace(/[\s*^._·{}()]/g, "")) ?? [];
  return pressure === undefined ? undefined : PASCALS[pressure] / SECONDS[per ?? inverse];
}

function looksVertical({ dataset, variable }: Part): boolean {
  const [standard, long] = ["standard_name", "long_name"].map((key) => textAttribute(variable, key).toLowerCase());
  const named = STANDARD_NAMES.includes(standard) || /^(w|wa|wz|wap|omega|omg|vvel|v_vel|dzdt|w_?wnd|w_?wind)$/.test(baseName(variable).toLowerCase()) || /^(pressure |geometric )?vertical (velocity|motion|wind)/.test(long);
  return named && coordinatesOf(dataset, variable).some(({ role }) => role === "pressure");
}

/** Its variable in each file that has it; none if it is to follow from continuity. */
export function findVerticalMotion(datasets: readonly Dataset[], { vertical, w, wUnits }: WindOptions): Part[] {
  const [fields, files] = [fieldsOf(datasets), listOf(datasets.map(({ name }) => name))];
  if (vertical === "continuity") {
    if (w !== undefined || wUnits !== undefined) throw invalidOption("vertical", "--vertical continuity reads no vertical motion. Leave it out, or --w and --w-units.");
    return [];
  }
  if (w !== undefined) {
    const named = fields.filter(({ dataset, variable }) => variableNamed(dataset, w) === variable);
    if (named.length === 0) throw invalidOption("w", `There is no field ${quoted(w)} in ${files}. ${suggestion(w, namesOf(fields))}`);
    return named;
  }
  // The model moves in pressure, so a rate of pressure needs no assumed density.
  const parts = prefer(prefer(fields.filter(looksVertical), ({ variable }) => !variable.name.includes("/") && textAttribute(variable, "GRIB_alternative") === ""), ({ variable }) => pressureRateOf(textAttribute(variable, "units")) !== undefined);
  if (parts.length === 0 && (vertical === "file" || wUnits !== undefined)) {
    throw new FoehnError("missing-data", { component: "w" }, `No vertical motion was found in ${files}. Add the file that holds it with another --wind, name it with --w NAME, or use --vertical continuity.`);
  }
  const candidates = namesOf(parts);
  if (new Set(candidates.map((name) => name.toLowerCase())).size > 1) {
    throw new FoehnError("ambiguous-input", { component: "w", candidates }, `The vertical motion in ${files} could be ${listOf(candidates, "or")}. Choose with --w NAME.`);
  }
  return parts;
}

/** The factor to Pa/s at a level in hPa, and the units as they are to be reported. */
export function verticalUnitsOf({ dataset, variable }: Part, { wUnits }: WindOptions): { factorAt(level: number): number; text: string } {
  const units = wUnits ?? textAttribute(variable, "units");
  const [rate, speed] = [pressureRateOf(units), speedOfUnit(units)];
  if (rate !== undefined) return { factorAt: () => rate, text: `in ${units}, downward` };
  if (speed !== undefined) return { factorAt: (level) => -speed * GRAVITY * standardAir(standardHeight(100 * level)).density, text: `in ${units}, upward` };
  const owner = wUnits === undefined ? `${variable.name} in ${dataset.name} has` : "--w-units gives";
  const problem = units === "" ? "no units, so its size and its sign are unknown" : `the units ${quoted(units)}, which are not known as vertical motion`;
  throw new FoehnError("ambiguous-input", { units }, `${owner} ${problem}. Set --w-units to Pa/s, hPa/s, hPa/h, hPa/day, m/s or cm/s, or use --vertical continuity.`);
}
