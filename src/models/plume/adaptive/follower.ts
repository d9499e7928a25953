// Keeps the triangles fine wherever a plume or its deposit has more than a small share of its mass.
import { extremes, sum, tabulate } from "../../../base/arrays.js";
import { FoehnError } from "../../../base/errors.js";
import { pow } from "../../../base/math.js";
import { formatNumber } from "../../../base/text.js";
import { positive, refuse } from "../../../base/validate.js";
import { sumOver, wholeOf } from "../../../grid/across.js";
import { globeMesh } from "../../../grid/elements/globe.js";
import type { Change, Refinement } from "../../../grid/elements/refinement.js";
import { pointAt } from "../../../grid/mesh/surface.js";
import type { StructuredGrid } from "../../../grid/structured.js";
import { Adapter, MOST_LEVELS } from "../../../numerics/volumes/adapter.js";
import { Transfer } from "../../../numerics/volumes/transfer.js";
import type { Engine, Reals } from "../../../runtime/engine.js";
import { Workspace } from "../../../runtime/workspace.js";
import { MeshTally, remeshingOf } from "../../elements/remeshing.js";
import { ratio } from "../../mesh-measures.js";
import { type Measurement, type Memory, type Remeshing, remembered } from "../../model.js";
import type { Follower } from "../carrier.js";
import { type PlumeAdaptation, USUAL_TOLERANCE } from "../options.js";
import { squaredChords } from "./source.js";
import { type Setting, TriangleCarrier } from "./triangle-carrier.js";

/** How often the icosahedron is split where there is no plume: 320 triangles. */
const BASE_LEVEL = 2;
const USUAL_ELEMENTS = 30_000;
/** The most levels that a change adds, so that a coarse triangle is not made fine all over. */
const LEAP = 2;
/** The mean edge of a split icosahedron in radii, times 2 for each splitting. */
const EDGE = 1.208;
/**
 * A new mesh costs as much as tens of steps. So it has a wide margin of fine edges, and stays until the plume has used that
 * up, or is old. Between two looks, the fastest air crosses one edge at a Courant number of 0.5.
 */
const [WIDE_MARGIN, LEAST_MARGIN, STEPS_BETWEEN_LOOKS, OLD] = [6, 1.2, 5, 150];
/** What is left of a plume no longer holds the mesh once it is this share of the release. */
const NEGLIGIBLE = 1e-6;
/** By this factor any spacing is that of the base. */
const MOST_WIDENING = 1e12;

/** The highest of the peak's halves, quarters and so on under which lies no more than `allowed` kilograms. */
function cutoffOf(values: Float64Array, areas: Float64Array, allowed: number): number {
  for (let cutoff = 2 * extremes(values)[1]; cutoff > 0; cutoff /= 2) {
    let under = 0;
    for (let k = 0; k < values.length; k++) if (values[k] < cutoff) under += values[k] * areas[k];
    if (under <= allowed) return cutoff;
  }
  return Infinity;
}

export class PlumeFollower implements Follower<TriangleCarrier> {
  readonly description: string;
  readonly numbers: Memory["numbers"];
  carrier: TriangleCarrier;
  /** The step at which the mesh was last planned, and the factor on its spacings that there was room for. */
  planned: number = 0;
  widening: number = 1;
  private readonly setting: Setting;
  private readonly adapter: Adapter;
  private readonly tally: MeshTally = new MeshTally();
  private readonly tolerance: number;
  /** The shortest edges, in metres. */
  private readonly finest: number;
  /** Of the base's triangles, in radii. */
  private readonly edge: number = EDGE / pow(2, BASE_LEVEL);

  /** `map` gives the planet, and the usual spacing. */
  constructor(
    private readonly engine: Engine,
    map: StructuredGrid,
    options: PlumeAdaptation,
    setting: Omit<Setting, "cellSize" | "counter">,
  ) {
    const radius = map.radius as number;
    const spacingAfter = (splits: number): number => (radius * this.edge) / pow(2, splits);
    const [widest, least] = [Math.SQRT2 * spacingAfter(1), spacingAfter(MOST_LEVELS) / Math.SQRT2];
    // A point release is as accurate on triangles as on a grid with cells twice as wide.
    const spacing = options.spacing ?? Math.max(least, Math.min(map.width(0), map.width(1)) / 2);
    if (spacing > widest || spacing < least) refuse("adapt.spacing", spacing, `from ${Math.ceil(least)} to ${Math.floor(widest)}, in metres`);
    let levels = 1;
    while (levels < MOST_LEVELS && spacingAfter(levels) > Math.SQRT2 * spacing) levels++;
    [this.finest, this.tolerance] = [spacingAfter(levels), positive("adapt.tolerance", options.tolerance ?? USUAL_TOLERANCE)];
    if (this.tolerance >= 1) refuse("adapt.tolerance", this.tolerance, "a share under 1");
    const base = globeMesh({ level: BASE_LEVEL, radius }).onElements();
    const everywhere = base.elements * pow(4, levels);
    this.adapter = new Adapter(base, levels, WIDE_MARGIN, { option: "adapt.maxElements", elements: options.maxElements ?? Math.min(USUAL_ELEMENTS, everywhere) }, LEAP);
    this.setting = { ...setting, cellSize: (4 * Math.PI * radius * radius) / everywhere, counter: { outflow: 0 } };
    this.adapter.start(() => this.roundSource());
    this.numbers = [...this.tally.numbers, remembered("mesh_planned", this, "planned"), remembered("mesh_widening", this, "widening")];
    this.description = `to edges of ${formatNumber(this.finest / 1000, 3)} km (--spacing) for all but ${formatNumber(100 * this.tolerance)} % of the mass, within ${this.adapter.capacity} triangles`;
    this.carrier = this.carrierOn(this.adapter.present, 0);
  }

