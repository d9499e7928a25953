import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, checksOf, exact, invariant, within } from "./checks.js";

const RADIUS = 6_371_220;

const PRECONDITIONERS: readonly (readonly [string, Settings])[] = [
  ["implicit-z, 2 sweeps", { "solver.preconditioner": "implicit-z", "solver.sweeps": 2 }],
  ["implicit-z, 3 sweeps", { "solver.preconditioner": "implicit-z" }],
  ["line-jacobi", { "solver.preconditioner": "line-jacobi" }],
  ["adi-xz", { "solver.preconditioner": "adi-xz" }],
  ["adi-xyz", { "solver.preconditioner": "adi-xyz" }],
];

/** Longitudes, the sound's reach in a step in metres (0 for a Poisson problem), and the iterations of each preconditioner. */
const RUNS = [[32, 0, [236, 209, 80, 37, 56]], [32, 340 * 1200, [25, 21, 18, 26, 54]], [64, 340 * 600, [44, 36, 33, 20, 36]]] as const;

const ROUGH = { manufactured: "sin(7 * x^2)", density: "2 + sin(5 * x)", helmholtz: "0.3 + 0.2 * cos(3 * x)" };

/** On a line the default preconditioner is one tridiagonal solve, so it must leave nothing to iterate on. */
const lineSolves: Check[] = [["compact", "wall"], ["compact", "periodic"], ["collocated", "rigid"], ["collocated", "periodic"]].flatMap(([stencil, boundary]) =>
  [3, 4, 5, 8, 47, 48, 128].flatMap((cells) =>
    checksOf(`line of ${cells}, ${stencil}, ${boundary}`, { set: { grid: { shape: [cells], boundary }, define: {}, problem: { ...ROUGH, stencil }, solver: { maxIterations: 1 } } }, [
      ["error after one iteration", "phi_max_error", exact(0, 1e-12, "a manufactured solution")],
    ]),
  ),
);

const withoutRestarts: Check[] = checksOf(
  "12 unknowns, no restart",
  { set: { grid: { shape: [4, 3], boundary: "rigid" }, define: {}, problem: { ...ROUGH, manufactured: "sin(7 * x^2 + y^2)", crossCoefficients: { xy: 0.5 } }, solver: { preconditioner: "none", restart: 12, tolerance: 1e-12 } } },
  [["iterations beyond 12", "max(0, iterations - 12)", invariant("GCR ends within as many iterations as there are unknowns", 0, 0)]],
);

export const thinShellPoisson: BuiltInCase = {
  name: "thin-shell-poisson",
  summary: "A pressure problem in a spherical shell 23 km deep, which compares preconditioners (Piotrowski et al. 2016)",
  model: "elliptic",
  grid: { shape: [64, 32, 12], bounds: [[0, 2 * Math.PI * RADIUS], [(-Math.PI * RADIUS) / 2, (Math.PI * RADIUS) / 2], [0, 23_000]], boundary: ["periodic", "wall", "wall"] },
  define: { lon: `x / ${RADIUS}`, lat: `y / ${RADIUS}`, angle: "acos(sin(lat) * sin(0.7) + cos(lat) * cos(0.7) * cos(lon - 1))" },
  problem: { manufactured: "exp(-(angle / 0.3)^2) * (1 + 0.01 * cos(pi * z / 23000))", coefficients: ["1 / cos(lat)^2", 1, 1], density: "cos(lat) * exp(-z / 8000)" },
  solver: { preconditioner: "adi-xz" },
  time: { steps: 1, step: 1 },
  checks: RUNS.flatMap(([columns, reach, counts]) =>
    PRECONDITIONERS.flatMap(([name, solver], k) =>
      checksOf(`${columns} longitudes, ${reach ? "Helmholtz" : "Poisson"}, ${name}`, { set: { ...solver, "grid.shape": [columns, columns / 2, 12], "problem.helmholtz": reach && 1 / reach ** 2 } }, [
        ["iterations", "iterations", within(0.2, counts[k], "cross-check", "a separate implementation")],
        ["residual", "residual_max", invariant("the solver's tolerance", 0, 1e-8)],
      ]),
    ),
  ).concat(lineSolves, withoutRestarts),
};
