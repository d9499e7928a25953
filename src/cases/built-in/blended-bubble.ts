import { type BuiltInCase, CONSERVED, atLeast, atMost, checksOf, invariant, within } from "./checks.js";

const TABLE = "Chew et al. 2021, table 1";
const PYBELLA = "pyBELLA of March 2021, with its buoyancy set at the start";
const LATE_BUOYANCY = "The authors' program starts with χ′ = 0, so its first step has half the buoyancy and excites a third of the sound. With χ′ set, it gives this model's increments to 1 %.";

const advective = { "analysis.reference": true, "output.interval": 1000, diagnostics: { top: { take: "max", of: "z * (theta_prime > 0.25)" } } };
const acoustic = { "analysis.reference": true, "time.step": 1.9, "time.duration": 999.4, "output.interval": 999.4 };
const compressible = { "blending.start": false };
const soundproof = { "physics.alpha": 0, "output.interval": 1000 };
/** Each probe's E without blending and with it. */
const PUBLISHED = { advective: { aside: [109.7538, 3.9642], above: [2.8241, 0.1012] }, acoustic: { aside: [413.1885, 1.4804], above: [10.1836, 0.0293] } };

function tableChecks(steps: keyof typeof PUBLISHED, set: Record<string, unknown>, leastRatio: number, cause?: string): BuiltInCase["checks"] {
  return Object.entries(PUBLISHED[steps]).flatMap(([probe, [without, blended]]) => [
    ...checksOf(`${steps} steps, ${probe}`, { set, full: steps === "acoustic" }, [["E with blending", `${probe}_error`, { ...atMost(blended, TABLE), tolerance: 0.2 * blended }]]),
    ...checksOf(`${steps} steps, ${probe}`, { set: { ...set, ...compressible }, full: true }, [["E without blending", `${probe}_error`, within(0.2, without, "published", TABLE, cause)]]),
    ...checksOf(`${steps} steps, ${probe}`, { set, other: compressible, full: true }, [["the ratio of those", `other_${probe}_error / ${probe}_error`, atLeast(leastRatio, TABLE)]]),
  ]);
}

export const blendedBubble: BuiltInCase = {
  name: "blended-bubble",
  summary: "A warm bubble that rises in compressible air, which one soundproof step has rid of sound (Chew et al. 2021)",
  model: "blended",
  grid: { nx: 160, nz: 80, x: [-10_000, 10_000], z: [0, 10_000] },
  define: { amplitude: 2 },
  initial: { theta: "amplitude * cos(pi / 2 * min(1, hypot(x, z - 2000) / 2000))^2" },
  physics: { gravity: 10, gasConstant: 287.4 },
  blending: { start: true },
  probes: { aside: [-7500, 5000], above: [0, 5000] },
  time: { duration: 1000, courant: 0.5 },
  output: { interval: 100, variables: ["theta_prime", "p_prime", "u", "w"] },
  checks: [
    ...checksOf("at 1000 s", { set: advective }, [
      ["greatest theta", "theta_prime_max", within(0.01, 1.5677, "cross-check", PYBELLA)],
      ["top of the contour of 0.25 K", "top", { kind: "cross-check", source: "a separate program of the same scheme", expected: 8060, tolerance: 150 }],
      ["symmetry", "u_max + u_min", invariant("mirror symmetry", 0, 1e-8)],
      ["mass", "rho_drift", { ...CONSERVED, tolerance: 1e-13 }],
      ["P", "rho_theta_drift", { ...CONSERVED, tolerance: 1e-13 }],
    ]),
    ...tableChecks("advective", advective, 25, LATE_BUOYANCY),
    ...tableChecks("acoustic", acoustic, 250),
    ...checksOf("without blending", { set: { ...advective, ...compressible }, full: true }, [
      ["rms increment aside", "aside_increment_rms", within(0.02, 3.605, "cross-check", PYBELLA)],
      ["rms increment above", "above_increment_rms", within(0.02, 5.421, "cross-check", PYBELLA)],
    ]),
    ...checksOf("pseudo-incompressible", { set: soundproof, full: true }, [["change of P", "compression_max", invariant("the solver's tolerance", 0, 2e-10)]]),
    ...Object.entries({ compressible, "pseudo-incompressible": soundproof, "iterated flux": { "flux.method": "iterated" } }).flatMap(([name, other]) =>
      checksOf(`${name} against blended`, { set: advective, other, full: true }, [["greatest theta", "other_theta_prime_max - theta_prime_max", invariant("a flow of low Mach number", 0, 0.005)]]),
    ),
  ],
};