  remeshing(moveTo: (carrier: TriangleCarrier) => void): Remeshing {
    return remeshingOf(this.adapter, (refinement) => moveTo(this.moveTo(refinement, 0)), this.setting.vertical?.layers);
  }

  follow(time: number, released: number, releasing: boolean): TriangleCarrier | undefined {
    if (this.tally.count(this.adapter.mesh) % STEPS_BETWEEN_LOOKS > 0) return undefined;
    const { carrier: { tracer, lost, space: old, footprint }, setting: { masses: { length: height }, cellSize, counter, vertical } } = this;
    const [values, losses, { sizes }] = [old.read(tracer), old.read(lost), this.adapter.mesh.volumes()];
    const deposit = footprint.cellAreas().map((area, column) => (losses[column * height] * cellSize) / area);
    const change = this.plan(wholeOf(footprint, this.loadOf(values)), wholeOf(footprint, deposit), released, releasing);
    if (!change) return undefined;
    const [next, transfer] = [this.moveTo(change.to, time), new Transfer(change, sizes, change.to.mesh.volumes().sizes)];
    const { space } = next;
    space.writeUnchecked(next.tracer, transfer.carry(values, old.grid, space.grid, height));
    if (!vertical) return next;
    const [landed, areas] = [new Float64Array(space.grid.cells), next.footprint.cellAreas()];
    transfer.carry(deposit, footprint, next.footprint).forEach((value, column) => (landed[column * height] = (value * areas[column]) / cellSize));
    space.writeUnchecked(next.lost, landed);
    counter.outflow += sumOver(footprint, tabulate(footprint.cells, (column) => losses[(column + 1) * height - 1]));
    return next;
  }

  measure(): Measurement[] {
    const { carrier: { space, tracer, footprint }, adapter: { mesh, levels: finest, present: { levels } } } = this;
    const areas = footprint.cellAreas();
    const kilograms = this.loadOf(space.read(tracer)).map((load, column) => load * areas[column]);
    const share = sumOver(footprint, kilograms.map((mass, column) => (levels[footprint.numberOf(column)] < finest ? mass : 0))) / (sumOver(footprint, kilograms) || 1);
    return [...this.tally.measure(mesh), ratio("mesh_coarse_share", "share of the mass in the air that is outside the finest triangles", share)];
  }

  private loadOf(values: Reals): Float64Array {
    const { masses, masses: { length: height } } = this.setting;
    const load = new Float64Array(values.length / height);
    for (let triangle = 0; triangle < load.length; triangle++) for (let k = 0; k < height; k++) load[triangle] += masses[k] * values[triangle * height + k];
    return load;
  }

  /** Spacings that are 0 in the triangles that may hold the source. */
  private roundSource(): Float64Array {
    const { edge, adapter: { mesh, present: { levels } }, setting: { source } } = this;
    return squaredChords(mesh, pointAt(...source)).map((square, triangle) => (Math.sqrt(square) * (1 << levels[triangle]) < edge ? 0 : Infinity));
  }

  /** A source that lasts keeps its triangles, and a deposit those that it fell on. They all widen until the mesh has room. */
  private plan(load: Float64Array, deposit: Float64Array, released: number, releasing: boolean): Change | undefined {
    const { adapter, tally: { steps } } = this;
    const { sizes } = adapter.mesh.volumes();
    const spacingsFor = (values: Float64Array): Float64Array => {
      const cutoff = cutoffOf(values, sizes, this.tolerance * Math.max(NEGLIGIBLE * released, sum(values.map((value, triangle) => value * sizes[triangle]))));
      return values.map((value) => (value >= cutoff ? this.finest * Math.sqrt(cutoff / value) : Infinity));
    };
    const aloft = spacingsFor(load);
    const widened = (): Float64Array => aloft.map((spacing) => spacing * this.widening);
    if (steps < this.planned + OLD && adapter.meets(widened(), LEAST_MARGIN)) return undefined;
    const [landed, source] = [spacingsFor(deposit), releasing ? this.roundSource() : undefined];
    for ([this.planned, this.widening] = [steps, 1]; ; this.widening *= Math.SQRT2) {
      try {
        return adapter.plan(widened(), (triangle) => Math.min(this.widening * landed[triangle], source?.[triangle] ?? Infinity), LEAP);
      } catch (error) {
        if (this.widening > MOST_WIDENING || !(error instanceof FoehnError && error.code === "too-large")) throw error;
      }
    }
  }

  private carrierOn({ mesh }: Refinement, time: number): TriangleCarrier {
    return Workspace.build(this.engine, (workspace) => new TriangleCarrier(workspace, mesh, this.setting, this, time));
  }

  /** It leaves the fields as zeros. */
  private moveTo(refinement: Refinement, time: number): TriangleCarrier {
    const { workspace } = this.carrier.space;
    [this.carrier, this.adapter.present] = [this.carrierOn(refinement, time), refinement];
    workspace.dispose();
    return this.carrier;
  }
}
