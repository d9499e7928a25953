import { type Duration, formatDuration, toSeconds } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { checkKeys, oneOf, positive } from "../../base/validate.js";
import type { Definitions, FieldInput } from "../../numerics/formula/scope.js";
import { NODAL_KEYS, type NodalOptions } from "../../numerics/mesh/median-dual.js";
import type { MeshWind } from "../../numerics/mesh/wind.js";

export const WATER_METHODS = ["trisk", "consistent", "nodal"] as const;

/** The first of each is TRiSK's. */
export const SWITCHES = {
  velocityPoints: ["triangle", "voronoi"],
  edgeDepth: ["mean", "barycentric"],
  vertexDepth: ["kite", "barycentric"],
  kineticEnergy: ["trisk", "perot"],
  tangentialWind: ["trisk", "perot", "triangles"],
  kites: ["overlap", "midpoint"],
  edgePv: ["mean", "distance", "apvm", "apvm-perot", "clust"],
  conserve: ["energy", "enstrophy"],
} as const;

type Switches = { -readonly [Key in keyof typeof SWITCHES]: (typeof SWITCHES)[Key][number] };

const CONSISTENT: Partial<Switches> = { velocityPoints: "voronoi", edgeDepth: "barycentric", vertexDepth: "barycentric", kineticEnergy: "perot", tangentialWind: "perot" };

/** The scheme of `meshShallowWater`. */
export interface MeshWaterScheme extends Partial<Switches>, NodalOptions {
  /** "trisk" by default. "consistent" is Peixoto's variant; the other switches then change either one part by part. */
  method?: (typeof WATER_METHODS)[number];
  /** For APVM the steps that it looks upstream, 0.5 by default; for CLUST its greatest blend, 0.25 by default. */
  upwinding?: number;
  /** Nodal: the time in which hyperviscosity damps the shortest wave by e, or "none". 6 hours by default. */
  damping?: Duration;
}

export interface MeshWaterOptions {
  initial: MeshWind & {
    /** Depth in metres. */
    h?: FieldInput;
    /** Instead: the depth plus the height of the ground. */
    surface?: FieldInput;
    /** Adds the depth, of this mean, that balances a zonal jet `u` over a flat bottom. */
    balancedDepth?: number;
  };
  /** In m/s²; 9.80616 by default. */
  gravity?: number;
  /** The height of the ground in metres. */
  bottom?: FieldInput;
  /** f in 1/s. The Earth's by default on a sphere, and 0 on a plane. An array holds a value for each cell. */
  coriolis?: FieldInput;
  /** A known depth, or that the flow is steady. Errors are then recorded. */
  exact?: { h?: FieldInput; steady?: boolean };
  define?: Definitions;
  scheme?: MeshWaterScheme;
}

export type CGridScheme = Readonly<Switches & { method: "trisk" | "consistent"; upwinding: number }>;
export type NodalScheme = Readonly<NodalOptions & { method: "nodal"; dampingTime: number }>;

const SWITCH_KEYS = Object.keys(SWITCHES) as (keyof Switches)[];
export const C_GRID_KEYS = [...SWITCH_KEYS, "upwinding"] as const;
export const NODAL_WATER_KEYS = [...NODAL_KEYS, "damping"] as const;

export function resolveWaterScheme(options: MeshWaterScheme): CGridScheme | NodalScheme {
  checkKeys("scheme", options, ["method", ...C_GRID_KEYS, ...NODAL_WATER_KEYS]);
  const method = oneOf("method", options.method ?? "trisk", WATER_METHODS);
  const idle = (key: keyof MeshWaterScheme | undefined, reason: string): void => {
    if (key && options[key] !== undefined) throw invalidOption(key, `${key} does not apply ${reason}.`);
  };
  idle((method === "nodal" ? C_GRID_KEYS : NODAL_WATER_KEYS).find((key) => options[key] !== undefined), `to the method "${method}"`);
  const { gradientFactor, printedWeights, damping = "6h" } = options;
  if (method === "nodal") return { method, gradientFactor, printedWeights, dampingTime: damping === "none" ? Infinity : toSeconds("damping", damping) };
  const preset = method === "consistent" ? CONSISTENT : {};
  const switches = Object.fromEntries(SWITCH_KEYS.map((key) => [key, oneOf<string>(key, options[key] ?? preset[key] ?? SWITCHES[key][0], SWITCHES[key])])) as Switches;
  if (switches.tangentialWind !== "trisk") idle("kites", 'unless tangentialWind is "trisk"');
  if (switches.edgePv === "mean" || switches.edgePv === "distance") idle("upwinding", "unless edgePv is APVM or CLUST");
  return { ...switches, method, upwinding: positive("upwinding", options.upwinding ?? (switches.edgePv === "clust" ? 0.25 : 0.5)) };
}

export function describeWaterScheme(scheme: CGridScheme | NodalScheme): string {
  if (scheme.method === "nodal") return `nodal finite volumes, ${scheme.dampingTime < Infinity ? `hyperviscosity of ${formatDuration(scheme.dampingTime)}` : "no hyperviscosity"}, RK4`;
  const plain = resolveWaterScheme({ method: scheme.method }) as CGridScheme;
  return [scheme.method === "trisk" ? "TRiSK" : "consistent C-grid", ...SWITCH_KEYS.filter((key) => scheme[key] !== plain[key]).map((key) => `${key} ${scheme[key]}`), "RK4"].join(", ");
}
