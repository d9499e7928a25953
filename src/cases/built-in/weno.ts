import { type BuiltInCase, CONSERVED, type Claim, atLeast, atMost, checksOf, invariant, within } from "./checks.js";

const PAPER = "Tsoutsanis and Drikakis 2016";
const TABLE = `${PAPER}, Table I`;

type Row = readonly [name: string, value: string, claim: Claim];

const SOUND: readonly Row[] = [["mass", "rho_drift", CONSERVED], ["energy", "energy_drift", CONSERVED], ["fallbacks", "fallbacks", invariant("positive density and pressure", 0, 0)]];
const bounded = (least: number, most: number, source: string): Claim => invariant(source, (least + most) / 2, (most - least) / 2);
const above = (least: number, kind: Claim["kind"], source: string): Claim => ({ ...atLeast(least, source), kind });

const square = (intervals: number): Record<string, number> => ({ "mesh.nx": intervals, "mesh.ny": intervals });

/** The order between a mesh of so many intervals and one of half as many. */
function convergence(label: string, order: number, intervals: number, set: Record<string, unknown>, full: boolean): BuiltInCase["checks"] {
  const run = { set: { ...set, ...square(intervals), "scheme.order": order }, other: square(intervals / 2), full };
  return checksOf(`WENO${order}, ${label}`, run, [["order", "log(other_rho_l2_error / rho_l2_error) / log(2)", above(order === 3 ? 2.6 : 4.3, "exact", "the steady vortex")], ...SOUND]);
}

export const wenoVortex: BuiltInCase = {
  name: "weno-vortex",
  summary: "A steady vortex in a gas, which shows the orders of WENO3 and WENO5 on triangles (Tsoutsanis and Drikakis 2016)",
  model: "euler",
  mesh: { x: [-8, 8], y: [-8, 8], nx: 80, ny: 80 },
  define: { bump: "exp((1 - x^2 - z^2) / 2)", temperature: "1 - 25 * 0.4 * bump^2 / (8 * 1.4 * pi^2)" },
  physics: { gravity: 0 },
  initial: { rho: "temperature^2.5", p: "temperature^3.5", u: "-5 / (2 * pi) * bump * z", w: "5 / (2 * pi) * bump * x" },
  exact: { rho: "temperature^2.5" },
  time: { duration: 1 },
  output: { interval: 0.25, variables: ["rho", "rho_error", "u", "w", "pressure"] },
  checks: [3, 5].flatMap((order) => [
    ...convergence("triangles of 0.2", order, 50, { "mesh.x": [-5, 5], "mesh.y": [-5, 5] }, false),
    ...convergence("triangles of 0.1", order, 160, {}, true),
    ...convergence("quadrilaterals of 0.1", order, 160, { "mesh.element": "quadrilateral" }, true),
    ...convergence("hanging nodes through the core", order, 100, { "mesh.x": [-5, 5], "mesh.y": [-5, 5], "mesh.element": "quadrilateral", "mesh.refine": [{ x: [0, 2], z: [-2, 2] }] }, true),
  ]),
};

/** Quadrilaterals fill the lowest kilometre, or about that. The paper does not say how deep its own lie. */
const spaced = (metres: number): Record<string, number> => ({ "mesh.nx": 25_600 / metres, "mesh.ny": 6400 / metres, "mesh.quadrilateralRows": Math.round(1000 / metres) });

/** The least and the greatest theta_prime, and the front, at 100 m. */
const AT_100_M = { 3: [-9.535, 0.308, 14_870], 5: [-11.523, 0.476, 14_910] };
const OTHER_MESH = "The paper gives neither its mesh nor its central weight. Here the core stays 1.7 K colder, as on the paper's finer meshes, and runs faster.";

