import { type BuiltInCase, PAPER, checksOf, invariant, published, reference } from "./checks.js";

const energy = { "diagnostics.energy_error": { take: "rms", of: "tracer^2 + partner^2 - pulse^2" } };

export const translatingOscillator: BuiltInCase = {
  name: "translating-oscillator",
  summary: `Two fields that turn into each other while they are carried, which tests the source terms (${PAPER})`,
  model: "transport",
  grid: { shape: [1000], bounds: [[-0.5, 999.5]] },
  define: {
    speed: 0.5,
    omega: "2 * pi / 400",
    place: "mod(x - speed * t, 1000)",
    pulse: "place > 50 and place < 150 ? (1 + cos(2 * pi * place / 100)) / 2 : 0",
  },
  flow: { u: "speed" },
  fields: {
    tracer: { initial: "pulse", source: "omega * partner", exact: "pulse * cos(omega * t)" },
    partner: { initial: 0, source: "-omega * tracer", exact: "-pulse * sin(omega * t)" },
  },
  scheme: { divergentFlow: false },
  time: { duration: 1400, step: 1 },
  output: { interval: 50 },
  checks: [
    ...checksOf("moving", { set: energy }, [
      ["rms error of the energy", "energy_error / time", reference("1.16533574e-7")],
      ["rms error of the energy as published", "energy_error / time", published("1e-7")],
      ["minimum of the first field", "tracer_min", reference("-0.99825403")],
      ["minimum of the second field", "partner_min", reference("-0.00045137")],
    ]),
    ...checksOf("at rest", { set: { ...energy, "define.speed": 0 } }, [
      ["rms error of the energy", "energy_error / time", invariant(`the trapezoidal rule keeps it to round-off, 1e-18 in ${PAPER}`, 0, 1e-16)],
    ]),
  ],
};
