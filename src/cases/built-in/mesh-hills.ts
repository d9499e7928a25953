import { pow } from "../../base/math.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, type Claim, atLeast, atMost, checksOf, invariant, solenoidal, within } from "./checks.js";
import { SCHAER_DRAG, SCHAER_POINTS } from "./mountain-waves.js";

const PAPER = "Szmelter et al. 2015";
const near = (expected: number, tolerance: number, cause?: string): Claim => ({ kind: "published", source: PAPER, expected, tolerance, cause });

/** Thicknesses that fill `depth`: `fine` up to `even`, and then in proportion to the height, to at most `widest`. */
function layersOf(fine: number, even: number, widest: number, depth: number): { layers: number; stretch: number[] } {
  const stretch: number[] = [];
  for (let height = 0; height < depth - widest / 2; height += stretch[stretch.length - 1]) stretch.push(Math.round(Math.min(widest, fine * Math.max(1, height / even))));
  return { layers: stretch.length, stretch };
}

const inMesh = (keys: object): Settings => Object.fromEntries(Object.entries(keys).map(([key, value]) => [`mesh.${key}`, value]));

/** The mean of w within about 120 m of a point is `name / name_weight`. */
function probe(name: string, x: number, z: number): Settings {
  const weight = `exp(-((x - (${x}))^2 + (z - ${z})^2) / 120^2)`;
  return { [`diagnostics.${name}`]: { take: "integral", of: `w * ${weight}` }, [`diagnostics.${name}_weight`]: { take: "integral", of: weight } };
}

const counted = (name: string, where: string): Settings => ({ [`diagnostics.${name}`]: { take: "sum", of: where } });
const census: Settings = { ...counted("nodes", "1"), ...counted("in_waves", "(abs(x - 5000) < 10000) * (z < 10000)"), ...counted("upwind", "(x < -15000) * (z < 10000)") };
const linear: Settings = Object.assign({ "define.peak": 25, "physics.equations": "boussinesq", "absorber.rate": 0.01 }, ...SCHAER_POINTS.map(([x, z], k) => probe(`w${k}`, x, z)));
const linearWaves = (cause?: string): [string, string, Claim][] => [
  ["drag", "drag", within(0.1, SCHAER_DRAG, "exact", "linear theory", cause)],
  ...SCHAER_POINTS.map(([x, z, w], k): [string, string, Claim] => [`w at x = ${x}, z = ${z}`, `w${k} / w${k}_weight`, within(0.1, w, "exact", "linear theory", cause)]),
];
const scaled = (k: number): Settings => ({ "indicator.scale": pow(2, -k / 2) });

export const adaptiveSchaerRidge: BuiltInCase = {
  name: "adaptive-schaer-ridge",
  summary: `Waves over a rippled ridge, on triangles that MPDATA's own error has placed (${PAPER})`,
  model: "element-all-scale",
  mesh: { x: [-35_000, 35_000], y: [0, 21_000], nx: 80, ny: 45, element: "quadrilateral", ground: "peak * exp(-(x / 5000)^2) * cos(pi * x / 4000)^2" },
  define: { peak: 250 },
  ambient: { buoyancyFrequency: 0.01, u: 10 },
  absorber: { top: 11_000, sides: 10_000, rate: 1 / 1200 },
  indicator: { finest: 170, widest: 3600, step: 10 },
  time: { duration: "5h" },
  output: { interval: "20min", variables: ["w", "u", "theta_prime"] },
  checks: [
    ...checksOf("20 min", { set: { ...census, "time.duration": "20min", "indicator.scale": 1.5 } }, [solenoidal(1e-5), ["nodes in the waves, over as much air upwind", "in_waves / upwind", atLeast(5, `${PAPER}: the mesh is fine in the wave train`)]]),
    ...checksOf("5 h", { set: census, full: true }, [["nodes", "nodes", within(0.5, 8830, "published", PAPER, "the paper does not say which length of a node's cell it divides by the error, nor how coarse its background mesh is")]]),
    ...checksOf("25 m, graded", { set: { ...linear, indicator: "", "mesh.spacing": "min(1500, 150 + max(0, hypot(x, y) - 5000) / 16)" }, full: true }, linearWaves()),
    ...checksOf("25 m, adapted", { set: { ...linear, "indicator.scale": 0.5 }, full: true }, linearWaves("the long waves upwind have little w, so the indicator leaves them two or three nodes to a wavelength")),
    ...[1.88, 1.98, 1.96, 1.98].flatMap((ratio, k) =>
      checksOf(`k = ${k - 1} and ${k} against 4`, { set: scaled(k - 1), other: scaled(k), reference: scaled(4), full: true }, [["ratio of the errors of speed", "speed_l2_difference / other_speed_l2_difference", near(ratio, 0.3, "these meshes have a quarter of the paper's nodes")]]),
    ),
  ],
};

