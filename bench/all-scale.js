// The elliptic kernels and the all-scale model.
import { allScale, boxGrid, createRuntime, runCase, simulation } from "foehn";
import { compileC, internals, median, outside, race, timed } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const OWNERS = ["grid/space", "numerics/elliptic/collocated", "numerics/elliptic/tridiagonal", "runtime/runtime", "runtime/workspace"];

export async function elliptic() {
  const { Space, CollocatedOperator, Tridiagonal, Workspace, createRuntime: create, engineOf } = await internals(OWNERS);
  const [c, lapack] = [compileC("elliptic"), compileC("elliptic", "-DLAPACK", "-llapack")];
  const rows = [];
  for (const n of [32, 64]) {
    const grid = boxGrid({ x: [0, 1], y: [0, 1], z: [0, 1], nx: n, ny: n, nz: n });
    const rough = (base) => new Float64Array(grid.cells).map((_, flat) => base + (0.1 * (flat % 7)) / 7);
    const engine = engineOf(await create());
    Workspace.build(engine, (workspace) => {
      const space = new Space(workspace, grid, () => 0);
      const [phi, out, lines, operator] = [space.field(), space.field(), new Tridiagonal(space, 0, 1), new CollocatedOperator(space, space.faceField(), true, true)];
      const { matrix, weights: { lower, upper, b } } = operator;
      for (const field of [phi, ...matrix.flat(), ...lower, ...upper, b]) space.writeUnchecked(field, rough(1));
      lines.factor(rough(0.9), rough(2.5), rough(0.9));
      const repeated = (action) => timed({ advance: (times) => Array.from({ length: times }, action) }, { grid });
      for (const [name, ours, command, mode] of [
        ["Thomas solves against LAPACK", () => lines.solve(out, 1, phi), lapack, "thomas"],
        ["Helmholtz operator against C", () => operator.apply(out, phi), c, "operator"],
      ]) {
        const { rates, ratio } = race({ ours: repeated(ours), other: command && outside(command, { shape: grid.shape, grid }, mode) });
        rows.push([`${name}, ${n}³`, figure(rates.ours), figure(rates.other), figure(ratio("ours", "other"))]);
      }
    });
  }
  printTable(["M cells/s", "foehn", "Other", "Ratio"], rows);
}

/** Stratified, sheared flow over a hill, at the same Courant number on any grid. */
async function hill([nx, nz], options) {
  const runtime = await createRuntime(options);
  const grid = boxGrid({ x: [-6e3, 6e3], y: [-6e3, 6e3], z: [0, 6e3], nx, ny: nx, nz });
  const model = allScale(runtime, grid, { terrain: "300 * exp(-(x^2 + y^2) / 2e6)", ambient: { buoyancyFrequency: 0.01, u: "8 + z / 1000" }, absorber: { top: 2e3, rate: 0.02 } });
  return { ...timed(simulation(model, { steps: 1e9, step: 300 / nx }), { grid }), bytes: runtime.bytesInUse, dispose: () => runtime.dispose() };
}

export async function allScaleStep(peer) {
  const [small, large] = [[64, 33], [144, 65]];
  const contenders = { ts: await hill(small, { backend: "ts" }), small: await hill(small), threads: await hill(small, { threads: 2 }), large: await hill(large) };
  const { rates, ratio } = race(contenders);
  const turns = [];
  for (let turn = 0; turn < 3; turn++) turns.push([(await runCase("boussinesq-bubble")).wallSeconds, peer ? outside(peer, { shape: [200, 200], grid: {} }, "bubble").run(800) : NaN]);
  const [ours, theirs] = [0, 1].map((column) => median(turns.map((turn) => turn[column])));
  printTable(["All-scale", "Figure"], [
    ["`boussinesq-bubble`, 800 steps", `${figure(ours)} s against the peer's ${figure(theirs)} s: ${figure(theirs / ours)} times as fast`],
    ["a step over a hill, 64 x 64 x 33", `${figure(rates.small)} M cell-steps/s`],
    ["that against the JavaScript build", figure(ratio("small", "ts"))],
    ["two threads against one", figure(ratio("threads", "small"))],
    ["time per cell at 144 x 144 x 65, ten times the cells", figure(ratio("small", "large"))],
    ["bytes a cell at those two sizes", ["small", "large"].map((name) => figure(contenders[name].bytes / contenders[name].cells)).join(" and ")],
  ]);
}
