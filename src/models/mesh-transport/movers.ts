// The two methods that carry tracers on a mesh.
import { NodalSlot } from "../../../assembly/mesh/records.js";
import { tabulate } from "../../base/arrays.js";
import { extremesOver } from "../../grid/across.js";
import { meshPartFor } from "../../grid/mesh/mesh-part.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { SiteSpace, recordOf } from "../../grid/mesh/site-space.js";
import type { Field } from "../../grid/space.js";
import type { Definitions } from "../../numerics/formula/scope.js";
import { MeshAdvection } from "../../numerics/mesh/advection.js";
import { MedianDual, NODAL_COURANT_LIMIT, type NodalOptions } from "../../numerics/mesh/median-dual.js";
import { type LeastSquaresScheme, describeLeastSquares } from "../../numerics/mesh/scheme.js";
import { CARTESIAN, type MeshWind, WindFields, WindPlan, normalComponent } from "../../numerics/mesh/wind.js";
import { RungeKutta, STAGE_RINGS, refresh } from "../../numerics/runge-kutta.js";
import type { Workspace } from "../../runtime/workspace.js";

export interface Mover {
  readonly cells: SiteSpace<Mesh>;
  readonly areas: Float64Array;
  readonly tracers: readonly Field[];
  /** The air's, if it changes. */
  readonly density?: Field;
  readonly courantLimit: number;
  readonly description: string;
  /** Of the prepared step, in each cell. */
  readonly courants: Field;
  prepare(time: number, dt: number): number;
  step(time: number, dt: number): void;
  topSpeed(time: number): number;
}

export interface Load {
  readonly tracers: number;
  readonly flow: MeshWind;
  readonly define: Definitions | undefined;
}

/** The wind, and the Courant number of a step in it, which is kept while neither changes. */
function flowOf(wind: WindFields, components: readonly Field[], courantOf: (dt: number) => number): Pick<Mover, "prepare" | "topSpeed"> {
  let [prepared, courant] = [NaN, NaN];
  return {
    prepare(time, dt): number {
      if (wind.steady && dt === prepared) return courant;
      wind.evaluate(time + dt / 2);
      return (courant = courantOf((prepared = dt)));
    },
    topSpeed(time): number {
      wind.evaluate(time);
      const parts = components.map((field) => field.space.read(field));
      return Math.sqrt(extremesOver(components[0].space.grid, tabulate(parts[0].length, (site) => parts.reduce((squares, part) => squares + part[site] ** 2, 0)))[1]);
    },
  };
}

export function sweptAreaMover(workspace: Workspace, whole: Mesh, scheme: LeastSquaresScheme, { tracers: count, flow, define }: Load): Mover & { advection: MeshAdvection } {
  const advection = new MeshAdvection(workspace, whole, scheme, flow.streamFunction === undefined, count);
  const { cells, cells: { grid: mesh }, edges, normal, tangential, courants } = advection;
  const plan = new WindPlan(mesh, edges.grid, [normalComponent(mesh), { direction: (edge) => mesh.tangent(edge, edges.grid) }], "flow", flow, define);
  const tracers = Array.from({ length: count }, () => cells.field());
  const density = flow.streamFunction === undefined ? cells.steadyField(new Float64Array(mesh.cells).fill(1)) : undefined;
  return {
    advection, cells, areas: mesh.areas(), tracers, density, courants, courantLimit: scheme.courantLimit, description: describeLeastSquares(scheme),
    ...flowOf(new WindFields(plan, edges, [normal, tangential]), [normal, tangential], (dt) => advection.prepare(dt)),
    step(): void {
      if (density) advection.carryDensity(density, true);
      for (let index = 0; index < count; index++) advection.carry(tracers[index]);
    },
  };
}

export function nodalMover(workspace: Workspace, whole: Mesh, options: NodalOptions, { tracers: count, flow, define }: Load): Mover {
  const mesh = meshPartFor(whole, workspace.engine.ranks, STAGE_RINGS);
  const cells = new SiteSpace(workspace, mesh, 130 + 3 * count);
  const [dual, edges] = [new MedianDual(mesh), cells.beside(mesh.crossings())];
  const record = recordOf(workspace, NodalSlot.Size, dual.tables(cells, edges, options));
  const [x, y, z, courants, perSpacing] = [cells.field(), cells.field(), cells.field(), cells.field(), cells.steadyField(dual.perSpacing())];
  const wind = new WindFields(new WindPlan(mesh, mesh, CARTESIAN, "flow", flow, define), cells, [x, y, z]);
  const tracers = Array.from({ length: count }, () => cells.field());
  const steppers = tracers.map((tracer) => new RungeKutta([tracer]));
  const [faces, nodes, rates] = [edges.task("nodalFaces", 4), cells.task("advanceNodes"), cells.task("nodalWaveRate")];
  return {
    cells, areas: dual.areas, tracers, courants, courantLimit: NODAL_COURANT_LIMIT, description: "nodal finite volumes, RK4",
    ...flowOf(wind, [x, y, z], (dt) => {
      rates(courants.address, perSpacing.address, perSpacing.address, x.address, y.address, z.address, 0);
      cells.scale(courants, dt, courants);
      return cells.largest(courants);
    }),
    step(time, dt): void {
      const { stages } = steppers[0];
      for (let stage = 0; stage < stages.length; stage++) {
        if (stage === 0 || stages[stage].time !== stages[stage - 1].time) wind.evaluate(time + stages[stage].time * dt);
        for (let index = 0; index < count; index++) {
          const own = steppers[index].stages[stage];
          refresh(own.input);
          faces(record, 0, own.input[0].address, x.address, y.address, z.address);
          nodes(record, own.record, 0, own.toNext * dt, own.toSum * dt);
        }
      }
    },
  };
}
