import type { Settings } from "../settings.js";
import { type BuiltInCase, checksOf, invariant, solenoidal, within } from "./checks.js";

const LINEAR = "linear theory";

/** The mean of w over the nodes nearest to a point. */
const probe = (name: string, x: number, z: number): Settings => ({ [`diagnostics.${name}`]: { take: "sum", of: `w * max(0, 1 - abs(x - (${x})) / dx) * max(0, 1 - abs(z - ${z}) / dz)` } });
const flux = (z: number): Settings => ({ "diagnostics.flux": { take: "sum", of: `-rho * (u - wind) * w * dx * max(0, 1 - abs(z - ${z}) / dz)` } });

/** (π/4) ρ N U h² for each ridge, times its share that is left without the hydrostatic approximation. */
const [HYDROSTATIC_DRAG, NARROW_DRAG] = [0.4286 * 0.992, (Math.PI / 4) * (1e5 / (287 * 300)) * 0.01 * 10 * 0.4578];

const narrow: Settings = {
  grid: { nx: 401, nz: 121, x: [-40_000, 40_000], z: [0, 24_000], sides: "open" },
  define: { wind: 10, width: 1000 },
  ambient: { buoyancyFrequency: 0.01, u: "wind" },
  absorber: { top: 9600, sides: 12_000, rate: 0.02 },
  time: { duration: "5h", step: 8 },
  "physics.equations": "boussinesq",
  ...flux(4000),
  ...probe("w_over", 0, 3000),
  ...probe("w_behind", 4000, 3000),
};

export const agnesiRidge: BuiltInCase = {
  name: "agnesi-ridge",
  summary: "Hydrostatic mountain waves over a low, wide ridge in isothermal air (Queney 1948)",
  model: "all-scale",
  grid: { nx: 201, nz: 121, x: [-120_000, 120_000], z: [0, 30_000], sides: "open" },
  define: { wind: 20, width: 10_000 },
  terrain: { height: "1 / (1 + (x / width)^2)" },
  ambient: { theta: "250 * exp(9.81 * z / (1004.5 * 250))", u: "wind" },
  absorber: { top: 12_000, sides: 36_000, rate: 0.01 },
  solver: { tolerance: 1e-10 },
  time: { duration: "10h", step: 20 },
  output: { interval: "1h", variables: ["w", "u", "theta", "theta_prime"] },
  checks: [
    ...["anelastic", "compressible"].flatMap((equations) =>
      checksOf(`hydrostatic, ${equations}`, { set: { ...flux(6000), "physics.equations": equations }, full: equations !== "anelastic" }, [
        ["drag", "drag", within(0.05, HYDROSTATIC_DRAG, "exact", LINEAR)],
        ["momentum flux at 6 km over the drag", `flux / ${HYDROSTATIC_DRAG}`, { kind: "exact", source: `${LINEAR}, less up to 10 % in long waves that have not arrived`, expected: 0.965, tolerance: 0.065 }],
      ]),
    ),
    ...checksOf("narrow", { set: narrow, full: true }, [
      ["drag", "drag", within(0.05, NARROW_DRAG, "exact", LINEAR)],
      ["momentum flux at 4 km over the drag", `flux / ${NARROW_DRAG}`, { kind: "exact", source: LINEAR, expected: 0.965, tolerance: 0.065 }],
      ["w over the crest", "w_over", within(0.1, -1.69e-3, "exact", LINEAR)],
      ["w 4 km behind", "w_behind", within(0.1, 2.64e-3, "exact", LINEAR)],
      solenoidal(1e-10),
    ]),
  ],
};

/** x, z and w in linear theory, for a height of 25 m. */
export const SCHAER_POINTS = [[1000, 2000, -0.0447], [3500, 2000, 0.0126], [-4500, 4000, -0.0126], [3250, 4000, 0.0314], [6000, 6000, -0.025], [-1750, 6000, 0.0203]];
export const SCHAER_DRAG = 15.03 * (1e5 / (287 * 300));
const low: Settings = Object.assign({ "define.peak": 25, "grid.nx": 281, "grid.nz": 141, "time.step": 8 }, ...SCHAER_POINTS.map(([x, z], k) => probe(`w${k}`, x, z)));

export const schaerRidge: BuiltInCase = {
  name: "schaer-ridge",
  summary: "Waves over a rippled ridge, which show any mismatch of metric and transport (Schär et al. 2002)",
  model: "all-scale",
  grid: { nx: 141, nz: 71, x: [-35_000, 35_000], z: [0, 21_000], sides: "open" },
  define: { peak: 250 },
  terrain: { height: "peak * exp(-(x / 5000)^2) * cos(pi * x / 4000)^2" },
  ambient: { buoyancyFrequency: 0.01, u: 10 },
  physics: { equations: "boussinesq" },
  absorber: { top: 11_000, sides: 10_000, rate: 0.01 },
  solver: { tolerance: 1e-9 },
  time: { duration: "5h", step: 10 },
  output: { interval: "20min", variables: ["w", "u", "theta", "theta_prime"] },
  checks: [
    ...checksOf("250 m", { set: { "time.duration": "20min" } }, [solenoidal(1e-9)]),
    ...checksOf("at rest", { set: { "ambient.u": 0, "time.duration": "20min" } }, [["greatest wind", "max(w_max, -w_min, u_max, -u_min)", invariant("rest stays rest", 0, 0)]]),
    ...checksOf("25 m", { set: low, full: true }, [
      ["drag", "drag", within(0.1, SCHAER_DRAG, "exact", LINEAR)],
      ...SCHAER_POINTS.map(([x, z, w], k) => [`w at x = ${x}, z = ${z}`, `w${k}`, within(0.1, w, "exact", LINEAR)] as const),
    ]),
  ],
};
