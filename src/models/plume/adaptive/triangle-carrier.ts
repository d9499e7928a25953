import { gathered, tabulate } from "../../../base/arrays.js";
import type { FoehnError } from "../../../base/errors.js";
import { once } from "../../../base/once.js";
import type { ElementMesh } from "../../../grid/elements/element-mesh.js";
import { groundUnder, volumesPartFor } from "../../../grid/elements/part.js";
import { shellMesh } from "../../../grid/elements/shell.js";
import { sumOfTerms } from "../../../grid/fold.js";
import type { SiteSpace } from "../../../grid/mesh/site-space.js";
import { Sparse } from "../../../grid/mesh/sparse.js";
import { pointAt } from "../../../grid/mesh/surface.js";
import { dot, scaled, vectorAt } from "../../../grid/mesh/vectors.js";
import type { Field } from "../../../grid/space.js";
import { courantError } from "../../../numerics/health.js";
import { type Carried, VolumeAdvection, ringsFor } from "../../../numerics/volumes/advection.js";
import { VolumeColumns } from "../../../numerics/volumes/columns.js";
import { type VolumeScheme, describeVolumeScheme } from "../../../numerics/volumes/scheme.js";
import { VolumeTables } from "../../../numerics/volumes/tables.js";
import type { Task } from "../../../runtime/engine.js";
import type { Workspace } from "../../../runtime/workspace.js";
import type { Balance, CarrierInLayers, Follower } from "../carrier.js";
import type { Vertical } from "../layered-release.js";
import { PointSource } from "../release.js";
import { Surroundings } from "../surroundings.js";
import { WindFrames } from "../wind-frames.js";
import type { EdgeFrame, EdgeWinds } from "./edge-winds.js";
import { sharesAround } from "./source.js";

/** What does not change with the mesh. A plume on one level has no `vertical`, and its one layer has a mass of 1. */
export interface Setting {
  readonly winds: EdgeWinds;
  readonly scheme: VolumeScheme;
  readonly vertical: Vertical | undefined;
  readonly masses: Float64Array;
  /** Longitude and latitude. */
  readonly source: readonly [number, number];
  readonly diffusivity: number;
  /** The mean area of the finest triangles. */
  readonly cellSize: number;
  readonly counter: { outflow: number };
}

/** One frame of the wind, in a second: the air that crosses each face, and that whose tracer each site loses to the ground or the lid. */
interface Rates {
  readonly flow: Field;
  readonly sinks: Field;
}

/** Fields on sites, besides those of the tables. */
const FIELDS = 35;

/** Drives cell-centred MPDATA on one mesh of triangles, or in the columns over it. Masses are in kilograms over `cellSize`. */
export class TriangleCarrier implements CarrierInLayers<ElementMesh> {
  readonly space: SiteSpace<ElementMesh>;
  readonly tracer: Field;
  readonly spare: Field;
  readonly lost: Field;
  readonly frames: WindFrames<Rates, EdgeFrame>;
  readonly source: PointSource;
  readonly cellSize: number;
  readonly heaviestLayer: number;
  readonly counter: { outflow: number };
  readonly courantLimit: number;
  readonly description: string;
  readonly columnSizes: Float64Array;
  readonly strides: readonly [number, number];
  readonly follower: Follower<this>;
  readonly surroundings: Surroundings;
  /** This rank's part of the ground. */
  readonly footprint: ElementMesh;
  private readonly advection: VolumeAdvection;
  private readonly carried: Carried;
  private readonly air: Field;
  private readonly columns: { readonly solver: VolumeColumns; readonly exchanges: Field; readonly clipNegative: Task<"clipNegative"> } | undefined;
  /** The triangle under each of this rank's columns. */
  private readonly triangles: Float64Array;
  /** For each triangle, 1 if a regional wind does not cover it. */
  private readonly uncovered: Float64Array;
  private dt: number = NaN;
  private courant: number = NaN;

