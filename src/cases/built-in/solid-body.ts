import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, type Claim, atLeast, atMost, checksOf, exact, invariant, within } from "./checks.js";
import { MITTAL, NODAL, PUDYKIEWICZ, RADIUS, SKAMAROCK, SOLID_BODY, TURNING, angleOf, atLevel, bellOf, orderOf, overOther, prototype, prototypeWithin } from "./sphere.js";

const L2 = "tracer_l2_error";
const ERRORS = ["l1", "l2", "linf"].map((norm) => `tracer_${norm}_error`);

/** Skamarock and Menchaca 2010, table 2. */
const run = (level: number, order: number, limiter: string = "zalesak", step: number = 7200 / 2 ** (level - 4)): Settings => ({ ...atLevel(level), "scheme.order": order, "scheme.limiter": limiter, "time.step": step });

/** Mittal and Skamarock 2010, section 3. */
const linear = (level: number, limiter: string): Settings => ({ ...run(level, 1, limiter, 900), "scheme.gradient": "triangles", "mesh.optimise": "none", "mesh.radius": 6_371_229, "define.size": "7 * pi / 64" });

const BOUNDED: (readonly [string, string, Claim])[] = [
  ["drift of the total", "tracer_drift", invariant("conservation", 0, 1e-13)],
  ["excursion from the first range", "max(0, -tracer_min, tracer_max - 1)", invariant("monotonicity", 0, 1e-14)],
];

const BELLS = [
  [4, 1, "zalesak", 0.518, 0.406, 0.465, 0.535],
  [4, 2, "zalesak", 0.475, 0.376, 0.436, 0.564],
  [4, 4, "zalesak", 0.279, 0.233, 0.294, 0.706],
  [5, 1, "zalesak", 0.128, 0.112, 0.156, 0.844],
  [5, 2, "zalesak", 0.108, 0.0935, 0.135, 0.865],
  [5, 4, "zalesak", 0.0386, 0.0388, 0.0917, 0.908],
  [5, 1, "none", 0.204, 0.127, 0.113, 0.888],
  [5, 1, "thuburn", 0.152, 0.127, 0.176, 0.824],
  [5, 1, "dukowicz-kodis", 0.145, 0.135, 0.225, 0.775],
] as const;

const bellChecks: Check[] = BELLS.flatMap(([level, order, limiter, ...figures]) =>
  checksOf(`level ${level}, order ${order}, ${limiter}`, { set: run(level, order, limiter) }, [
    ...ERRORS.map((error, k) => [error, error, prototype(0.1, figures[k])] as const),
    ["peak", "tracer_max", prototypeWithin(0.02, figures[3])],
    ...BOUNDED.slice(0, limiter === "zalesak" || limiter === "thuburn" ? 2 : 1),
  ]),
);

const NEAR_TIE = "The two errors are within 2 % of each other, and the paper ranks them from a figure, on its own mesh and step.";

const limiterChecks: Check[] = [
  ...["none", "zalesak", "thuburn", "dukowicz-kodis"].flatMap((limiter) => checksOf(`linear, ${limiter}`, { set: linear(6, limiter), other: atLevel(7), full: true }, [["order from level 6 to 7", orderOf(L2), atLeast(2, MITTAL)]])),
  ...["zalesak", "thuburn"].flatMap((limiter) =>
    checksOf(`linear, ${limiter} over none, level 6`, { set: linear(6, limiter), other: { "scheme.limiter": "none" }, full: true }, [
      ["l2 error", overOther(L2), atMost(1, MITTAL)],
      ["largest error", overOther("tracer_linf_error"), atLeast(1, MITTAL, NEAR_TIE)],
    ]),
  ),
  ...checksOf("linear, dukowicz-kodis over thuburn, level 6", { set: linear(6, "dukowicz-kodis"), other: { "scheme.limiter": "thuburn" }, full: true }, [["peak", overOther("tracer_max"), atMost(1, MITTAL)]]),
];

const nodal = (level: number): Settings => ({ ...NODAL, ...atLevel(level), "define.alpha": 90, "time.step": 3600 / 2 ** (level - 5) });
const UNEXPLAINED = "The paper does not state its norms. Its figures fit a bell on a background of twice its height.";
const NODAL_FIGURES = [2.83e-4, 9.25e-4, 7.5e-3];

const nodalChecks: Check[] = [
  ...[[5, 0.234, 0.0712, 0.0692, -0.024, 0.994], [6, 0.0681, 0.0266, 0.022, -0.013, 0.997]].flatMap(([level, ...figures]) =>
    checksOf(`nodal, level ${level}`, { set: nodal(level), full: level > 5 }, [
      ...ERRORS.map((error, k) => [error, error, prototype(0.1, figures[k])] as const),
      ["minimum", "tracer_min", prototypeWithin(0.005, figures[3])],
      ["peak", "tracer_max", prototypeWithin(0.005, figures[4])],
      BOUNDED[0],
    ]),
  ),
  ...checksOf("nodal, level 6, as published", { set: nodal(6), full: true }, [
    ...ERRORS.map((error, k) => [error, error, within(0.15, NODAL_FIGURES[k], "published", PUDYKIEWICZ, UNEXPLAINED)] as const),
    ["minimum", "tracer_min", within(0.5, -0.01, "published", PUDYKIEWICZ)],
    ["peak", "tracer_max", within(0.005, 0.98, "published", PUDYKIEWICZ, "The paper gives neither its step nor its hyperviscosity.")],
  ]),
  ...checksOf(
    "nodal, level 6, over a background of 2",
    { set: { ...nodal(6), diagnostics: { mean: { take: "integral", of: "abs(tracer_error)" }, squares: { take: "integral", of: "tracer_error^2" }, size: { take: "integral", of: "2 + bell" }, sizeSquared: { take: "integral", of: "(2 + bell)^2" } } }, full: true },
    ["mean / size", "sqrt(squares / sizeSquared)", "tracer_linf_error / 3"].map((value, k) => [ERRORS[k], value, within(0.15, NODAL_FIGURES[k], "published", PUDYKIEWICZ)] as const),
  ),
];

