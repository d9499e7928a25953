import { sum, tabulate } from "../../../base/arrays.js";
import type { Field } from "../../../grid/space.js";
import type { StructuredGrid } from "../../../grid/structured.js";
import type { FieldInput } from "../../../numerics/formula/scope.js";
import { type Runtime, engineOf } from "../../../runtime/runtime.js";
import { Workspace } from "../../../runtime/workspace.js";
import type { Measurement, Model, Variable } from "../../model.js";
import type { LayeredCarrier } from "../layered-carrier.js";
import { GROUND_AREA, type Vertical, describeBalance, samplerInLayers, verticalOf } from "../layered-release.js";
import { carrierInLayers, checkMap } from "../plume-3d.js";
import { Receptor } from "../receptor.js";
import { meanOverLayers } from "../release.js";
import { layeredAdjoint } from "./grid-adjoint.js";
import { type FootprintOptions, resolveFootprint } from "./options.js";
import { FIELDS, TracedReceptor } from "./traced-receptor.js";

const SURFACE: Variable = { name: "surface_footprint", units: "s m-3", longName: "surface footprint", logarithmic: true, lacks: "z" };
const COLUMN: Variable = { name: "column_footprint", units: "s m-2", longName: "footprint, integrated over height", logarithmic: true, lacks: "z" };

/** A receptor in three dimensions. */
class LayeredReceptor extends TracedReceptor<StructuredGrid, LayeredCarrier> {
  declare variables: readonly Variable[];
  private readonly depths: Float64Array;

  constructor(
    carrier: LayeredCarrier,
    receptor: Receptor,
    options: FootprintOptions,
    private readonly vertical: Vertical,
  ) {
    super(carrier, layeredAdjoint(carrier), receptor, options);
    const { layers: { heights, heightFaces } } = vertical;
    this.depths = heights.map((_, k) => heightFaces[k + 1] - heightFaces[k]);
    // The first is drawn, and a receptor aloft may see next to nothing of the ground.
    const lowest = receptor.site.profile?.shares.findIndex((share) => share > 0) as number;
    const seesGround = heightFaces[lowest] - heightFaces[0] <= (options.boundaryLayer?.[0] ?? 0);
    this.variables = [...(seesGround ? [SURFACE, COLUMN] : [COLUMN, SURFACE]), ...this.variables, { ...GROUND_AREA, steady: true }];
  }

  override valuesOf(name: string): Float64Array | Float32Array {
    if (!this.variables.some((variable) => variable.name === name && variable.lacks)) return super.valuesOf(name);
    const { depths, carrier: { columnSizes, cellSize } } = this;
    const [values, columns] = [this.space.read(this.footprint), columnSizes.length];
    const map = name === GROUND_AREA.name ? columnSizes.map((size) => size * cellSize) : name === SURFACE.name ? values.slice(0, columns) : new Float64Array(columns);
    for (let k = 0; name === COLUMN.name && k < depths.length; k++) for (let column = 0; column < columns; column++) map[column] += depths[k] * values[k * columns + column];
    depths.forEach((_, k) => values.set(map, k * columns));
    return values;
  }

  override measure(): Measurement[] {
    const { masses, layers: { heights } } = this.vertical;
    const profile = this.overLayers(this.carrier.tracer).map((total, k) => total * masses[k]);
    // Before anything has been sampled, the centre is the receptor's.
    const located = profile.some((held) => held > 0) ? profile : (this.receptor.site.profile?.shares as Float64Array);
    const [surface] = this.overLayers(this.footprint, 1);
    return [
      ...super.measure(),
      { name: "centre_height", units: "m", longName: "height of the centre of the sensitivity", value: meanOverLayers(heights, located) },
      { name: "surface_footprint_total", units: "s m-1", longName: "integral of the surface footprint", value: surface },
    ];
  }

  override describe(): [string, Record<string, string>] {
    const [[, { scheme, ...lines }], { heights, processes }] = [super.describe(), this.vertical];
    if (lines.release) lines.release += `, ${heights}`;
    return ["Footprint in three dimensions", { ...lines, balance: describeBalance(this.carrier), vertical: processes.description, scheme }];
  }

  protected override sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    return samplerInLayers(this.carrier, this.vertical, label, input);
  }

  protected override integral(field: Field): number {
    return sum(this.overLayers(field).map((total, k) => total * this.depths[k]));
  }

  /** The integral over the area of each of the lowest layers. */
  private overLayers(field: Field, layers: number = this.depths.length): Float64Array {
    const { carrier, carrier: { cellSize, columnSizes } } = this;
    const values = this.space.read(field);
    return tabulate(layers, (k) => cellSize * carrier.sumOverColumns(columnSizes.map((size, column) => size * values[k * columnSizes.length + column])));
  }
}

export function footprintInLayers(runtime: Runtime, map: StructuredGrid, options: FootprintOptions): Model {
  const engine = engineOf(runtime);
  checkMap(map);
  const { site, forward } = resolveFootprint(map, options);
  const vertical = verticalOf(options.wind.levels as readonly number[], forward);
  return Workspace.build(engine, (workspace) => {
    const carrier = carrierInLayers(workspace, map, forward, vertical, FIELDS);
    return new LayeredReceptor(carrier, new Receptor(carrier, options.wind, site), options, vertical);
  });
}
