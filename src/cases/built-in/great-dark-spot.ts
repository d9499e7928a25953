import type { Settings } from "../settings.js";
import { type BuiltInCase, CONSERVED, atLeast, checksOf } from "./checks.js";
import { between, over } from "./global-checks.js";

const PAPER = "Dowling et al. 2006";

/** In hPa and K: N² is 0.64e-4 per s² under 300 hPa, with Voyager's profile above (LeBeau and Dowling 1998). */
const SOUNDING = {
  pressure: [2, 3, 4, 6, 8, 10, 20, 30, 50, 100, 200, 300, 403.2, 564, 775.7, 1052.8, 1414.5, 1885.9, 2500.4, 3303, 4354.9, 5740.8, 7579.2],
  temperature: [120.5, 110, 96.5, 77, 68.5, 63.5, 56, 53.25, 51.25, 50, 52.5, 54.5, 60, 66, 72, 78, 84, 90, 96, 102, 108, 114, 120],
};

/**
 * The absolute vorticity is linear in latitude, with a gradient that Qy scales, so the angular momentum is its integral over
 * the area from the equator. Toward the pole the wind is held to 260 m/s, with the corner rounded, and falls to 0.
 */
const WIND = {
  Qy: 1 / 3,
  equator: "-178.9 - 251.1 * Qy + 29.85 * Qy * (3 * Qy - 1)",
  e2: "1 - (24343 / 24764)^2",
  s: "sin(lat * deg)",
  c: "cos(lat * deg)",
  arm: "radius * c / sqrt(1 - e2 * s^2)",
  area: "s + 2 * e2 * s^3 / 3",
  moment: "lat * deg * area + c - 1 + 2 * e2 * (3 * c - c^3 - 2) / 9",
  circulation: "24343e3^2 * (-6.5e-5 * area + 3 * Qy * 1.87e-12 * 24.15e6 * (moment + 24 * deg * area))",
  linear: "(radius * (equator + 1.083e-4 * radius) - circulation) / arm - 1.083e-4 * arm",
  taper: "60 + 3 * Qy * (3.3 * Qy - 0.1)",
  polar: "260 * cos(pi / 2 * max(0, -lat - taper) / (90 - taper))^2",
};

/** Eq. 3.1, in units of a₀ = 5057 km, less its value at the rim so that it ends without a step. */
const SPOT = { core: 4248 / 5057, A2: "-core * tanh(core) / cosh(core)^2", A0: "1 / cosh(core)^2 - A2" };

/** In 1/s. The grid turns with the spot, which over a gas giant's bottom changes nothing but the errors of carrying it round at 350 m/s. */
const FRAME = -1.7e-5;

/** The paper's contour also runs along the equator, nearer to the spot the greater Qy is. */
const drifting = (Qy: number, days: number): Settings => ({ "define.Qy": Qy, "time.duration": `${days}d`, "analysis.track.contour": "" });
const WANDERS = "On a grid 2.7 times coarser than the paper's, the hyperviscosity leaves an unstable band beside the step in vorticity at 50°S, which swings the spot and draws it poleward.";
const FASTER = `${PAPER}: the drift grows with the gradient of vorticity`;

export const greatDarkSpot: BuiltInCase = {
  name: "great-dark-spot",
  summary: "Neptune's Great Dark Spot rides a wind of 400 m/s and drifts toward the equator (Dowling et al. 2006)",
  model: "epic",
  grid: { longitudes: 96, latitudes: 48, lon: [-90, 90], lat: [-90, 0] },
  planet: { radius: 24_764_000, polarRadius: 24_343_000, rotation: 1.083e-4 + FRAME, gravity: 11, gasConstant: 3480, heatCapacity: 9280, bottom: "gas" },
  define: { frame: FRAME, ...WIND, ...SPOT },
  levels: { interfaces: [2.3, 8.2, 28, 96.9, 180.2, 334.9, 622.6, 1157.4, 2151.6, 3999.6, 7435], sigmaLayers: 1, zeta0: 48.9, zeta1: 130.3 },
  sounding: SOUNDING,
  wind: { u: "(lat > -62 ? min(linear, polar) - max(0, 109 - abs(linear - polar))^2 / 436 : polar) - frame * arm" },
  vortices: [
    {
      ...{ lon: 0, lat: -29.7, size: [5_057_000, 5_057_000 / 1.5], amplitude: 35_000, weights: [0, 0, 0, 0, 0.2, 0.6, 1, 1, 0.5, 0] },
      profile: "r < 3 ? (r < core ? A0 + A2 * (r / core)^2 : 1 / cosh(r)^2) - 1 / cosh(3)^2 : 0",
    },
  ],
  dynamics: { order: 6, hyperviscosity: 0.25 },
  analysis: { track: { variable: "pv", layer: 8, extreme: "max", contour: -5.48e-5, lat: [-50, -15] } },
  time: { duration: "14d" },
  output: { interval: "6h", variables: ["pv"], lat: [-50, 0], levels: [1578], slice: { pressure: 1578 } },
  checks: [
    ...checksOf("start", { set: { "grid.longitudes": 48, "grid.latitudes": 24, "time.steps": 20 } }, [["mass", "mass_drift", CONSERVED], ["latitude of the spot", "vortex_lat", between(-30.7, -28.7, "where it was put")]]),
    ...checksOf("Qy = 0, days 6 to 21", { set: drifting(0, 21), other: drifting(0, 6), full: true }, [
      ["drift in degrees a month", "2 * (vortex_lat - other_vortex_lat)", { ...between(0, 3, `${PAPER}: about the observed 1.2`, "published"), cause: WANDERS }],
      ["area of the spot, over that at day 6", "vortex_area / other_vortex_area", over(0.5, `${PAPER}: the spot survives`)],
      ["mass", "mass_drift", CONSERVED],
    ]),
    ...[1, 2].flatMap((thirds) =>
      checksOf(`Qy = ${thirds}/3, day 8`, { set: drifting(thirds / 3, 8), other: drifting((thirds - 1) / 3, 8), full: true }, [["degrees ahead of Qy less 1/3", "vortex_lat - other_vortex_lat", atLeast(0, FASTER)]]),
    ),
  ],
};
