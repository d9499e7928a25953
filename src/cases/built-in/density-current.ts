import { type BuiltInCase, checksOf, invariant, solenoidal, within } from "./checks.js";

const STRAKA = "Straka et al. 1993 at 25 m, quoted at second hand";
const front = { "diagnostics.front": { take: "max", of: "x * (z == 0 and theta_prime < -1)" } };

export const densityCurrent: BuiltInCase = {
  name: "density-current",
  summary: "A cold bubble that falls and spreads along the ground in rolls (Straka et al. 1993)",
  model: "all-scale",
  grid: { nx: 257, nz: 65, x: [0, 25_600], z: [0, 6400], sides: "wall" },
  define: { r: "hypot(x / 4000, (z - 3000) / 2000)", exner: "1 - 9.81 * z / (1004.5 * 300)" },
  initial: { theta: "r < 1 ? -7.5 * (1 + cos(pi * r)) / exner : 0" },
  physics: { viscosity: 75 },
  time: { duration: 900, step: 1 },
  output: { interval: 60, variables: ["theta_prime", "theta", "u", "w"] },
  checks: ["anelastic", "pseudo-incompressible", "compressible"].flatMap((equations) =>
    checksOf(equations, { set: { ...front, "physics.equations": equations }, full: equations === "pseudo-incompressible" }, [
      ["front", "front", within(0.04, 15_537, "published", STRAKA)],
      ["least theta", "theta_prime_min", within(0.7 / 9.77, -9.77, "published", STRAKA, "At 100 m the cold core is under-resolved; the check at 50 m shows it converge.")],
      ["greatest u", "u_max", within(0.1, 36.46, "published", STRAKA)],
      ["least u", "u_min", within(0.1, -15.19, "published", STRAKA)],
      ["greatest w", "w_max", within(0.1, 12.93, "published", STRAKA)],
      ["least w", "w_min", within(0.1, -15.95, "published", STRAKA)],
      ["greatest theta", "theta_prime_max", invariant("no air is warmed", 0, 0.05)],
      equations === "compressible" ? ["mass", "rho_drift", invariant("conservation")] : solenoidal(1e-7),
    ]),
  ).concat(
    checksOf("compressible at 50 m", { set: { ...front, "physics.equations": "compressible", "grid.nx": 513, "grid.nz": 129, "time.step": 0.5 }, full: true }, [
      ["front", "front", within(0.04, 15_537, "published", STRAKA)],
      ["least theta", "theta_prime_min", within(0.7 / 9.77, -9.77, "published", STRAKA)],
    ]),
  ),
};
