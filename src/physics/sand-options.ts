import { invalidOption } from "../base/errors.js";
import { boolean, checkKeys, nonNegative, positive, refuse } from "../base/validate.js";
import type { StructuredGrid } from "../grid/structured.js";
import { type ResolvedScheme, type SchemeOptions, resolveModelScheme } from "../numerics/mpdata/scheme.js";
import { GRAVITY } from "./air.js";

/** The defaults are those of Ortiz and Smolarkiewicz 2006, without their acceleration. */
export interface SandOptions {
  /** C in the flux C (ρ/g) u*² (u* - threshold). 5.5 by default. */
  saltation?: number;
  /** Multiplies that flux alone: with 1440 a minute stands for a day. 1 by default. */
  acceleration?: number;
  /** The friction velocity at which level sand starts to move. 0.22 m/s by default. */
  threshold?: number;
  /** The roughness length of the log law. 0.001 m by default. */
  roughness?: number;
  /** Of the grains. 2650 kg/m³ by default. */
  density?: number;
  /** The share of a dune that is air. 0 by default. */
  porosity?: number;
  /** The tangent of the angle of repose. 0.625 by default. */
  criticalSlope?: number;
  /** Λ in metres: steeper sand diffuses at Λ² / δt. A quarter of the least spacing by default; 0 turns avalanches off. */
  avalancheLength?: number;
  /** ρ and g in the flux. 1.2 kg/m³ and 9.81 m/s² by default. */
  airDensity?: number;
  gravity?: number;
  /** Whether sand blows in through open sides. By default it does if it starts as a bed, deeper than the roughness everywhere. */
  supply?: boolean;
  /** Donor cell by default. More passes are always non-oscillatory, which keeps the depth from going below zero. */
  scheme?: Pick<SchemeOptions, "passes" | "variableSign" | "thirdOrder">;
}

export const SAND_KEYS = [
  ...["saltation", "acceleration", "threshold", "roughness", "density", "porosity", "criticalSlope", "avalancheLength"],
  ...["airDensity", "gravity", "supply", "scheme"],
] as (keyof SandOptions)[];

export type ResolvedSand = Readonly<Required<Omit<SandOptions, "scheme">> & { scheme: ResolvedScheme }>;

/** `spacing` is the least between the grid's nodes, and `shallowest` the least depth of sand. */
export function resolveSand(options: SandOptions, grid: StructuredGrid, spacing: number, shallowest: number): ResolvedSand {
  checkKeys("sand", options, SAND_KEYS);
  const { scheme = {} } = options;
  checkKeys("sand.scheme", scheme, ["passes", "variableSign", "thirdOrder"]);
  const [porosity, roughness] = [nonNegative("sand.porosity", options.porosity ?? 0), positive("sand.roughness", options.roughness ?? 0.001)];
  if (porosity >= 1) refuse("sand.porosity", porosity, "below 1");
  if (shallowest < 0) throw invalidOption("sand", `The depth of the sand must be 0 or more everywhere, but goes down to ${shallowest} m.`);
  return {
    saltation: nonNegative("sand.saltation", options.saltation ?? 5.5),
    acceleration: positive("sand.acceleration", options.acceleration ?? 1),
    threshold: nonNegative("sand.threshold", options.threshold ?? 0.22),
    roughness,
    density: positive("sand.density", options.density ?? 2650),
    porosity,
    criticalSlope: positive("sand.criticalSlope", options.criticalSlope ?? 0.625),
    avalancheLength: nonNegative("sand.avalancheLength", options.avalancheLength ?? spacing / 4),
    airDensity: positive("sand.airDensity", options.airDensity ?? 1.2),
    gravity: positive("sand.gravity", options.gravity ?? GRAVITY),
    supply: boolean("sand.supply", options.supply ?? shallowest > roughness),
    scheme: resolveModelScheme({ ...scheme, passes: scheme.passes ?? 1 }, grid, true),
  };
}
