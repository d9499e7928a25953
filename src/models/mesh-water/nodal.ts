import { NodalSlot } from "../../../assembly/mesh/records.js";
import { tabulate } from "../../base/arrays.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { SiteSpace, type SparseKernel, recordOf } from "../../grid/mesh/site-space.js";
import { type Vector, cross, norm, plus } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import { MedianDual, NODAL_COURANT_LIMIT } from "../../numerics/mesh/median-dual.js";
import { CARTESIAN } from "../../numerics/mesh/wind.js";
import { RungeKutta, type Stage, refresh } from "../../numerics/runge-kutta.js";
import type { Task } from "../../runtime/engine.js";
import type { Workspace } from "../../runtime/workspace.js";
import type { Comparison, Core, View } from "./core.js";
import type { NodalScheme } from "./options.js";
import type { Local, Problem } from "./problem.js";

/** RK4 takes decay rates up to this per step. */
const DECAY_LIMIT = 2.78;

/** Pudykiewicz's scheme: the depth and a Cartesian velocity at the nodes. */
export class Nodal implements Core {
  readonly cells: SiteSpace<Mesh>;
  readonly areas: Float64Array;
  readonly pvSites: Mesh;
  readonly pvAreas: Float64Array;
  readonly names: readonly string[] = ["h", "velocity_x", "velocity_y", "velocity_z"];
  readonly stepper: RungeKutta;
  readonly courantLimit: number = NODAL_COURANT_LIMIT;
  private readonly coriolis: Float64Array;
  private readonly fields: { bottom: Field; perSpacing: Field; bernoulli: Field; vorticity: Field; damping: Field[] };
  private readonly tasks: { [Name in "nodalBernoulli" | "nodalFaces" | "advanceNodes" | "nodalWaveRate"]: Task<Name> };
  /** `rates` is what it adds to the Courant number of a second. */
  private readonly hyperviscosity: { laplacian: SparseKernel; root: number; rates: Field } | undefined;
  private readonly record: number;

  constructor(
    workspace: Workspace,
    private readonly problem: Problem,
    scheme: NodalScheme,
  ) {
    const { mesh } = problem;
    const cells = (this.cells = new SiteSpace(workspace, mesh, 160));
    const [dual, edges] = [new MedianDual(mesh), cells.beside(mesh.crossings())];
    [this.areas, this.pvSites, this.pvAreas, this.coriolis] = [dual.areas, mesh, dual.areas, problem.coriolisAt(mesh)];
    this.stepper = new RungeKutta([problem.depth, ...problem.wind(mesh, CARTESIAN)].map((values) => cells.steadyField(values)));
    const up = cells.block(3);
    up.forEach((field, axis) => cells.writeUnchecked(field, tabulate(mesh.cells, (node) => mesh.surface.up(mesh.at(node))[axis])));
    this.fields = { bottom: cells.steadyField(problem.bottom), perSpacing: cells.steadyField(dual.perSpacing()), bernoulli: cells.field(), vorticity: cells.field(), damping: cells.block(3) };
    if (scheme.dampingTime < Infinity) {
      // On hexagons the Laplacian's largest eigenvalue is 6 over the spacing squared, and 1.5 times its diagonal.
      const [matrix, root] = [dual.laplacian(), mesh.meanSpacing ** 2 / 6 / Math.sqrt(scheme.dampingTime)];
      const rates = tabulate(mesh.cells, (node) => ((1.5 * root * matrix.weights[matrix.start[node]]) ** 2 * NODAL_COURANT_LIMIT) / DECAY_LIMIT);
      this.hyperviscosity = { laplacian: cells.kernelOf(matrix), root, rates: cells.steadyField(rates) };
    }
    this.record = recordOf(workspace, NodalSlot.Size, {
      ...dual.tables(cells, edges, scheme),
      [NodalSlot.Component]: up[1].address - up[0].address,
      [NodalSlot.Up]: up[0].address,
      [NodalSlot.Damping]: this.fields.damping[0].address,
      [NodalSlot.Coriolis]: cells.steadyField(this.coriolis).address,
      [NodalSlot.Bernoulli]: this.fields.bernoulli.address,
      [NodalSlot.Vorticity]: this.fields.vorticity.address,
      [NodalSlot.Circulation]: edges.field().address,
      [NodalSlot.FaceBernoulli]: edges.field().address,
    });
    this.tasks = { nodalBernoulli: cells.task("nodalBernoulli", 0.25), nodalFaces: edges.task("nodalFaces", 4), advanceNodes: cells.task("advanceNodes", 3), nodalWaveRate: cells.task("nodalWaveRate", 0.25) };
  }

