// The vertical grid generator, and the first layers.
import { Regridding, Remapping } from "../../../assembly/fim/records.js";
import { tabulate } from "../../base/arrays.js";
import { pow } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import type { Field } from "../../grid/space.js";
import { REFERENCE_PRESSURE } from "../../physics/air.js";
import type { StartColumn } from "../../physics/start/start.js";
import type { Task } from "../../runtime/engine.js";
import { allOrNone } from "../../runtime/ranks.js";
import { checkCells } from "../hydrostatic/checks.js";
import { SourceColumn } from "./import.js";
import { regriddingOf } from "./profiles.js";
import type { FimState } from "./state.js";

/** Stored tendencies stay with their layer, so the layers must have settled before the first step. */
const SETTLING_PASSES = 10;
const SETTLING_ROUNDS = 2;
const MOST_KNOWN = 1024;

export class Layering {
  private readonly run: Task<"fimRegrid">;
  private readonly list: number;
  private readonly options: number;

  /** `carried` are the tracers that every step remaps. They and the wind keep their memory. */
  constructor(
    private readonly state: FimState,
    carried: readonly Field[],
  ) {
    [this.run, this.options] = [state.task("fimRegrid", "groups", 4), regriddingOf(state.scheme)];
    this.list = state.workspace.record([...[state.u, state.v, ...carried].map(({ address }) => address), 0]).address;
  }

  regrid(): void {
    const { state } = this;
    if (state.scheme.regrid && state.scheme.layers > 1) this.run(state.record, this.list, this.options);
  }

  /** Fills the state, and `tracers` in the order of the start's. */
  start(first: readonly StartColumn[], tracers: readonly Field[]): void {
    const { state, state: { space, columns, planet: { kappa }, scheme: { layers, top, targets, regrid, inflation, leastThickness } } } = this;
    const ps = Float64Array.from(first, (column) => column.surfacePressure);
    checkCells(columns, ps, (value) => value > top, (value) => `The levels cross: the ground, at ${value} Pa, lies above the top`, "Lower grid.top, which is in hPa, or give ps in Pa.");
    const known = new Map<number, number>();
    const pressureOf = (exner: number): number => {
      const pressure = known.get(exner) ?? REFERENCE_PRESSURE * pow(exner, 1 / kappa);
      if (known.size < MOST_KNOWN) known.set(exner, pressure);
      return pressure;
    };
    const sources = allOrNone(columns.ranks, () => first.map((column) => new SourceColumn(column, top, kappa, pressureOf)));
    const [fields, thickness] = [[state.theta, state.u, state.v, ...tracers], new Float64Array(space.grid.cells)];
    const values = fields.map(() => new Float64Array(thickness.length));
    const average = (): void => {
      sources.forEach((source, column) => {
        let pressure = top;
        source.averageOnto(tabulate(layers + 1, (k) => (k === 0 ? source.faces[0] : k === layers ? source.faces[source.faces.length - 1] : source.exnerOf((pressure += thickness[column * layers + k - 1])))), values, column * layers);
      });
      fields.forEach((field, index) => space.writeUnchecked(field, values[index]));
      space.writeUnchecked(state.thickness, thickness);
    };
    sources.forEach((source, column) => {
      const inner = regrid ? source.restepped(targets).map((exner) => REFERENCE_PRESSURE * pow(exner, 1 / kappa)) : tabulate(layers - 1, (k) => top + ((ps[column] - top) * (k + 1)) / layers);
      for (let k = 0, reached = top; k < layers; k++) reached += thickness[column * layers + k] = Math.max(0, Math.min(inner[k] ?? Infinity, ps[column]) - reached);
    });
    average();
    if (!regrid || layers === 1) return;
    // PPM finds the layers whatever the run's method, and the source then fills them anew, so that settling smooths nothing.
    for (let round = 0; round < SETTLING_ROUNDS; round++) {
      for (let pass = 0; pass < SETTLING_PASSES; pass++) this.run(state.record, this.list, (this.options & ~Regridding.Method) | Remapping.Parabolic);
      thickness.set(space.read(state.thickness));
      average();
    }
    if (!inflation) return;
    const remedy = `Lower dynamics.leastThickness, whose sum is ${formatNumber(leastThickness.reduce((a, b) => a + b) / 100)} hPa, or dynamics.topThickness, or choose grid.targets that span the air's θ.`;
    checkCells(columns, thickness, (value) => value > 0, (_, level) => `The levels cross: inflation leaves no room for layer ${level}`, remedy);
  }
}
