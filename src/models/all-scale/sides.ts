// The flow through the edges of the grid, which must leave the pressure's problem a solution.
import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { strideOf, tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { indexAlong, sectionAt } from "../../grid/across.js";
import type { Field, Space } from "../../grid/space.js";
import { evenParts } from "../../grid/terrain-following.js";
import type { Task } from "../../runtime/engine.js";
import type { GridPressure } from "./grid-pressure.js";
import type { Motion } from "./motion.js";
import type { Dynamics } from "./process.js";
import type { Setting } from "./setting.js";

/** The share by which a closed box may change its volume, which compresses all of its air alike. */
const MOST_COMPRESSION = 0.01;

/** On a fixed grid: the ambient wind through open sides, evened out between the two ends of each line. */
export function heldWinds(space: Space, setting: Setting): (Field | undefined)[] {
  const { grid, grid: { shape, axes, whole } } = space;
  return axes.map(({ name }, axis) => {
    if (whole.boundary[axis][0] !== "open") return undefined;
    const [{ ambient, weight, geometry }, stride] = [setting.now, strideOf(shape, axis)];
    const flux = evenParts(geometry, [ambient.u, ambient.v])[Number(name === "y")].map((wind, flat) => weight[flat] * wind);
    const [first, last] = [0, whole.shape[axis] - 1].map((index) => sectionAt(grid, flux, axis, index));
    return space.fieldOf(weight.map((own, flat) => {
      const line = Math.floor(flat / stride / shape[axis]) * stride + (flat % stride);
      return (first[line] + last[line]) / (2 * own);
    }));
  });
}

interface OpenAxis {
  readonly held: Field;
  /** 0 for x and 1 for y. */
  readonly component: number;
  /** -1 and 1 at the two ends, and the weights that sum the flux out through them. */
  readonly way: Field;
  readonly outward: Field;
}

/**
 * On a moving grid the wind is relative to the nodes, so their own divergence is a source. Open sides hold the ambient
 * wind, shifted alike by what the ground and the lid displace.
 */
export class MovingSides {
  private readonly space: Space;
  private readonly source: Field;
  private readonly spare: Field;
  /** ∓1/Δ on the end nodes of each axis that is not periodic: what the closed divergence leaves out of a flux through them. */
  private readonly closures: readonly (Field | undefined)[];
  /** Each node's share of a cell, over all nodes and over each set that centred differences do not link. */
  private readonly shares: Field;
  private readonly sets: readonly { field: Field; norm: number }[];
  private readonly open: readonly OpenAxis[];
  private readonly divide: Task<"divide">;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly motion: Motion,
    private readonly pressure: GridPressure,
  ) {
    const { space, space: { grid, grid: { whole } } } = dynamics.advection;
    const ways = whole.boundary.map(([edge], axis) => {
      const indexOf = indexAlong(grid, axis);
      return tabulate(grid.cells, (flat) => (edge === "periodic" || edge === "polar" ? 0 : Number(indexOf(flat) === whole.shape[axis] - 1) - Number(indexOf(flat) === 0)));
    });
    const shares = tabulate(grid.cells, (flat) => ways.reduce((share, way) => (way[flat] === 0 ? share : share / 2), 1));
    [this.space, this.source, this.spare, this.shares] = [space, space.field(), space.field(), space.fieldOf(shares)];
    this.closures = ways.map((way, axis) => (whole.boundary[axis][0] === "rigid" ? space.fieldOf(way.map((sign) => sign / grid.width(axis))) : undefined));
    // The divergence links all nodes of an odd ring, and of a meridian.
    const linked = whole.boundary.reduce((bits, [edge], axis) => bits | (Number(edge === "polar" || (edge === "periodic" && whole.shape[axis] % 2 === 1)) << axis), 0);
    const indices = whole.shape.map((_, axis) => indexAlong(grid, axis));
    const sets = shares.map((_, flat) => indices.reduce((bits, indexOf, axis) => bits | ((indexOf(flat) % 2) << axis), 0) & ~linked);
    this.sets = Array.from({ length: 2 ** whole.shape.length }, (_, set) => set).filter((set) => (set & linked) === 0).map((set) => {
      const field = space.fieldOf(shares.map((share, flat) => (sets[flat] === set ? share : 0)));
      return { field, norm: space.dot(field, field) };
    });
    const open = ways.map((way, axis): OpenAxis | undefined =>
      whole.boundary[axis][0] === "open" ? { held: space.field(), component: Number(grid.axes[axis].name === "y"), way: space.fieldOf(way), outward: space.fieldOf(way.map((sign, flat) => (2 * sign * shares[flat]) / grid.width(axis))) } : undefined,
    );
    this.open = open.filter((axis) => axis !== undefined);
    this.divide = space.blockTask("divide");
    pressure.held = open.map((axis) => axis?.held);
    pressure.complete = (residual): void => this.complete(residual);
    motion.listeners.push(() => this.renew());
  }

  /** Stops a closed box whose walls have changed its volume. */
  checkVolume(): void {
    const { space, shares, motion: { mass, weight } } = this;
    const change = this.open.length > 0 || !this.dynamics.setting.breathes ? 0 : space.dot(weight, shares) / space.dot(mass, shares) - 1;
    if (Math.abs(change) > MOST_COMPRESSION) throw new FoehnError("invalid-array", { change }, `The ground and the lid have changed the volume of the closed ${space.grid.radius === undefined ? "box" : "shell"} by ${formatNumber(100 * change, 2)} %, which soundproof air cannot follow. Open the sides, or keep the volume.`);
  }

  private renew(): void {
    const { space, source, spare, closures, open, pressure, motion: { weight, velocity } } = this;
    pressure.weigh(weight);
    pressure.operator.divergence(source, velocity);
    for (let axis = 0; axis < closures.length; axis++) {
      if (!closures[axis]) continue;
      space.multiply(spare, 1, velocity.components[axis], closures[axis] as Field);
      space.combine(source, 1, source, 1, spare);
    }
    if (open.length === 0) return;
    space.multiply(spare, 1, weight, source);
    let [net, response] = [space.dot(spare, this.shares), 0];
    for (const { held, component, way, outward } of open) {
      this.holdAmbient(held, component);
      space.multiply(spare, 1, weight, outward);
      net += space.dot(spare, held);
      response += space.dot(spare, way);
    }
    for (const { held, way } of open) space.combine(held, 1, held, -net / response, way);
  }

  /** The ambient wind relative to the nodes, along x̄ or for `k` = 1 along ȳ. */
  private holdAmbient(held: Field, k: number): void {
    const { space, spare, motion: { jacobian }, dynamics: { forces: { slots } } } = this;
    space.combine(held, 1, slots[FlowSlot.Ambient + k], -1, slots[FlowSlot.Drift + k]);
    space.multiply(held, 1, held, slots[FlowSlot.Scale + 1 - k]);
    space.combine(spare, 1, slots[FlowSlot.Ambient + 1 - k], -1, slots[FlowSlot.Drift + 1 - k]);
    space.multiply(spare, 1, spare, slots[FlowSlot.Skew + k]);
    space.combine(held, 1, held, -1, spare);
    space.multiply(held, 1, held, slots[FlowSlot.Metric + 2]);
    this.divide(held.start, held.start, jacobian.start, 1);
  }

  /** No pressure can answer a motion of the ground that alternates from node to node, so that is left out. */
  private complete(residual: Field): void {
    const { space, motion: { weight } } = this;
    space.combine(residual, 1, residual, -1, this.source);
    space.multiply(residual, 1, residual, weight);
    for (const { field, norm } of this.sets) space.combine(residual, 1, residual, -space.dot(residual, field) / norm, field);
    this.divide(residual.start, residual.start, weight.start, 1);
  }
}