/** Greatest, least and standard deviation, from Table 3. */
const HILL_TABLE = { u: [3.42, -11.33, 0.78], v: [8.42, -8.26, 0.48], w: [5.56, -4.76, 0.36], theta_prime: [2.93, -1.52, 0.2] };
const ONE_NODE = "an extreme is one node's value, on another mesh; here it grows as the mesh is refined";
const hillAt = (fine: number): Settings => ({ "define.fine": fine, ...inMesh(layersOf(fine, 1800, 4.5 * fine, 6000)), "diagnostics.lee_wind": { take: "min", of: "u * (x > 2000) * (abs(y) < 500) * (abs(z - 500) < fine)" } });

function hillStatistics(ofDeviations: number, ofExtremes?: number): [string, string, Claim][] {
  const rows = Object.entries(HILL_TABLE).flatMap(([name, [most, least, deviation]]): [string, string, Claim][] => [
    [`standard deviation of ${name}`, `${name}_deviation`, within(ofDeviations, deviation, "published", PAPER)],
    ...(ofExtremes ? [most, least] : []).map((extreme, low): [string, string, Claim] => [`${low ? "least" : "greatest"} departure of ${name}`, `${name}_${low ? "min" : "max"}${name === "u" ? " - 5" : ""}`, within(ofExtremes as number, extreme, "published", PAPER, name === "u" && !low ? ONE_NODE : undefined)]),
  ]);
  return [
    ...rows,
    ["standard deviation of the displacement", "displacement_deviation", within(ofDeviations, 66.6, "published", PAPER)],
    ["mean v and w", "max(abs(v_mean), abs(w_mean))", atMost(2e-3, PAPER)],
    ["u between the lee vortices", "lee_wind", atMost(-0.5, `${PAPER}: the flow is reversed`)],
  ];
}

export const steepHill: BuiltInCase = {
  name: "steep-hill",
  summary: `Strongly stratified air goes round a steep hill and leaves two vortices behind it, on tetrahedra (${PAPER})`,
  model: "element-all-scale",
  mesh: { x: [-7500, 7500], y: [-6000, 6000], nx: 10, ny: 8, spacing: "fine * min(4.5, max(1, (r - 2500) / 1200))", top: 6000, ...layersOf(300, 1800, 1350, 6000), tetrahedra: true, ground: "1500 * cos(pi / 2 * min(1, r / 3000))^2" },
  define: { fine: 300, r: "hypot(x, y)" },
  ambient: { buoyancyFrequency: 0.01, u: 5 },
  physics: { equations: "boussinesq" },
  absorber: { top: 1500, sides: 1500, rate: 1 / 150 },
  time: { duration: 1200 },
  output: { interval: 120, variables: ["w", "u", "v", "theta", "theta_prime"], slice: { z: 500 } },
  checks: [
    ...checksOf("400 m", { set: hillAt(400) }, [solenoidal(1e-5), ...hillStatistics(0.2)]),
    ...checksOf("200 m", { set: hillAt(200), full: true }, hillStatistics(0.2, 0.35)),
    ...checksOf("200 m, prisms", { set: { ...hillAt(200), "mesh.tetrahedra": false }, full: true }, hillStatistics(0.2, 0.35)),
    ...checksOf("200 m, hexahedra", { set: { ...hillAt(200), mesh: { x: [-7500, 7500], y: [-6000, 6000], nx: 75, ny: 60, element: "quadrilateral", top: 6000, ...layersOf(200, 1800, 900, 6000), ground: "1500 * cos(pi / 2 * min(1, r / 3000))^2" } }, full: true }, hillStatistics(0.2, 0.35)),
    ...checksOf("100 m", { set: hillAt(100), full: true }, hillStatistics(0.07, 0.15)),
  ],
};

