import { indexAlong } from "../../grid/across.js";
import type { FaceField, Field, HaloFiller } from "../../grid/space.js";
import { checkFinite } from "../../numerics/health.js";
import type { Advectee } from "../../numerics/mpdata/advection.js";
import type { Task } from "../../runtime/engine.js";
import { type Lattice, startOf } from "./lattice.js";
import type { Nodes } from "./nodes.js";
import type { Motion } from "./options.js";

/** On a plane the monitor is cut at this many standard deviations above its mean. */
const DEVIATIONS = 3;
/** A spread of fewer roundings than this is noise, which scaling would blow up into a full weight. */
const FLAT_ROUNDINGS = 256;

/** @internal The weight of each cell, from 1 to 1 + gain (Iselin et al. 2002, sections 2b and 3c). */
export class Weights {
  readonly field: Field;
  private readonly spare: Field;
  private readonly edges: Field;
  private readonly centres: FaceField;
  private readonly gradient: FaceField;
  private readonly fillHalo: HaloFiller;
  private readonly meanOfCorners: Task<"meanOfCorners">;
  private readonly nodeGradients: Task<"nodeGradients">;
  private readonly addMonitor: Task<"addMonitor">;
  private readonly capMonitor: Task<"capMonitor">;
  private readonly smoothMonitor: Task<"smoothMonitor">;
  private readonly weighMonitor: Task<"weighMonitor">;

  constructor(
    private readonly lattice: Lattice,
    private readonly motion: Motion,
    private readonly followed: readonly Advectee[],
  ) {
    const { space, space: { grid } } = lattice;
    const indices = grid.shape.map((_, axis) => indexAlong(grid, axis));
    const onEdge = (flat: number): boolean => indices.some((index, axis) => !lattice.wraps(axis) && index(flat) % (grid.whole.shape[axis] - 1) === 0);
    this.field = space.field();
    this.spare = space.field();
    this.edges = space.fieldOf(new Float64Array(grid.cells).map((_, flat) => Number(motion.edgeWeight > 0 && onEdge(flat))));
    this.centres = space.faceField();
    this.gradient = space.faceField();
    this.fillHalo = space.haloFiller(1);
    this.meanOfCorners = space.blockTask("meanOfCorners");
    this.nodeGradients = space.blockTask("nodeGradients", 1 / 2);
    this.addMonitor = space.blockTask("addMonitor", 1 / 2);
    this.capMonitor = space.blockTask("capMonitor");
    this.smoothMonitor = space.blockTask("smoothMonitor");
    this.weighMonitor = space.blockTask("weighMonitor", 1 / 4);
  }

  /** Leaves the halo undefined. */
  update(nodes: Nodes): void {
    const { lattice, lattice: { space, axes, steps }, motion, field, spare } = this;
    this.monitor(nodes);
    if (axes > 1) this.cap();
    for (let pass = 0; pass < motion.smoothing; pass++) {
      this.fillHalo(field);
      this.smoothMonitor(spare.start, field.start, steps[0]);
      field.swap(spare);
    }
    const least = lattice.least(field, spare);
    const greatest = space.largest(field);
    if (this.isFlat(least, greatest)) space.fill(field, 1);
    else this.weighMonitor(field.start, field.start, axes, least, greatest - least, motion.gain);
  }

  /** Each field is scaled by its range, so that all draw the nodes alike. */
  private monitor({ shift, size }: Nodes): void {
    const { lattice, lattice: { space, axes, row, toOuter }, followed, centres, gradient } = this;
    const { shape } = space.grid.whole;
    for (let axis = 0; axis < axes; axis++) {
      this.meanOfCorners(centres.components[axis].start, shift.components[axis].start, row);
      this.fillHalo(centres.components[axis]);
    }
    space.fill(this.field, 0);
    for (let index = 0; index < followed.length; index++) {
      const { name, field } = followed[index];
      checkFinite(name, field, "Try a shorter time step.");
      const least = lattice.least(field, this.spare);
      const greatest = space.largest(field);
      if (this.isFlat(least, greatest)) continue;
      this.fillHalo(field);
      this.nodeGradients(startOf(gradient), field.start, startOf(centres), toOuter, row, 1 / (greatest - least));
      this.addMonitor(this.field.start, startOf(gradient), startOf(shift), size.start, toOuter, row, shape[axes - 1], axes > 1 ? shape[0] : 0);
    }
  }

  private cap(): void {
    const { lattice: { space }, field } = this;
    const { cells } = space.grid.whole;
    const mean = space.sum(field) / cells;
    const cap = Math.min(space.largest(field), mean + DEVIATIONS * Math.sqrt(Math.max(0, space.dot(field, field) / cells - mean * mean)));
    this.capMonitor(field.start, cap, this.edges.start, this.motion.edgeWeight * cap);
  }

  private isFlat(least: number, greatest: number): boolean {
    const { epsilon, largestNumber } = this.lattice.space.engine;
    return !(greatest - least > Math.max(FLAT_ROUNDINGS * epsilon * Math.max(greatest, -least), 1 / largestNumber));
  }
}
