import { HALO } from "../../../assembly/records.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys } from "../../base/validate.js";
import type { FaceField, Field, HaloFiller } from "../../grid/space.js";
import type { Scope } from "../../numerics/formula/scope.js";
import type { Advection } from "../../numerics/mpdata/advection.js";
import type { Task } from "../../runtime/engine.js";
import { type NodeInput, formulaAt, velocityAt } from "./inputs.js";
import { type Lattice, startOf } from "./lattice.js";
import type { Nodes } from "./nodes.js";
import type { AdaptiveTransportOptions } from "./options.js";

const COMPONENTS = ["u", "v"] as const;

function checkFlow(flow: NonNullable<AdaptiveTransportOptions["flow"]>, axes: number): void {
  checkKeys("flow", flow, [...COMPONENTS, "streamFunction"]);
  if (axes === 1 && flow.v !== undefined) throw invalidOption("flow.v", "flow.v has no axis on a grid of x.");
  if (flow.streamFunction !== undefined && (axes !== 2 || typeof flow.streamFunction !== "string" || (flow.u ?? flow.v) !== undefined)) {
    throw invalidOption("flow.streamFunction", "flow.streamFunction must be a formula on a grid of two axes, given without u and v.");
  }
}

/** @internal Gives MPDATA the advector and the G of a step in which the nodes move. */
export class Transfer {
  /** What crosses each face, in cells of the even grid. In the conservative form it is the advector itself. */
  readonly volumes: FaceField;
  /** By how much the air in each cell expands in the step: 0 if the flow has no divergence. */
  readonly expansion: Field;
  readonly jacobian: Field;
  readonly courants: Field;
  private readonly midway: FaceField;
  private readonly places: FaceField;
  private readonly travel: FaceField;
  private readonly spare: Field;
  private readonly velocities: readonly NodeInput[];
  private readonly stream: NodeInput | undefined;
  private readonly fillHalo: HaloFiller;
  private readonly faceVolumes: Task<"faceVolumes">;
  private readonly addStreamVolumes: Task<"addStreamVolumes">;
  private readonly balanceCells: Task<"balanceCells">;
  private readonly perFaceSize: Task<"perFaceSize">;
  private readonly cellCourants: Task<"cellCourants">;

  constructor(
    readonly advection: Advection,
    readonly now: Nodes,
    scope: Scope,
    flow: NonNullable<AdaptiveTransportOptions["flow"]>,
    readonly conservative: boolean,
  ) {
    const { lattice, lattice: { space, axes } } = now;
    checkFlow(flow, axes);
    this.volumes = conservative ? advection.advector : space.faceField();
    this.expansion = space.field();
    this.jacobian = advection.jacobian = space.field();
    space.fill(this.jacobian, 1);
    this.courants = space.field();
    this.midway = space.faceField();
    this.places = space.faceField();
    this.travel = space.faceField();
    this.spare = space.field();
    const { streamFunction } = flow;
    // A stream function need not repeat across a periodic edge.
    this.stream = streamFunction === undefined ? undefined : formulaAt(lattice, scope, "flow.streamFunction", scope.expression("flow.streamFunction", streamFunction), this.places, false);
    this.velocities = this.stream ? [] : COMPONENTS.slice(0, axes).map((name, axis) => velocityAt(lattice, scope, `flow.${name}`, flow[name] ?? 0, this.places, axis));
    this.fillHalo = space.haloFiller(HALO);
    this.faceVolumes = space.blockTask("faceVolumes");
    this.addStreamVolumes = space.blockTask("addStreamVolumes");
    this.balanceCells = space.blockTask("balanceCells");
    this.perFaceSize = space.blockTask("perFaceSize");
    this.cellCourants = space.blockTask("cellCourants", 1 / 4);
  }

  /** Sets up the step from `now` to `next`, and returns its Courant number. Without `swept`, only the flow crosses the faces. */
  assemble(next: Nodes, time: number, dt: number, swept: boolean = true): number {
    const { advection, advection: { advector }, lattice: { space, axes, row, toOuter, steps }, now, volumes, spare, conservative } = this;
    this.crossFaces(next, time, dt, swept);
    this.balanceCells(this.expansion.start, (conservative ? this.jacobian : spare).start, startOf(volumes), now.size.start, next.size.start, toOuter, row);
    if (!Number.isFinite(space.sum(this.expansion))) {
      space.multiply(spare, 1, this.expansion, this.expansion);
      const { cell, place } = now.greatest(spare);
      throw new FoehnError("non-finite", { field: "The flow", cell }, `The flow is not finite in ${place}. Check its formulas.`);
    }
    if (!conservative) {
      space.combine(spare, 0.5, now.size, 0.5, next.size);
      this.fillHalo(spare);
      for (let axis = 0; axis < axes; axis++) this.perFaceSize(advector.components[axis].start, volumes.components[axis].start, spare.start, steps[axis]);
      advection.fillAdvectorHalo();
    }
    this.cellCourants(this.courants.start, startOf(advector), this.jacobian.start, toOuter, row);
    return space.largest(this.courants);
  }

  /** Completes the step that was last assembled, which trials need not pay for. */
  commit(): void {
    if (this.conservative) this.fillHalo(this.jacobian);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const [{ cell, value: courant, place }, limit] = [this.now.greatest(this.courants), this.advection.scheme.courantLimit];
    return new FoehnError("courant-exceeded", { courant, limit, cell }, `The Courant number is ${formatNumber(courant)} in ${place}, over the limit of ${limit}. ${advise(limit / courant)}`);
  }

  private get lattice(): Lattice {
    return this.now.lattice;
  }

  /** The flow is taken where the nodes are at the middle of the step. */
  private crossFaces(next: Nodes, time: number, dt: number, swept: boolean): void {
    const { lattice, lattice: { space, space: { grid }, axes, steps, toOuter }, now, midway, travel, volumes, spare, velocities, stream } = this;
    lattice.combine(midway, 0.5, now.shift, 0.5, next.shift);
    lattice.combine(this.places, 1, lattice.indices, 1, midway);
    lattice.combine(travel, Number(swept), now.shift, -Number(swept), next.shift);
    for (let axis = 0; axis < velocities.length; axis++) {
      velocities[axis](spare, time + dt / 2);
      space.combine(travel.components[axis], 1, travel.components[axis], dt / grid.axes[axis].spacing, spare);
    }
    stream?.(spare, time + dt / 2);
    for (let axis = 0; axis < axes; axis++) {
      const out = volumes.components[axis].start;
      const toHigh = axes > 1 ? steps[1 - axis] : 0;
      this.faceVolumes(out, travel.components[axis].start, midway.components[axis].start, axis === 0 ? -toOuter : toOuter, toHigh);
      if (stream) this.addStreamVolumes(out, spare.start, toHigh, (axis === 0 ? -dt : dt) / grid.cellSize);
    }
    this.advection.fillAdvectorHalo(volumes);
  }
}
