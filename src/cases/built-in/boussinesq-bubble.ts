import { type BuiltInCase, PAPER, checksOf, invariant, solenoidal, within } from "./checks.js";

const sums = { diagnostics: { speed: { take: "max", of: "hypot(u, w)" }, heat: { take: "sum", of: "theta_prime" }, variance: { take: "sum", of: "theta_prime^2" } } };

/** The step, the greatest speed, the change of variance in per cent, and the share within which they are to agree. */
const REFERENCE = [[100, 0.9000783, -2.907663, 0.01], [200, 1.841607, -4.570273, 0.01], [400, 3.847718, -10.42106, 0.02], [600, 4.236212, -23.31209, 0.05], [800, 5.138587, -35.54543, 0.05]];

export const boussinesqBubble: BuiltInCase = {
  name: "boussinesq-bubble",
  summary: `A warm bubble that rises and rolls up in neutral air (${PAPER})`,
  model: "all-scale",
  grid: { nx: 200, nz: 200, x: [0, 2000], z: [0, 2000], vertical: "periodic" },
  initial: { theta: { state: "ball", centre: [1000, 260], radius: 250, height: 0.5 } },
  physics: { equations: "boussinesq" },
  time: { duration: 600, step: 0.75 },
  output: { interval: 30, variables: ["theta_prime", "theta", "u", "w"] },
  // The interface is unstable, so late steps magnify the residual that the reference's solver left.
  checks: REFERENCE.flatMap(([steps, speed, variance, share]) =>
    checksOf(`step ${steps}`, { set: { ...sums, "time.steps": steps }, full: steps > 200 }, [
      ["greatest speed", "speed", within(share, speed, "cross-check", "libmpdata++ reference data")],
      ["change of variance", "100 * (variance / 490.25 - 1)", within(share, variance, "cross-check", "libmpdata++ reference data")],
      ["change of heat", "heat / 980.5 - 1", invariant("conservation")],
      solenoidal(1e-7),
    ]),
  ),
};