export const wenoDensityCurrent: BuiltInCase = {
  name: "weno-density-current",
  summary: "An inviscid density current on quadrilaterals under triangles (Tsoutsanis and Drikakis 2016)",
  model: "euler",
  mesh: { x: [0, 25_600], y: [0, 6400], nx: 100, ny: 25, quadrilateralRows: 4 },
  define: { r: "hypot(x / 4000, (z - 3000) / 2000)" },
  initial: { theta: "r < 1 ? -7.5 * (1 + cos(pi * r)) : 0" },
  time: { duration: 900 },
  output: { interval: 60, variables: ["theta_prime", "theta", "u", "w"] },
  checks: [
    ...checksOf("WENO3 at 800 m", { set: { ...spaced(800), "time.duration": 300 } }, SOUND),
    ...checksOf("at rest", { set: { ...spaced(800), "initial.theta": 0, "time.duration": 100 } }, [["wind", "max(u_max, w_max, -u_min, -w_min)", invariant("hydrostatic balance", 0, 1e-9)]]),
    ...checksOf("WENO3 at 200 m", { set: spaced(200), full: true }, [
      ["front", "front", { ...bounded(14_000, 15_400, `${TABLE}, at finer spacings`), kind: "cross-check" }],
      ["least theta", "theta_prime_min", above(-15.1, "invariant", "no air is cooled")],
      ["greatest theta", "theta_prime_max", invariant("no air is warmed", 0, 1)],
      ...SOUND,
    ]),
    ...([3, 5] as const).flatMap((order) => {
      const [least, greatest, front] = AT_100_M[order];
      return checksOf(`WENO${order} at 100 m`, { set: { ...spaced(100), "scheme.order": order }, full: true }, [
        ["front", "front", within(350 / front, front, "published", TABLE, order === 3 ? OTHER_MESH : undefined)],
        ["least theta", "theta_prime_min", within(2 / least, least, "published", TABLE)],
        ["greatest theta", "theta_prime_max", atMost(1, `${TABLE}, which has ${greatest}`)],
        ...SOUND,
      ]);
    }),
    ...checksOf("at 100 m", { set: { ...spaced(100), "scheme.order": 5 }, other: { "scheme.order": 3 }, full: true }, [["WENO5 is the colder", "other_theta_prime_min - theta_prime_min", atLeast(0, TABLE)]]),
  ],
};

const RISES: Row = ["rise", "centre_z - other_centre_z", atLeast(1, PAPER)];
const LESS_DISSIPATION = `${PAPER}: a higher order dissipates less`;
const IN_THE_MIDDLE: Row = ["x of the centre", "centre_x", invariant("symmetry", 500, 30)];

export const wenoBubble: BuiltInCase = {
  name: "weno-bubble",
  summary: "A bubble half a kelvin warm that rises through triangles (Tsoutsanis and Drikakis 2016)",
  model: "euler",
  mesh: { x: [0, 1000], y: [0, 1500], nx: 20, ny: 30, quadrilateralRows: 0 },
  define: { amplitude: 0.25, r: "hypot(x - 500, z - 260) / 250" },
  initial: { theta: "r < 1 ? amplitude * (1 + cos(pi * r)) : 0" },
  time: { duration: 800 },
  diagnostics: { theta_rms: { take: "rms", of: "theta_prime", units: "K" } },
  output: { interval: 50, variables: ["theta_prime", "theta", "u", "w"] },
  checks: [
    ...checksOf("WENO3 at 100 m", { set: { "mesh.nx": 10, "mesh.ny": 15, "time.duration": 60 }, other: { "time.steps": 0 } }, [RISES, IN_THE_MIDDLE, ...SOUND]),
    ...checksOf("WENO3 from 300 to 600 s", { set: { "time.duration": 600 }, other: { "time.duration": 300 }, full: true }, [RISES, IN_THE_MIDDLE]),
    ...[3, 5].flatMap((order) =>
      checksOf(`WENO${order}`, { set: { "scheme.order": order }, full: true }, [
        ["least theta", "theta_prime_min", invariant("no air is cooled", 0, 0.1)],
        ["greatest theta", "theta_prime_max", bounded(0, 0.6, "no air is warmed")],
        ...SOUND,
      ]),
    ),
    ...checksOf("WENO5", { set: { "scheme.order": 5 }, other: { "scheme.order": 3 }, full: true }, [
      ["keeps more of the variance", "theta_rms - other_theta_rms", atLeast(0, LESS_DISSIPATION)],
      ["keeps more of the peak", "theta_prime_max - other_theta_prime_max", atLeast(0, LESS_DISSIPATION, "It does until 650 s. Then it winds the cores into filaments one cell wide, which WENO3 leaves round.")],
    ]),
  ],
};

export const wenoBubble3d: BuiltInCase = {
  name: "weno-bubble-3d",
  summary: "A warm bubble that starts to rise through tetrahedra (Tsoutsanis and Drikakis 2016)",
  model: "euler",
  mesh: { x: [0, 1000], y: [0, 1000], nx: 8, ny: 8, quadrilateralRows: 0, layers: 10, top: 1500, tetrahedra: true },
  define: { amplitude: 1.25, r: "sqrt((x - 500)^2 + (y - 500)^2 + (z - 260)^2) / 250" },
  initial: { theta: "r < 1 ? amplitude * (1 + cos(pi * r)) : 0" },
  time: { duration: 100 },
  output: { interval: 10, variables: ["theta_prime", "theta", "u", "v", "w"] },
  checks: [
    ...checksOf("480 tetrahedra", { set: { ...square(4), "mesh.layers": 5, "time.duration": 20 }, other: { "time.steps": 0 } }, [RISES, ...SOUND]),
    ...checksOf("3840 tetrahedra", { other: { "time.steps": 0 }, full: true }, [RISES, IN_THE_MIDDLE, ["greatest theta", "theta_prime_max", bounded(0, 2.5, "no air is warmed")], ...SOUND]),
  ],
};
