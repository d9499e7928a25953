// The names and units that GRIB's numbers get (code tables 4.2 and 4.5).
import type { Product, Surface } from "./product.js";

type Parameter = readonly [name: string, units: string, standardName: string, words: string];

const PARAMETERS: Readonly<Record<string, Parameter>> = {
  "0.0.0": ["t", "K", "air_temperature", "temperature"],
  "0.1.0": ["q", "kg kg-1", "specific_humidity", "specific humidity"],
  "0.1.1": ["r", "%", "relative_humidity", "relative humidity"],
  "0.2.2": ["u", "m s-1", "eastward_wind", "eastward wind"],
  "0.2.3": ["v", "m s-1", "northward_wind", "northward wind"],
  "0.2.8": ["w", "Pa s-1", "lagrangian_tendency_of_air_pressure", "vertical velocity"],
  "0.2.9": ["wz", "m s-1", "upward_air_velocity", "geometric vertical velocity"],
  "0.3.0": ["pres", "Pa", "air_pressure", "pressure"],
  "0.3.1": ["prmsl", "Pa", "air_pressure_at_mean_sea_level", "pressure reduced to sea level"],
  "0.3.4": ["z", "m2 s-2", "geopotential", "geopotential"],
  "0.3.5": ["gh", "m", "geopotential_height", "geopotential height"],
};

/** A surface with `units` is one of many, which make a dimension. */
interface SurfaceKind {
  readonly name: string;
  readonly words: string;
  readonly units?: string;
}

const [PRESSURE, HEIGHT] = [100, 103];
const SURFACES: Readonly<Record<number, SurfaceKind>> = {
  1: { name: "surface", words: "at the surface" },
  6: { name: "fastest", words: "at the level of the fastest wind" },
  7: { name: "tropopause", words: "at the tropopause" },
  [PRESSURE]: { name: "pressure", words: "on pressure levels", units: "hPa" },
  101: { name: "sea_level", words: "at sea level" },
  102: { name: "altitude", words: "at a height above sea level", units: "m" },
  [HEIGHT]: { name: "height", words: "at a height above the ground", units: "m" },
  104: { name: "sigma", words: "on a sigma level", units: "1" },
  105: { name: "hybrid", words: "on a hybrid level", units: "1" },
  106: { name: "depth", words: "at a depth in the soil", units: "m" },
  107: { name: "theta", words: "on an isentropic level", units: "K" },
  // In units of pressure it would be taken for a pressure level.
  108: { name: "above_ground", words: "at a difference of pressure from the ground, in Pa", units: "" },
  109: { name: "vorticity", words: "on a level of potential vorticity", units: "K m2 kg-1 s-1" },
  150: { name: "model_level", words: "on a level of the model", units: "1" },
};

const kindOf = ({ type }: Surface): SurfaceKind => SURFACES[type] ?? { name: `surface_${type}`, words: `on a surface of the type ${type}`, units: "" };

export interface Naming {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  /** Undefined if the values are not the quantity itself, as a spread is not. */
  readonly standardName: string | undefined;
  /** Of the variables of one parameter, those of the lowest rank are meant when none is named. */
  readonly rank: number;
  /** The dimension of its levels, and this field's place on it. */
  readonly level: { readonly name: string; readonly units: string; readonly value: number } | undefined;
}

/** The short name alone stands for plain values on pressure levels. All else is said after it, as in `u_height_ensemble_mean`. */
export function namingOf({ parameter, surface, statistics, refusal }: Product): Naming {
  const [short, units, standardName, words] = (PARAMETERS[parameter] as Parameter | undefined) ?? [`parameter_${parameter.replaceAll(".", "_")}`];
  const kind = surface && kindOf(surface);
  const isLayer = surface?.second !== undefined;
  const where = isLayer ? `${kind?.name}_${surface.value}_${surface.second}` : surface?.type === PRESSURE ? undefined : kind?.name;
  const place = isLayer ? `in the layer ${where}` : kind?.words;
  const isQuantity = refusal !== undefined || statistics.every((statistic) => statistic.endsWith("_mean"));
  const usual = isLayer ? -1 : [PRESSURE, HEIGHT].indexOf(surface?.type ?? -1);
  return {
    name: [short, where, ...statistics].filter(Boolean).join("_"),
    attributes: { GRIB_parameter: parameter, ...(place && { GRIB_level: place }), ...(units && { units }), ...(words && isQuantity && { long_name: [words, place].join(" ").trim() }) },
    standardName: isQuantity ? standardName : undefined,
    rank: 3 * (usual < 0 ? 2 : usual) + statistics.length,
    level: surface && kind?.units !== undefined && !isLayer ? { name: kind.name, units: kind.units, value: surface.value / (surface.type === PRESSURE ? 100 : 1) } : undefined,
  };
}
