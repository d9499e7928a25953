import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, atLeast, atMost, checksOf, invariant, within } from "./checks.js";
import { OPERATOR_CHECKS } from "./sphere-operators.js";
import { C_GRIDS, NODAL, PEIXOTO, PLANET, PUDYKIEWICZ, RADIUS, SOLID_BODY, atLevel, orderOf, overOther, prototype } from "./sphere.js";

const [L2, LINF] = ["h_l2_error", "h_linf_error"];
const MASS = ["drift of the mass", "h_drift", invariant("conservation", 0, 1e-13)] as const;

const ZONAL = {
  model: "mesh-shallow-water",
  mesh: { level: 5, optimise: "scvt", radius: RADIUS },
  define: { ...PLANET, ...SOLID_BODY, balanced: "(2.94e4 - (radius * omega * speed + speed^2 / 2) * axial^2) / g" },
  exact: { steady: true },
} as const;

const twelveDays = (name: keyof typeof C_GRIDS, level: number): Settings => ({ ...C_GRIDS[name], ...atLevel(level), "time.step": 360 * 2 ** (6 - level), "time.duration": "12d" });
const MIXED = { "scheme.velocityPoints": "voronoi", "scheme.kineticEnergy": "perot", "scheme.edgeDepth": "barycentric", "scheme.vertexDepth": "barycentric", "scheme.kites": "midpoint" };

const cGridChecks: Check[] = [
  ...([["TRiSK, SCVT", 4, 1.98e-4, 6.05e-4], ["TRiSK, SCVT", 5, 5.47e-5, 3.29e-4], ["TRiSK, HR95", 4, 2.15e-4, 9.48e-4], ["consistent, HR95", 4, 5.3e-4, 8.58e-4]] as const).flatMap(([name, level, l2, linf]) =>
    checksOf(`${name}, level ${level}, day 12`, { set: twelveDays(name, level) }, [[L2, L2, prototype(0.15, l2)], [LINF, LINF, prototype(0.15, linf)], MASS]),
  ),
  ...([["TRiSK, SCVT", atMost(0.35, PEIXOTO)], ["TRiSK, HR95", within(0.35, 1, "published", PEIXOTO)], ["consistent, SCVT", atLeast(1.65, PEIXOTO)]] as const).flatMap(([name, claim]) =>
    checksOf(`${name}, day 12`, { set: twelveDays(name, 6), other: twelveDays(name, 7), full: true }, [["order of the largest error from level 6 to 7", orderOf(LINF), claim]]),
  ),
  ...([["SCVT", "consistent"], ["HR95", "TRiSK"]] as const).flatMap(([mesh, like]) =>
    checksOf(`TRiSK's weights with Perot's energy over ${like}, ${mesh}, level 6`, { set: twelveDays(`${like}, ${mesh}`, 6), other: { ...twelveDays(`TRiSK, ${mesh}`, 6), ...MIXED }, full: true }, [
      ["doublings of the largest error", orderOf(LINF, -1), { kind: "published", source: PEIXOTO, expected: 0, tolerance: 1 }],
    ]),
  ),
  ...checksOf("TRiSK, level 4", { set: twelveDays("TRiSK, SCVT", 4) }, [["work of the Coriolis term", "coriolis_work", invariant("antisymmetric weights", 0, 1e-12)]]),
];

const NOISY = "The run lasts, but this form of APVM leaves noise at the scale of the vertices. The paper too finds it inaccurate after 20 days.";

/** With APVM or CLUST the consistent scheme lasts a year. */
const yearChecks = (...forms: readonly string[]): Check[] =>
  forms.flatMap((edgePv) =>
    checksOf(`consistent, ${edgePv}, a year`, { set: { ...C_GRIDS["consistent, HR95"], "scheme.edgePv": edgePv, "time.duration": "365d" }, full: true }, [["greatest speed over the first", "speed_max / 38.61", atMost(1.5, PEIXOTO, edgePv === "apvm-perot" ? NOISY : undefined)], MASS]),
  );

const nodal = (level: number, step: number): Settings => ({ ...NODAL, ...atLevel(level), "scheme.damping": "none", "time.step": step });
const UNEXPLAINED = "The paper states neither its norms, nor its mesh, nor its hyperviscosity.";