  /** Its fields start as zeros. `time` is that of its first step. */
  constructor(
    workspace: Workspace,
    readonly ground: ElementMesh,
    private readonly setting: Setting,
    follower: Follower<TriangleCarrier>,
    time: number,
  ) {
    const { winds, winds: { geometry }, scheme, vertical, masses, masses: { length: height }, cellSize } = setting;
    const mesh = vertical ? shellMesh(ground, height, tabulate(ground.nodes * (height + 1), (node) => vertical.layers.heightFaces[node % (height + 1)])) : ground;
    const [part, { sizes: areas }, { sizes }] = [volumesPartFor(mesh, workspace.engine.ranks, ringsFor(scheme), height), ground.volumes(), mesh.volumes()];
    this.footprint = vertical ? groundUnder(part.mesh, ground) : part.mesh;
    const triangles = (this.triangles = tabulate(part.mesh.cells / height, (column) => part.mesh.numberOf(column * height) / height));
    const columnSizes = (this.columnSizes = triangles.map((triangle) => areas[triangle] / cellSize));
    const densities = this.onSites((column, k) => (masses[k] * columnSizes[column]) / sizes[triangles[column] * height + k]);
    const tables = new VolumeTables(workspace, part, scheme, vertical ? "wall" : "open", () => densities, FIELDS);
    const { sites, faces } = tables;
    this.follower = follower as Follower<this>;
    const advection = (this.advection = new VolumeAdvection(tables, scheme));
    [this.space, this.carried, this.spare, this.air] = [sites, advection.carried(), sites.field(), sites.steadyField(tables.masses)];
    [this.tracer, this.lost, this.strides, this.counter] = [this.carried.field, this.carried.left, [1, height], setting.counter];
    [this.cellSize, this.heaviestLayer, this.courantLimit, this.description] = [cellSize, Math.max(...masses), scheme.courantLimit, describeVolumeScheme(scheme)];
    this.columns = vertical && {
      solver: new VolumeColumns(advection, height, { before: this.air, after: this.air }, true),
      exchanges: sites.fieldOf(this.onSites((column, k) => vertical.processes.exchanges[k + 1] * columnSizes[column])),
      clipNegative: sites.blockTask("clipNegative"),
    };
    this.source = this.pointSource();
    this.uncovered = geometry.isGlobal ? new Float64Array(ground.cells) : ground.sample(([lon, lat]) => Number(!geometry.covers(lon, lat)));
    const [fluxesOf, toCentres] = [winds.fluxesOn(ground), once(() => geometry.interpolation(ground))];
    const onCells = (values: Float64Array): Float64Array => {
      const levels = Array.from(masses, (_, k) => toCentres().apply(geometry.level(values, k)));
      return this.onSites((column, k) => levels[k][triangles[column]]);
    };
    this.frames = new WindFrames<Rates, EdgeFrame>(sites, winds, { make: () => ({ flow: faces.field(), sinks: sites.field() }), load: (rates, frame) => this.load(rates, fluxesOf(frame), frame.hasOpenLid), onCells }, time);
    this.surroundings = new Surroundings(this, this.onSites((column) => this.uncovered[triangles[column]]), setting.diffusivity, () => this.laplacian());
  }

  get balanced(): Balance | undefined {
    return this.setting.winds.balanced;
  }

  prepare(time: number, dt: number): number {
    const { frames, space, columns, advection, advection: { flow } } = this;
    if (frames.steady && dt === this.dt) return this.courant;
    frames.seek(time + (this.dt = dt) / 2);
    const { earlier, later, weight } = frames;
    flow.space.combine(flow, dt * (1 - weight), earlier.flow, dt * weight, later.flow);
    if (!columns) return (this.courant = advection.prepare());
    const { solver, solver: { sinks } } = columns;
    space.scale(solver.exchanges, dt, columns.exchanges);
    space.combine(sinks, dt * (1 - weight), earlier.sinks, dt * weight, later.sinks);
    // The air that enters through the lid is clean.
    columns.clipNegative(sinks.start);
    return (this.courant = solver.prepare());
  }

  carry(dt: number): void {
    (this.columns?.solver ?? this.advection).advect(this.carried, 0);
    this.surroundings.take(dt);
  }

  total(field: Field): number {
    return this.space.dot(field, this.air) * this.cellSize;
  }

  sumOverColumns(values: Float64Array): number {
    const { grid: { part, cells }, ranks } = this.space;
    return sumOfTerms(values.subarray(0, (part?.share.own ?? cells) / this.strides[1]), ranks);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    return courantError((this.columns?.solver ?? this.advection).courants, 1, this.courantLimit, advise);
  }

