import { extremesOver, ranksOf, sumsOver } from "../../grid/across.js";
import { Fold } from "../../grid/fold.js";
import type { Field } from "../../grid/space.js";
import type { Advectee } from "../../numerics/mpdata/advection.js";
import { Budget, Integrator } from "../measures.js";
import { type Measurement, type Memory, type Variable, remembered } from "../model.js";
import type { Nodes } from "./nodes.js";
import type { Transfer } from "./transfer.js";

/** Cells within this many roundings of the greatest value share the peak. */
const TIED_ROUNDINGS = 16;

class MovingIntegrator extends Integrator {
  constructor(private readonly nodes: Nodes) {
    super(nodes.lattice.space);
  }

  override total(field: Field): number {
    const { lattice: { space }, size } = this.nodes;
    return space.dot(field, size) * space.grid.cellSize;
  }
}

/** @internal One field on a moving grid, with its budget and its errors. It must hold its initial values. */
export class Tracer {
  readonly budget: Budget;
  /** What the divergence of the flow has added to the integral. */
  expansion: number = 0;
  private readonly integrator: Integrator;
  private readonly firstPeak: readonly number[];
  /** In the advective form MPDATA counts what leaves in Courant numbers, so the volumes are counted here. */
  private readonly outflows: Fold | undefined;

  constructor(
    private readonly transfer: Transfer,
    readonly advectee: Advectee,
    private readonly variable: Variable,
    private readonly exact: ((time: number) => Float64Array) | undefined,
  ) {
    const { advection, advection: { space: { grid, workspace } }, now, conservative } = transfer;
    this.integrator = new MovingIntegrator(now);
    this.budget = new Budget(advection, this.integrator, advectee, variable, true);
    this.firstPeak = this.peak();
    const rows = grid.cells / grid.shape[grid.shape.length - 1];
    this.outflows = !conservative && grid.whole.boundary.flat().includes("inflow") ? new Fold(workspace, 2 * rows, ranksOf(grid)) : undefined;
  }

  get numbers(): Memory["numbers"] {
    return [...this.budget.numbers, remembered<"expansion">(`${this.variable.name}_expansion`, this, "expansion")];
  }

  /** Takes the step that the transfer holds. */
  advect(): void {
    const { transfer: { advection, advection: { space }, expansion }, advectee, advectee: { field }, outflows } = this;
    const before = space.dot(expansion, field);
    const outflow = outflows && advectee.outflow + this.leaving(outflows);
    advection.advect(advectee, true);
    advectee.outflow = outflow ?? advectee.outflow;
    const gained = ((before + space.dot(expansion, field)) / 2) * space.grid.cellSize;
    this.expansion += gained;
    this.budget.added += gained;
  }

  measure(time: number): Measurement[] {
    const { name, longName } = this.variable;
    const budget = this.budget.measure().map((each) => (this.transfer.conservative || each.name !== `${name}_drift` ? each : { ...each, name: `${name}_imbalance` }));
    const { units } = budget.find((each) => each.name === `${name}_total`) as Measurement;
    const distance = Math.sqrt(this.peak().reduce((sum, place, axis) => sum + (place - this.firstPeak[axis]) ** 2, 0));
    return [
      ...budget,
      { name: `${name}_expansion`, units, longName: `what divergence has added to the integral of ${longName}`, value: this.expansion },
      { name: `${name}_peak_shift`, units: "m", longName: `distance of the peak of ${longName} from the first`, value: distance },
      ...(this.exact ? this.errors(this.exact(time)) : []),
    ];
  }

  private leaving(outflows: Fold): number {
    const { transfer: { volumes, advection: { space: { engine, record } } }, advectee: { field, fillHalo, inflow } } = this;
    fillHalo(field);
    engine.doubles.fill(0, outflows.table.index, outflows.table.index + outflows.count);
    engine.kernels.admitInflow(record, field.address, volumes.address, inflow, outflows.table.address);
    return outflows.sum();
  }

  /** The mean place of the cells that hold the greatest value. */
  private peak(): number[] {
    const { now, advection: { space, space: { grid, engine } } } = this.transfer;
    const [values, greatest] = [space.read(this.advectee.field), space.largest(this.advectee.field)];
    const centres = grid.shape.map((_, axis) => now.coordinates(axis, "centre"));
    const [count, ...sums] = sumsOver(grid, 1 + centres.length, (into, flat) => {
      if (greatest - values[flat] > TIED_ROUNDINGS * engine.epsilon * Math.abs(greatest)) return;
      into[0]++;
      centres.forEach((places, axis) => (into[1 + axis] += places[flat]));
    });
    return sums.map((sum) => sum / count);
  }

  /** Iselin et al. 2002, eqs. 18, 37 and 38. */
  private errors(exact: Float64Array): Measurement[] {
    const { transfer: { advection: { space, space: { grid }, spare } }, advectee: { field }, variable: { name, units, longName } } = this;
    space.write(spare, `The exact solution for ${name}`, exact);
    space.combine(spare, 1, field, -1, spare);
    const largest = space.largestMagnitude(spare);
    space.multiply(spare, 1, spare, spare);
    return [
      { name: `${name}_rms_error`, units, longName: `root-mean-square error of ${longName}`, value: Math.sqrt(this.integrator.total(spare) / (grid.whole.cells * grid.cellSize)) },
      { name: `${name}_max_error`, units, longName: `largest error of ${longName}`, value: largest },
      { name: `${name}_peak_error`, units, longName: `greatest exact less greatest computed ${longName}`, value: extremesOver(grid, exact)[1] - space.largest(field) },
    ];
  }
}