const nodalChecks: Check[] = [
  ...[[3, 3600, 9.54e-4, 1.18e-3, 3.11e-3], [5, 900, 5.98e-5, 7.85e-5, 4.32e-4], [6, 720, 1.67e-5, 2.39e-5, 1.49e-4]].flatMap(([level, step, ...figures]) =>
    checksOf(`nodal, level ${level}`, { set: nodal(level, step), full: level > 3 }, [...["h_l1_error", L2, LINF].map((error, k) => [error, error, prototype(0.15, figures[k])] as const), MASS]),
  ),
  ...checksOf("nodal", { set: nodal(5, 900), other: nodal(6, 720), full: true }, [["order from level 5 to 6", orderOf(L2), { ...prototype(0, 1.6), bound: "lower" }]]),
  ...Object.entries({ bisected: {}, SCVT: { "mesh.optimise": "scvt" }, "bisected, with hyperviscosity": { "scheme.damping": "6h" } }).flatMap(([name, set]) =>
    checksOf(`nodal, level 6, ${name}, as published`, { set: { ...nodal(6, 720), ...set }, full: true }, [
      ["h_l1_error", "h_l1_error", within(0.15, 4.62e-6, "published", PUDYKIEWICZ, UNEXPLAINED)],
      [L2, L2, within(0.15, 6.68e-6, "published", PUDYKIEWICZ, UNEXPLAINED)],
    ]),
  ),
];

export const williamson2: BuiltInCase = {
  name: "williamson-2",
  summary: `Steady zonal flow in geostrophic balance; its checks try every operator (Williamson et al. 1992, test 2; ${PEIXOTO})`,
  ...ZONAL,
  water: { coriolis: "2 * omega * axial" },
  initial: { h: "balanced", u: "solidU", v: "solidV" },
  time: { duration: "5d" },
  output: { interval: "12h" },
  checks: [...OPERATOR_CHECKS, ...cGridChecks, ...yearChecks("apvm", "apvm-perot", "clust"), ...nodalChecks],
};

export const thinLayer: BuiltInCase = {
  name: "thin-layer",
  summary: `The same flow in a layer 100 m deep, on which TRiSK does not converge and the consistent scheme does (${PEIXOTO})`,
  ...ZONAL,
  mesh: { ...ZONAL.mesh, optimise: "hr95" },
  water: { bottom: "balanced", coriolis: "2 * omega * axial" },
  initial: { h: 100, u: "solidU", v: "solidV" },
  scheme: { method: "consistent" },
  time: { duration: "12d" },
  output: { interval: "1d" },
  checks: [
    ...checksOf("consistent over TRiSK, level 4", { set: atLevel(4), other: C_GRIDS["TRiSK, HR95"] }, [["largest error", overOther(LINF), atMost(1, PEIXOTO)], MASS]),
    ...checksOf("consistent, HR95", { set: atLevel(4), other: atLevel(6), full: true }, [L2, LINF].map((error) => [`order of ${error} from level 4 to 6`, orderOf(error, 2), atLeast(0.9, PEIXOTO)] as const)),
    ...(["TRiSK, SCVT", "TRiSK, HR95"] as const).flatMap((name) => [
      ...checksOf(name, { set: { ...C_GRIDS[name], ...atLevel(6) }, other: atLevel(7), full: true }, [L2, LINF].map((error) => [`order of ${error} from level 6 to 7`, orderOf(error), atMost(0.35, PEIXOTO)] as const)),
      ...checksOf(`consistent over ${name}, level 6`, { set: atLevel(6), other: C_GRIDS[name], full: true }, [["largest error", overOther(LINF), atMost(1, PEIXOTO)]]),
    ]),
    // The paper claims a year for test 2 only. Here APVM blows up after 108 to 130 days at level 5, whatever the step.
    ...yearChecks("clust"),
    ...checksOf("apvm over none, day 40", { set: { "scheme.edgePv": "apvm", "time.duration": "40d" }, other: { "scheme.edgePv": "mean" }, full: true }, [
      ["largest error of the PV", overOther("pv_linf_error"), atMost(1, PEIXOTO)],
      ["largest error of the depth", overOther(LINF), atMost(1, PEIXOTO, "The paper runs level 7 in short steps. At level 5 the depth does not yet feel the noise that APVM removes.")],
    ]),
  ],
};