  private onSites(value: (column: number, layer: number) => number): Float64Array {
    const [columns, height] = [this.triangles.length, this.setting.masses.length];
    const values = new Float64Array(columns * height);
    for (let column = 0; column < columns; column++) for (let k = 0; k < height; k++) values[column * height + k] = value(column, k);
    return values;
  }

  private pointSource(): PointSource {
    const { ground, triangles, columnSizes, setting: { source: [lon, lat], vertical, masses, masses: { length: height }, cellSize } } = this;
    const cells = sharesAround(ground, pointAt(lon, lat)).flatMap(([triangle, share]) => {
      const column = triangles.indexOf(triangle);
      return column < 0 ? [] : Array.from(masses, (mass, k) => ({ offset: column * height + k, perKilogram: (share * (vertical?.shares[k] ?? 1)) / (mass * columnSizes[column] * cellSize) }));
    });
    return new PointSource(lon, lat, cells, (site) => scaled(ground.at(triangles[Math.floor(site / height)]), this.advection.tables.masses[site]));
  }

  /** `fluxes` cross the edges. What they bring into a layer goes on upward, so every site keeps its air. */
  private load({ flow, sinks }: Rates, fluxes: Float64Array, hasOpenLid: boolean): void {
    const { ground, uncovered, triangles, advection: { tables: { part } }, setting: { vertical, masses: { length: height }, cellSize } } = this;
    const [{ faces: edges, ends, sizes }, rates, losses] = [ground.volumes(), new Float64Array(part.mesh.volumes().faces), new Float64Array(ground.cells * height)];
    for (let edge = 0; edge < edges; edge++) {
      const first = ends[2 * edge], second = ends[2 * edge + 1];
      // A wind that is made up must not set the step.
      if (uncovered[first] * uncovered[second] > 0) continue;
      for (let k = 0, face = edge * height; k < height; k++, face++) {
        losses[first * height + k] += rates[face] = fluxes[face] / cellSize;
        losses[second * height + k] -= rates[face];
      }
    }
    // The faces within columns follow those of the edges.
    for (let triangle = 0, face = edges * height; vertical && triangle < ground.cells; triangle++) {
      const bottom = triangle * height, size = sizes[triangle] / cellSize, inside = 1 - uncovered[triangle], { sinking } = vertical.processes;
      let rising = 0;
      for (let k = 1; k < height; k++) rates[face++] = inside * ((rising -= losses[bottom + k - 1]) - size * sinking[k]);
      losses[bottom + height - 1] = hasOpenLid ? inside * (rising - losses[bottom + height - 1]) : 0;
      losses.fill(0, bottom + 1, bottom + height - 1)[bottom] = inside * size * sinking[0];
    }
    flow.space.writeUnchecked(flow, part.mesh.part ? gathered(rates, [[...part.faces]]) : rates);
    if (vertical) sinks.space.writeUnchecked(sinks, this.onSites((column, k) => losses[triangles[column] * height + k]));
  }

  /** Within each layer: an edge's length over the distance across it from one centre to the next. */
  private laplacian(): Sparse {
    const { ground, triangles, setting: { masses: { length: height } } } = this;
    const [{ ends, areas, spans, sizes }, columnOf] = [ground.volumes(), new Int32Array(ground.cells).fill(-1)];
    triangles.forEach((triangle, column) => (columnOf[triangle] = column));
    const [met, beyond, weights] = [new Uint8Array(ground.cells), new Int32Array(3 * ground.cells), new Float64Array(3 * ground.cells)];
    ends.forEach((triangle, end) => {
      const [area, at] = [vectorAt(areas, end >> 1), 3 * triangle + met[triangle]++];
      beyond[at] = columnOf[ends[end ^ 1]];
      weights[at] = dot(area, area) / (dot(area, vectorAt(spans, end >> 1)) * sizes[triangle]);
    });
    return new Sparse(triangles.length * height, (site, add) => {
      for (let at = 3 * triangles[Math.floor(site / height)], end = at + 3; at < end; at++) {
        add(site, -weights[at]);
        // A rank's outermost ring lacks some neighbours, and its values are not used.
        add(beyond[at] < 0 ? site : beyond[at] * height + (site % height), weights[at]);
      }
    });
  }
}