/** By the hill's height: the drag over that in a uniform wind, at the times 6, 10 and 18. */
const DRAGS = new Map([[50, [0.923, 0.954, 0.997]], [100, [0.983, 1.02, 1.16]], [200, [1.04, 1.15, 1.26]], [300, [1.09, 1.22, 1.23]]]);
/** (π/4) ρ N U a, which the square of the height makes a drag. */
const DRAG_FACTOR = (Math.PI / 4) * (1e5 / (287 * 300)) * 0.01 * 10 * 5000;
const dragRatio = (peak: number, prefix: string = ""): string => `(${prefix}drag / ${DRAG_FACTOR * peak * peak})`;
const waves: Settings = { "diagnostics.below": { take: "max", of: "abs(w) * (z < 1000)" }, "diagnostics.above": { take: "max", of: "abs(w) * (z > 1300)" } };
const sheared = (peak: number, time: number): Settings => ({ "define.fine": 700, "define.peak": peak, ...inMesh(layersOf(40, 900, 130, 3000)), "time.duration": 500 * time, ...waves });
const ABSORBED = ["w over the critical level, over that under it", "above / below", atMost(0.25, `${PAPER}: the waves are absorbed`)] as const;

export const criticalLevel: BuiltInCase = {
  name: "critical-level",
  summary: `Mountain waves rise to the height where the wind turns round, and are absorbed there, on prisms (${PAPER})`,
  model: "element-all-scale",
  mesh: { x: [-50_000, 50_000], y: [-50_000, 50_000], nx: 10, ny: 10, spacing: "fine * min(8.6, max(1, r / 7000))", top: 3000, ...layersOf(60, 900, 200, 3000), ground: "peak / (1 + (r / 5000)^2)^1.5" },
  define: { fine: 1200, peak: 200, r: "hypot(x, y)" },
  ambient: { buoyancyFrequency: 0.01, u: "10 * (1 - z / 1000)" },
  absorber: { top: 1000, sides: 10_000, rate: 1 / 150 },
  time: { duration: 3000 },
  output: { interval: 250, variables: ["w", "u", "v", "theta", "theta_prime"], slice: { y: 0 } },
  checks: [
    ...checksOf("coarse", { set: { ...waves, "define.fine": 2000, "define.peak": 50 } }, [solenoidal(1e-5), ABSORBED, ["drag", dragRatio(50), within(0.15, 0.901, "exact", "linear theory")]]),
    ...checksOf("no hill", { set: { "define.fine": 6000, "define.peak": 0, "time.duration": 500 } }, [["greatest w", "max(w_max, -w_min)", invariant("the ambient wind is a solution", 0, 1e-10)]]),
    ...[...DRAGS].flatMap(([peak, ratios]) => [6, 10, 18].flatMap((time, k) => checksOf(`${peak} m, T = ${time}`, { set: sheared(peak, time), full: true }, [["drag", dragRatio(peak), near(ratios[k], k === 0 ? 0.08 : 0.15)], ...(k === 0 ? [ABSORBED] : [])]))),
    ...[[100, 50], [200, 100], [300, 200]].flatMap(([peak, lower]) => checksOf(`${peak} m, T = 6`, { set: sheared(peak, 6), other: { "define.peak": lower }, full: true }, [[`drag ratio, less that of ${lower} m`, `${dragRatio(peak)} - ${dragRatio(lower, "other_")}`, atLeast(0, PAPER)]])),
  ],
};