  stage({ record: stage, input, toNext, toSum }: Stage, dt: number, _lead?: number, viscous: boolean = true): void {
    const { tasks, record, fields: { bernoulli, bottom, damping }, hyperviscosity } = this;
    refresh(input);
    for (let axis = 0; hyperviscosity && axis < 3; axis++) {
      hyperviscosity.laplacian(bernoulli, input[1 + axis], hyperviscosity.root);
      hyperviscosity.laplacian(damping[axis], bernoulli, viscous ? -hyperviscosity.root : 0);
    }
    tasks.nodalBernoulli(bernoulli.address, input[0].address, bottom.address, input[1].address, input[2].address, input[3].address, this.problem.gravity);
    tasks.nodalFaces(record, 1, input[0].address, input[1].address, input[2].address, input[3].address);
    tasks.advanceNodes(record, stage, 1, toNext * dt, toSum * dt);
  }

  waveRates(): Field {
    const { stepper: { state }, fields: { bernoulli: rates, perSpacing }, hyperviscosity } = this;
    this.tasks.nodalWaveRate(rates.address, state[0].address, perSpacing.address, state[1].address, state[2].address, state[3].address, this.problem.gravity);
    if (hyperviscosity) this.cells.combine(rates, 1, rates, 1, hyperviscosity.rates);
    return rates;
  }

  view(): View {
    this.stepper.tendency((stage) => this.stage(stage, 1));
    const [vorticity, h, ...wind] = [this.fields.vorticity, ...this.stepper.state].map((field) => new Float64Array(this.cells.read(field)));
    const pv = h.map((depth, node) => (vorticity[node] + this.coriolis[node]) / depth);
    // k × u is at right angles to u at every node.
    return { h, wind, kineticEnergy: h.map((_, node) => (wind[0][node] ** 2 + wind[1][node] ** 2 + wind[2][node] ** 2) / 2), vorticity, cellPv: pv, pv, pvDepth: h, coriolisWork: 0 };
  }

  compare(exact: (point: Vector) => Local): Record<string, Comparison> {
    const { problem: { mesh }, areas } = this;
    const { vorticity, wind } = this.view();
    const [rise, ...acceleration] = this.stepper.tendency((stage) => this.stage(stage, 1, 0, false));
    const truth = Array.from({ length: mesh.cells }, (_, node) => exact(mesh.at(node)));
    const vectorOf = (parts: readonly Float64Array[], node: number): Vector => [parts[0][node], parts[1][node], parts[2][node]];
    /** The acceleration, less the true gradient and the Coriolis term of a vorticity. */
    const residual = (node: number, spin: number): number =>
      norm(plus(plus(vectorOf(acceleration, node), truth[node].gradient), cross(mesh.surface.up(mesh.at(node)), vectorOf(wind, node)), spin + this.coriolis[node]));
    return {
      divergence: { units: "m s-1", sites: mesh, areas, error: (node) => rise[node] + truth[node].divergence },
      vorticity: { units: "s-1", sites: mesh, areas, error: (node) => vorticity[node] - truth[node].vorticity },
      gradient: { units: "m s-2", sites: mesh, areas, error: (node) => residual(node, vorticity[node]) },
      acceleration: { units: "m s-2", sites: mesh, areas, error: (node) => residual(node, truth[node].vorticity) },
    };
  }
}