export const cosineBell: BuiltInCase = {
  name: "cosine-bell",
  summary: `A smooth bell carried once round a geodesic mesh (Williamson et al. 1992, test 1; ${SKAMAROCK})`,
  model: "mesh-transport",
  mesh: { level: 5, radius: RADIUS },
  define: { ...SOLID_BODY, ...TURNING, size: "1 / 3", bell: bellOf(`${angleOf("front")} / size`) },
  flow: { streamFunction: "solidPsi" },
  fields: { tracer: { initial: "bell", exact: "bell" } },
  time: { duration: "12d" },
  output: { interval: "1d" },
  checks: [
    ...[[4, 480_514], [5, 240_305], [6, 120_158], [7, 60_079]].flatMap(([level, expected]) =>
      checksOf(`level ${level}`, { set: { ...atLevel(level), "scheme.order": 1, "analysis.mesh": true, "time.steps": 0 }, full: level > 5 }, [["mean spacing", "mesh_spacing", { kind: "published", source: SKAMAROCK, expected, tolerance: 3 }]]),
    ),
    ...bellChecks,
    ...checksOf("level 5, order 2", { set: run(5, 2) }, [["Courant number", "courant", prototypeWithin(0.005, 0.77)], ["that of the top speed", "courant_speed", prototypeWithin(0.005, 0.58)]]),
    ...checksOf("over the poles, after 3 days", { set: { "define.alpha": 90, "time.duration": "3d" } }, [["l2 error", L2, exact(0, 0.06, "the rotated bell; one that stayed would give 1.4")]]),
    ...[1, 2, 4].flatMap((order) => checksOf(`order ${order}`, { set: run(5, order), other: run(7, order), full: true }, [["order from level 5 to 7", orderOf(L2, 2), atLeast(2, SKAMAROCK)]])),
    ...checksOf("order 1, level 6", { set: run(6, 1, "zalesak", 50), other: run(6, 1), full: true }, [["error with steps of 50 s over 1800 s", overOther(L2), atLeast(1.8, SKAMAROCK)]]),
    ...checksOf("order 2, level 6", { set: run(6, 2, "zalesak", 50), other: run(6, 2), full: true }, [["error with steps of 50 s over 1800 s", overOther(L2), atMost(1.8, SKAMAROCK)]]),
    ...limiterChecks,
    ...nodalChecks,
  ],
};

const mirrored = (order: number, step: number): Settings => ({ ...run(6, order, "zalesak", step), "analysis.mirror": -90 });
const small = (level: number, limiter: string): Settings => ({ ...linear(level, limiter), "define.slotWidth": "size / 2", "define.slotLength": "3 * size / 2" });

export const slottedCylinder: BuiltInCase = {
  name: "slotted-cylinder",
  summary: `A sharp cylinder with a slot, carried once round a geodesic mesh to try the limiters (${SKAMAROCK})`,
  model: "mesh-transport",
  mesh: { level: 6, radius: RADIUS },
  define: {
    ...SOLID_BODY,
    ...TURNING,
    size: "1 / 2",
    slotWidth: "1 / 6",
    slotLength: "5 / 6",
    cylinder: `${angleOf("front")} < size and not (abs(atan2(ahead, front)) < slotWidth / 2 and axial < sin(slotLength - size))`,
  },
  flow: { streamFunction: "solidPsi" },
  fields: { tracer: { initial: "cylinder", exact: "cylinder" } },
  time: { duration: "12d" },
  output: { interval: "1d", centre: [-90, 0] },
  checks: [
    ...["zalesak", "thuburn"].flatMap((limiter) => checksOf(`level 4, order 3, ${limiter}`, { set: run(4, 3, limiter) }, BOUNDED)),
    ...checksOf("level 4, no limiter", { set: run(4, 2, "none") }, [["minimum", "tracer_min", atMost(-0.01, MITTAL)]]),
    ...[[1, 1800], [2, 1800], [2, 50]].flatMap(([order, step]) =>
      checksOf(`order 1 at 50 s over order ${order} at ${step} s`, { set: mirrored(1, 50), other: mirrored(order, step), full: true }, [["asymmetry", overOther("tracer_asymmetry"), atLeast(1, SKAMAROCK)]]),
    ),
    ...["zalesak", "thuburn", "dukowicz-kodis"].flatMap((limiter) =>
      checksOf(`linear, ${limiter}`, { set: small(4, limiter), other: atLevel(6), full: true }, [
        // A smeared jump cannot converge at first order in l2, so the paper's "about first order" is taken widely.
        ["order from level 4 to 6", orderOf(L2, 2), { kind: "published", source: MITTAL, expected: 0.7, tolerance: 0.4 }],
        ["excursion from the first range", "max(0, -other_tracer_min, other_tracer_max - 1)", atMost(1e-14, MITTAL)],
      ]),
    ),
    ...["thuburn", "dukowicz-kodis"].flatMap((limiter) =>
      checksOf(`linear, zalesak over ${limiter}, level 6`, { set: small(6, "zalesak"), other: { "scheme.limiter": limiter }, full: true }, [["l2 error", overOther(L2), atMost(1, MITTAL, limiter === "thuburn" ? NEAR_TIE : undefined)]]),
    ),
  ],
};
