// What the cases on the sphere share.
import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type Claim, atMost, checksOf, within } from "./checks.js";

/** Williamson et al. 1992. */
export const RADIUS = 6_371_220;
export const PLANET = { g: 9.80616, omega: 7.292e-5 };

export const SKAMAROCK = "Skamarock and Menchaca 2010";
export const MITTAL = "Mittal and Skamarock 2010";
export const PEIXOTO = "Peixoto 2016";
export const PUDYKIEWICZ = "Pudykiewicz";

/** Rotation once in 12 days about an axis that is tilted by `alpha` degrees. `axial` is the sine of the latitude about it. */
export const SOLID_BODY = {
  alpha: 0,
  speed: "2 * pi * radius / (12 * 86400)",
  axial: "z * cos(alpha * deg) - x * sin(alpha * deg)",
  solidU: "speed * (cos(lat * deg) * cos(alpha * deg) + z * cos(lon * deg) * sin(alpha * deg))",
  solidV: "-speed * sin(lon * deg) * sin(alpha * deg)",
  solidPsi: "-radius * speed * axial",
};

/** Unit coordinates that turn with it: `front` points to what starts at 90° W on the equator, and `ahead` where that goes. */
export const TURNING = {
  turn: "speed * t / radius",
  sideways: "x * cos(alpha * deg) + z * sin(alpha * deg)",
  front: "sideways * sin(turn) - y * cos(turn)",
  ahead: "sideways * cos(turn) + y * sin(turn)",
};

/** Of a cosine, safely. */
export const angleOf = (cosine: string): string => `acos(max(-1, min(1, ${cosine})))`;
export const bellOf = (distanceInRadii: string): string => `(1 + cos(pi * min(1, ${distanceInRadii}))) / 2`;

/** A value that the papers do not print, from a separate implementation of the method. */
export const prototype = (share: number, expected: number, cause?: string): Claim => within(share, expected, "cross-check", "an independent prototype", cause);
export const prototypeWithin = (tolerance: number, expected: number): Claim => ({ ...prototype(0, expected), tolerance });

export const atLevel = (level: number): Settings => ({ "mesh.level": level });

/** The order of convergence from a run to the other, which is `levels` finer. */
export const orderOf = (error: string, levels: number = 1): string => `log(${error} / other_${error}) / log(2) / ${levels}`;
export const overOther = (value: string): string => `${value} / other_${value}`;

/** The schemes and meshes that Peixoto 2016 compares. */
export const C_GRIDS = {
  "TRiSK, SCVT": { "scheme.method": "trisk", "mesh.optimise": "scvt" },
  "TRiSK, HR95": { "scheme.method": "trisk", "mesh.optimise": "hr95" },
  "consistent, SCVT": { "scheme.method": "consistent", "mesh.optimise": "scvt" },
  "consistent, HR95": { "scheme.method": "consistent", "mesh.optimise": "hr95" },
} as const;

export const NODAL = { "scheme.method": "nodal", "mesh.optimise": "none" } as const;

/** The nodal scheme and the consistent C-grid must come nearer to each other from one level to the next. */
export function nodalApproach(field: string, duration: string, level: number): Check[] {
  const [nodal, cGrid] = [NODAL, C_GRIDS["consistent, HR95"]];
  const run = { set: { ...nodal, ...atLevel(level), "time.duration": duration }, other: atLevel(level + 1), reference: cGrid, full: true };
  return checksOf(`nodal against consistent, after ${duration}`, run, [
    [`difference at level ${level + 1} over that at level ${level}`, `other_${field}_l2_difference / ${field}_l2_difference`, { ...atMost(1, "the C-grid's solution"), kind: "cross-check" }],
  ]);
}
