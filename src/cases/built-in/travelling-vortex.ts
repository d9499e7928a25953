import { type BuiltInCase, CONSERVED, type Claim, atLeast, checksOf, exact, invariant, within } from "./checks.js";

const PAPER = "Chew et al. 2021";
const TRIAL = "a separate program of the same scheme";

function binomial(n: number, k: number): number {
  return k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k;
}

/**
 * The integral of s¹¹ (1 - s)^`power` (1 + s)^`extra` from s to 1, as a formula. Each term of the last factor gives an
 * incomplete beta function, whose series is positive. The expanded polynomial would cancel to noise.
 */
function integralFormula(power: number, extra: number): string {
  const coefficients = Array.from({ length: 12 + extra }, (_, j) => {
    const terms = Array.from({ length: extra + 1 }, (_, m) => (j <= 11 + m ? binomial(extra, m) / ((12 + m + power) * binomial(11 + m + power, power)) : 0));
    return binomial(power + j, j) * terms.reduce((sum, term) => sum + term);
  });
  return `(1 - s)^${power + 1} * (${coefficients.map(String).reduceRight((rest, coefficient) => `${coefficient} + s * (${rest})`)})`;
}

const cells = (count: number): Record<string, number> => ({ "grid.nx": count, "grid.nz": count, "output.interval": 100 });
const start = { "time.steps": 0 };
const unbalanced = { "define.balanced": 0, "analysis.reference": true, "output.interval": 100 };
const blendedStart = { ...unbalanced, "blending.start": true };
const trial = (expected: number): Claim => within(0.15, expected, "cross-check", TRIAL);

export const travellingVortex: BuiltInCase = {
  name: "travelling-vortex",
  summary: "A balanced vortex that a fast wind carries once across a periodic plane (Chew et al. 2021)",
  model: "blended",
  grid: { nx: 64, nz: 64, x: [-5000, 5000], z: [-5000, 5000], vertical: "periodic" },
  define: {
    xc: 0,
    zc: 0,
    balanced: 1,
    s: "min(1, hypot(x - xc, z - zc) / 4000)",
    spin: "102400 / 4000 * s^5 * (1 - s)^6",
    density: "0.5 + 0.5 * (1 - s^2)^6",
    drop: `balanced * 102400^2 / (600 * 287.4) * (${integralFormula(12, 0)} + ${integralFormula(18, 6)})`,
  },
  ambient: { theta: 600, u: 100 },
  initial: { theta: "300 * (1 - drop)^(1 / 1.4) / density - 600", u: "-spin * (z - zc)", w: "100 + spin * (x - xc)", pressure: "-100000 * drop", project: true },
  physics: { gravity: 0, gasConstant: 287.4 },
  probes: { centre: [0, 0] },
  time: { duration: 100, courant: 0.45 },
  output: { interval: 25, variables: ["p_prime", "theta", "rho", "rho_u", "rho_w"] },
  checks: [
    ...checksOf("at the start", { set: start }, [["pressure in the centre", "centre_pressure", exact(-231.5909, 5e-5, "Gauss quadrature of the balance")]]),
    ...checksOf("one lap on 32 x 32", { set: cells(32), reference: start }, [
      ["error of the density", "rho_l2_difference", trial(1.28e-2)],
      ["error of the momentum", "rho_u_l2_difference", trial(2.18e-2)],
    ]),
    ...checksOf("one lap on 64 x 64", { set: cells(64), reference: start }, [
      ["error of the density", "rho_l2_difference", trial(3.23e-3)],
      ["error of the momentum", "rho_u_l2_difference", trial(6.4e-3)],
      ["mass", "rho_drift", { ...CONSERVED, tolerance: 1e-13 }],
      ["P", "rho_theta_drift", { ...CONSERVED, tolerance: 1e-13 }],
    ]),
    ...checksOf("from 64 x 64 to 128 x 128", { set: cells(128), other: cells(64), reference: start, full: true }, [
      ["order of the density", "log(other_rho_l2_difference / rho_l2_difference) / log(2)", { ...invariant("a scheme of second order", 1.8, 0), bound: "lower" }],
      ["order of the momentum", "log(other_rho_u_l2_difference / rho_u_l2_difference) / log(2)", { ...invariant("a scheme of second order", 1.8, 0), bound: "lower" }],
    ]),
    ...checksOf("unbalanced start, blended", { set: blendedStart }, [["E with the half step's pressure", "centre_error", within(0.1, 0.0283, "published", PAPER)]]),
    ...checksOf("unbalanced start, blended", { set: { ...blendedStart, "blending.pressure": "full" }, other: { "blending.pressure": "half" }, full: true }, [
      ["E with the full step's pressure", "centre_error", within(0.15, 0.0394, "published", PAPER)],
      ["that over E with the half step's", "centre_error / other_centre_error", atLeast(1, PAPER)],
    ]),
    ...checksOf("unbalanced start, compressible", { set: unbalanced, full: true }, [["E", "centre_error", atLeast(1, `${PAPER}, figure 5`)]]),
  ],
};
