// The pressure at single nodes, step by step (Chew et al. 2021, eqs. 50 and 51).
import { formatNumber } from "../../base/text.js";
import { checkName, finite, isTable, listOfLength, refuse } from "../../base/validate.js";
import { largestOver } from "../../grid/across.js";
import { type Measurement, type Memory, remembered } from "../model.js";
import type { Lattice } from "./lattice.js";
import type { BlendedOptions } from "./options.js";
import type { State } from "./state.js";

const MOST_PROBES = 100;
const SUMS = ["increment", "squares", "misfit", "referenceSquares"] as const;

export class Probe {
  /** The last step's change of p′. */
  increment: number = 0;
  /** Sums over all steps but the first, which is a spin-up: of the increment's square, and those of E. */
  squares: number = 0;
  misfit: number = 0;
  referenceSquares: number = 0;
  /** Undefined if the node is another rank's. */
  private readonly offset: number | undefined;
  private readonly exner: number;
  private before: number = 0;
  private referenceBefore: number = 0;

  static allOf({ probes = {} }: BlendedOptions, lattice: Lattice, state: State, reference: State | undefined): Probe[] {
    if (!isTable(probes) || Object.keys(probes).length > MOST_PROBES) refuse("probes", probes, `a table of at most ${MOST_PROBES} places`);
    return Object.entries(probes).map(([name, place]) => new Probe(name, place, lattice, state, reference));
  }

  private constructor(
    private readonly name: string,
    place: readonly number[],
    private readonly lattice: Lattice,
    private readonly state: State,
    private readonly reference: State | undefined,
  ) {
    const [{ grid, layout }, label] = [lattice.nodes, `probes.${name}`];
    checkName(name);
    listOfLength(label, place, grid.shape.length, `coordinates, ${grid.shape.length === 3 ? "x, y and z" : "x and z"}`);
    const node = place.toReversed().map((coordinate, axis) => {
      const [{ name: along, cells, first, spacing }, count] = [grid.whole.axes[axis], lattice.cells.grid.whole.shape[axis]];
      const index = (finite(label, coordinate) - first) / spacing;
      if (index < -1e-9 || index > count + 1e-9) refuse(label, place, `in the domain, where ${along} runs from ${formatNumber(first)} to ${formatNumber(first + count * spacing)}`);
      return Math.abs(Math.round(index)) % cells;
    });
    const own = node.map((index, axis) => index - grid.offsets[axis]);
    this.offset = own.every((index, axis) => index >= 0 && index < grid.shape[axis]) ? own.reduce((sum, index, axis) => sum + index * layout.strides[axis], 0) : undefined;
    this.exner = lattice.background.nodeExner[node[0]];
  }

  beforeStep(): void {
    this.before = this.pressureOf(this.state);
    if (this.reference) this.referenceBefore = this.pressureOf(this.reference);
  }

  afterStep(isFirst: boolean): void {
    const increment = (this.increment = this.pressureOf(this.state) - this.before);
    if (isFirst) return;
    this.squares += increment * increment;
    if (!this.reference) return;
    const expected = this.pressureOf(this.reference) - this.referenceBefore;
    this.misfit += (increment - expected) * (increment - expected);
    this.referenceSquares += expected * expected;
  }

  get numbers(): Memory["numbers"] {
    return SUMS.map((key) => remembered(`probe_${this.name}_${key}`, this, key));
  }

  measure(steps: number): Measurement[] {
    const { name } = this;
    const error = this.referenceSquares > 0 ? Math.sqrt(this.misfit / this.referenceSquares) : 0;
    return [
      { name: `${name}_pressure`, units: "Pa", longName: `departure of pressure at the probe ${name}`, value: this.pressureOf(this.state) },
      { name: `${name}_increment`, units: "Pa", longName: `change of pressure in the last step at the probe ${name}`, value: this.increment },
      { name: `${name}_increment_rms`, units: "Pa", longName: `rms change of pressure in a step at the probe ${name}`, value: Math.sqrt(this.squares / Math.max(1, steps - 1)) },
      ...(this.reference ? [{ name: `${name}_error`, units: "1", longName: `relative distance from the soundproof increments at the probe ${name}`, value: error }] : []),
    ];
  }

  private pressureOf({ exner }: State): number {
    const { nodes: { grid, engine }, background } = this.lattice;
    return background.pascals(this.exner, largestOver(grid, this.offset === undefined ? -Infinity : engine.reals[exner.index + this.offset]));
  }
}
