import { product, tabulate } from "../../base/arrays.js";
import { type FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber, quoted, suggestion } from "../../base/text.js";
import { boolean, checkArray, checkKeys } from "../../base/validate.js";
import { ownPart, wholeOf, wholeShapeOf } from "../../grid/across.js";
import type { Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { Scope } from "../../numerics/formula/scope.js";
import { checkFinite, courantError } from "../../numerics/health.js";
import { allOrNone } from "../../runtime/ranks.js";
import { type Inlet, addTo, movingSampler, staysAbove } from "../inlet.js";
import { type Measurement, type Memory, Model, type Variable } from "../model.js";
import { spanOf } from "../spans.js";
import { Atlas } from "./atlas.js";
import { Budgets } from "./budgets.js";
import { checkCells } from "./checks.js";
import type { Core } from "./core.js";
import { climateOf, pointSeries, symmetryErrors } from "./series.js";
import type { Setup } from "./setup.js";
import { Spectra } from "./spectra.js";
import { tracker } from "./track.js";

/** A global model of the hydrostatic equations. Its `grid` and `variables` are those of its output, on pressure levels; `getState` has its own cells. */
export class HydrostaticModel extends Model {
  readonly variables: readonly Variable[];
  /** @internal */
  readonly prognostic: Model["prognostic"];
  /** @internal */
  readonly courantLimit: number;
  /** @internal */
  readonly core: Core;
  /** @internal */
  readonly setup: Setup;
  /** @internal */
  readonly atlas: Atlas;
  /** @internal */
  readonly spectra: Spectra | undefined;
  private readonly measurers: readonly (() => Measurement[])[];
  private dt: number = 0;

  /** @internal The core holds the first state. */
  constructor(core: Core, setup: Setup) {
    // Checkpoints and the formulas of diagnostics take the cells from the space, and ask no more of them than of sites.
    super(core.cells as unknown as Space);
    [this.core, this.setup, this.prognostic, this.courantLimit] = [core, setup, core.prognostic, core.courantLimit];
    const { output = {}, analysis = {} } = setup.options;
    checkKeys("analysis", analysis, ["averageFrom", "averageEvery", "spectrum", "degrees", "points", "track", "symmetry"]);
    const atlas = (this.atlas = new Atlas(core, output, analysis));
    this.variables = atlas.variables;
    checkCells(atlas.moment.columns, atlas.moment.values("thickness"), (value) => value >= 0, (value, level) => `The levels cross: layer ${level} is ${value} Pa thick`, "Lower the terrain, raise the top, or choose levels that follow the ground further up.");
    core.cells.grid.heights = (): [Float64Array, Float64Array] => {
      const [pressure, ps] = [this.onCells("pressure"), this.onCells("ps")];
      return [pressure.map((value) => value / 100), pressure.map((value, cell) => value / ps[cell])];
    };
    if (analysis.degrees !== undefined && analysis.spectrum === undefined) throw invalidOption("analysis.degrees", "analysis.degrees needs analysis.spectrum.");
    const spectra = (this.spectra = analysis.spectrum === undefined ? undefined : new Spectra(atlas, analysis.spectrum, analysis.degrees));
    const budgets = new Budgets(core, atlas.moment);
    this.measurers = [
      (): Measurement[] => [...budgets.measure(atlas.moment), ...(core.measure?.() ?? []), ...(spectra?.measure() ?? [])],
      ...(boolean("analysis.symmetry", analysis.symmetry ?? false) ? [symmetryErrors(atlas)] : []),
      ...(atlas.means ? [climateOf(atlas)] : []),
      ...(analysis.points === undefined ? [] : [pointSeries(atlas, analysis.points)]),
      ...(analysis.track === undefined ? [] : [tracker(atlas, analysis.track)]),
    ];
    atlas.forget();
  }

  override get grid(): StructuredGrid {
    return this.atlas.grid;
  }

  /** On `grid`: by level from the ground up, latitude and longitude, without the axis that it `lacks`. Under MPI every rank must ask. */
  override getField(name: string = this.variables[0].name): Float64Array {
    const { grid } = this;
    const variable = this.variableNamed(name);
    const values = new Float64Array(product(spanOf(grid, variable)?.map((axis) => grid.shape[axis]) ?? grid.shape));
    let filled = 0;
    for (const plane of this.atlas.planes(variable)) values.set(plane, (filled += plane.length) - plane.length);
    return values;
  }

  override cellAreas(): Float64Array {
    return this.grid.cellAreas();
  }

  /** The longitude and latitude in degrees, and the area, of each of the model's own columns. */
  getColumns(): Record<"lon" | "lat" | "area", Float64Array> {
    const { columns, columns: { lon, lat, areas: area } } = this.core.cells;
    return Object.fromEntries(Object.entries({ lon, lat, area }).map(([name, values]) => [name, wholeOf(columns.cells(1), values.slice())])) as ReturnType<HydrostaticModel["getColumns"]>;
  }

  /** A copy of the core's unknowns, a column at a time and from the top down. */
  getState(): Record<string, Float64Array> {
    this.space.workspace.assertLive();
    return Object.fromEntries(this.prognostic.map(({ name, field }) => [name, wholeOf(field.space.grid, Float64Array.from(field.space.read(field)))]));
  }

  /** Replaces some of them, and starts the time stepper anew. The budgets count the change as an error. */
  setState(state: Readonly<Record<string, ArrayLike<number>>>): void {
    const { prognostic, space: { workspace, engine } } = this;
    workspace.assertLive();
    checkKeys("state", state, prognostic.map(({ name }) => name));
    const given = prognostic.filter(({ name }) => state[name] !== undefined);
    for (const { name, field } of given) checkArray(name, state[name], wholeShapeOf(field.space.grid), engine.largestNumber);
    for (const { name, field } of given) field.space.writeUnchecked(field, ownPart(field.space.grid, state[name]));
    this.stateChanged();
  }

  /** @internal */
  override stateChanged(): void {
    this.core.restart();
    this.atlas.forget();
  }

  /** The kinetic energy at a pressure in hPa, in m²/s², by spherical degree from 0. */
  spectrum(level: number, degrees?: number): Float64Array {
    this.space.workspace.assertLive();
    const { spherical } = new Spectra(this.atlas, level, degrees).now;
    if (!spherical) throw invalidOption("spectrum", "A spherical spectrum needs the whole globe.");
    return spherical;
  }

  /** @internal */
  override get usualCourant(): number {
    return this.core.usualCourant;
  }

  /** @internal */
  prepare(dt: number): number {
    this.atlas.forget();
    const rates = this.core.rates();
    return (this.dt = dt) * rates.space.largest(rates);
  }

  /** @internal */
  step(dt: number): void {
    this.core.step(dt, this.time);
  }

  /** @internal */
  override adapt(): void {
    const { atlas, time } = this;
    if (!atlas.means?.isDue(time)) return;
    atlas.means.sample(atlas.moment, time);
    atlas.forget();
  }

  /** @internal */
  override checkHealth(): void {
    for (const { name, field } of this.prognostic) checkFinite(name, field, "Try a shorter time step, more damping or smoother terrain, and check the formulas of any schemes.");
  }

  /** @internal */
  courantError(advise: (factor: number) => string): FoehnError {
    return courantError(this.core.rates(), this.dt, this.courantLimit, advise);
  }

  /** @internal */
  measure(): Measurement[] {
    return this.measurers.flatMap((measure) => measure());
  }

  /** @internal */
  describe(): [string, Record<string, string>] {
    const { core, grid, atlas: { sigma, maps: { grid: { shape, axes } } } } = this;
    const levels = `${grid.shape[0]} ${sigma ? "σ" : "pressure"} levels of ${shape.join(" x ")} points ${formatNumber(axes[0].spacing)} degrees apart`;
    return [core.title, { grid: core.cells.columns.plan.description, ...core.describe(), physics: String(core.physics), output: levels }];
  }

  /** @internal */
  memory(): Memory {
    this.atlas.forget();
    const parts: Memory[] = [this.core.memory(), this.core.physics.memory(), this.atlas.means?.memory() ?? { fields: [], numbers: [] }];
    return { fields: parts.flatMap(({ fields }) => fields), numbers: parts.flatMap(({ numbers }) => numbers) };
  }

  /** @internal */
  override get attributes(): Record<string, string | number[]> {
    return { foehn_core: this.core.title, foehn_levels: this.atlas.sigma ? "sigma" : "pressure", ...(!this.setup.start.hasRaster && { plot_coasts: "none" }) };
  }

  /** @internal */
  override inlets(): Inlet[] {
    const { core, core: { air, air: { space, surface, u, v, temperature }, physics }, atlas } = this;
    space.grid.heights ??= (): [Float64Array, Float64Array] => {
      const [pressure, ps] = ["pressure", "ps"].map((name) => atlas.moment.values(name));
      return [Float64Array.from(pressure, (value) => value / 100), Float64Array.from(pressure, (value, cell) => value / ps[Math.floor(cell / space.levels)])];
    };
    const sampler = movingSampler((label, input) => {
      const sample = new Scope(space.grid, this.setup.options.define, this.setup.formulas.names.filter((name) => !space.grid.coordinates.includes(name))).sampler(label, input);
      return (time) => allOrNone(space.ranks, () => (atlas.moment, sample(time)));
    });
    return [...Object.entries({ temperature, u, v }), ...air.tracers].map(([name, field]) => ({
      name,
      scope: { sampler },
      add(label, values): void {
        const [account, added] = [physics.sources.get(name), atlas.moment.summed((cell) => values[cell], core.thicknessOf?.(name))];
        addTo(field, label, values, name === "temperature" ? staysAbove("the temperature", 1) : field === air.vapour ? staysAbove("q", 0) : undefined);
        if (account) addTo(account, label, tabulate(surface.grid.cells, added));
        core.store();
        atlas.forget();
      },
    }));
  }

  /** @internal For the formulas of diagnostics, whose integrals are over the mass of the cells. */
  override ownAreas(): Float64Array {
    const { cells: { columns, levels }, air: { planet } } = this.core;
    return this.onCells("thickness").map((thickness, cell) => (thickness * columns.areas[Math.floor(cell / levels)]) / planet.gravity);
  }

  /** @internal On the model's own cells. */
  override valuesOf(name: string): Float64Array {
    if (this.variableNamed(name).lacks === "x" || name.endsWith("_mean")) throw invalidOption("diagnostics", `A diagnostic is taken over the model's own cells, and ${name} is a mean that has no value there.`);
    return this.onCells(name);
  }

  /** The air may have more levels than the state, or fewer. */
  private onCells(name: string): Float64Array {
    const [{ cells: { levels, grid } }, values] = [this.core, this.atlas.moment.values(name)];
    const own = values.length / grid.columns.count;
    return tabulate(grid.cells, (cell) => (name === "thickness" && cell % levels >= own ? 0 : values[Math.floor(cell / levels) * own + Math.min(own - 1, cell % levels)]));
  }

  private variableNamed(name: string): Variable {
    this.space.workspace.assertLive();
    const variable = this.variables.find((known) => known.name === name);
    if (!variable) throw invalidOption("name", `The model has no variable ${quoted(name)}. ${suggestion(String(name), this.variables.map((known) => known.name))}`);
    return variable;
  }
}
