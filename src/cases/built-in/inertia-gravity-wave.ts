import { atan } from "../../base/math.js";
import { type BuiltInCase, checksOf, exact, solenoidal, within } from "./checks.js";

const LINEAR = "linear Boussinesq theory";
const COMPRESSIBLE = "Giraldo and Restelli 2008, quoted at second hand";
const boussinesq = { "physics.equations": "boussinesq" };
const largeScale = { ...boussinesq, "grid.x": [0, 6e6], "grid.nz": 21, "define.width": 1e5, "define.start": 2e6, "physics.coriolis": 1e-4, "time.duration": 60_000, "time.step": 200, "output.interval": 6000 };
const TRAPEZOIDAL = "the trapezoidal rule";
const inertial = { ...largeScale, initial: { u: 1 }, "time.steps": 6, diagnostics: { east: { take: "max", of: "u - 20" }, north: { take: "max", of: "v" } } };
const blended = { model: "blended", "physics.equations": "compressible" };
const TRIAL = "a separate program of the same scheme";

export const inertiaGravityWave: BuiltInCase = {
  name: "inertia-gravity-wave",
  summary: "A weak warm anomaly that radiates gravity waves along a channel (Skamarock and Klemp 1994)",
  model: "all-scale",
  grid: { nx: 600, nz: 21, x: [0, 300_000], z: [0, 10_000] },
  define: { width: 5000, start: 100_000 },
  ambient: { buoyancyFrequency: 0.01, u: 20 },
  initial: { theta: "0.01 * sin(pi * z / 10000) / (1 + ((x - start) / width)^2)" },
  physics: { equations: "compressible" },
  time: { duration: 3000, step: 6 },
  output: { interval: 150, variables: ["theta_prime", "theta", "u", "w"] },
  checks: [
    ...checksOf("Boussinesq", { set: boussinesq }, [
      ["greatest theta", "theta_prime_max", within(0.03, 2.731e-3, "exact", LINEAR)],
      ["least theta", "theta_prime_min", within(0.03, -1.446e-3, "exact", LINEAR)],
      ["greatest w", "w_max", within(0.03, 2.71e-3, "exact", LINEAR)],
      ["least w", "w_min", within(0.03, -2.54e-3, "exact", LINEAR)],
      solenoidal(1e-7),
    ]),
    ...checksOf("with rotation and steps of 2 / N", { set: largeScale }, [
      ["greatest theta", "theta_prime_max", within(0.05, 3.13e-3, "exact", LINEAR)],
      // Centred differences disperse the outer waves: this is 17 % off with nodes 10 km apart, and 9 % at 5 km.
      ["least theta", "theta_prime_min", within(0.2, -2.387e-3, "exact", LINEAR)],
    ]),
    ...checksOf("with rotation, at 2.5 km", { set: { ...largeScale, "grid.nx": 2400, "time.step": 60 }, full: true }, [["least theta", "theta_prime_min", within(0.05, -2.387e-3, "exact", LINEAR)]]),
    ...Object.entries({ "": inertial, "blended model, ": { ...inertial, ...blended, "grid.nx": 8 } }).flatMap(([model, set]) =>
      checksOf(`${model}uniform wind under rotation`, { set, other: { "time.steps": 1 } }, [
        ["change of amplitude", "hypot(east, north) / hypot(other_east, other_north) - 1", exact(0, 1e-12, TRAPEZOIDAL)],
        ["turn in five steps", "atan2(north, east) - atan2(other_north, other_east)", exact(-10 * atan(0.01), 1e-12, TRAPEZOIDAL)],
      ]),
    ),
    ...[["compressible", 6], ["acoustic", 0.6]].flatMap(([equations, step]) =>
      checksOf(String(equations), { set: { "physics.equations": equations, "time.step": step }, full: equations === "acoustic" }, [
        ["greatest theta", "theta_prime_max", within(0.03, 2.79e-3, "published", COMPRESSIBLE)],
        ["least theta", "theta_prime_min", within(0.03, -1.52e-3, "published", COMPRESSIBLE)],
      ]),
    ),
    ...checksOf("blended model at 1 km", { set: { ...blended, "grid.nx": 300, "grid.nz": 10, "time.step": 20, "output.interval": 3000 } }, [
      ["greatest theta", "theta_prime_max", within(0.1, 2.83e-3, "cross-check", TRIAL)],
      ["least theta", "theta_prime_min", within(0.1, -1.46e-3, "cross-check", TRIAL)],
    ]),
    ...checksOf("blended model", { set: blended, full: true }, [
      ["greatest theta", "theta_prime_max", within(0.03, 2.79e-3, "published", COMPRESSIBLE)],
      ["least theta", "theta_prime_min", within(0.03, -1.52e-3, "published", COMPRESSIBLE)],
    ]),
    ...[false, true].flatMap((hydrostatic) =>
      checksOf(`blended model, ${hydrostatic ? "hydrostatic, " : ""}with rotation and steps of 2 / N`, { set: { ...largeScale, ...blended, "physics.hydrostatic": hydrostatic }, full: true }, [
        ["greatest theta", "theta_prime_max", within(0.05, 3.13e-3, "exact", LINEAR)],
        ["least theta", "theta_prime_min", within(0.2, -2.387e-3, "exact", LINEAR)],
      ]),
    ),
  ],
};
