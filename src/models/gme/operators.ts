// GME's grid and operators, on their own.
import { extremes, tabulate } from "../../base/arrays.js";
import { boolean, checkArray, checkKeys, finite, oneOf, positive, refuse } from "../../base/validate.js";
import { nodesOfDiamonds } from "../../grid/mesh/diamonds.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { interpolation } from "../../grid/mesh/remap.js";
import { pointAt } from "../../grid/mesh/surface.js";
import type { Field } from "../../grid/space.js";
import { planetOf } from "../../physics/planet.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { Interpolator } from "./carriage.js";
import { BYTES_PER_NODE, Diamonds, checkedIntervals } from "./diamonds.js";
import { CLIPS, type GmeClip } from "./options.js";
import { spokeOf } from "./weights.js";

export interface GmeOperatorOptions {
  /** Along each edge of the icosahedron: a multiple of 4. */
  intervals: number;
  /** In metres; the Earth's by default. */
  radius?: number;
}

/** How `GmeOperators` interpolate between nodes. */
export interface GmeInterpolation {
  /** True by default. Otherwise it is linear. */
  quadratic?: boolean;
  /** "none" by default. */
  clip?: GmeClip;
}

type Values = ArrayLike<number>;

/** Arrays have one value for each cell of `mesh`, whose centres are the nodes. Vectors point east and north. Under MPI it works alone on each rank. */
export class GmeOperators {
  readonly mesh: Mesh;
  private readonly diamonds: Diamonds;
  private readonly interpolator: Interpolator;
  private readonly given: Field;
  private readonly result: Field;

  /** @internal */
  constructor(workspace: Workspace, intervals: number, radius: number) {
    const { space, mesh } = (this.diamonds = new Diamonds(workspace, intervals, 1, { radius, rotation: 0 }, undefined));
    const [x, y, east, north, given, result] = space.block(6);
    [this.mesh, this.given, this.result, this.interpolator] = [mesh, given, result, new Interpolator(this.diamonds, { x, y, east, north })];
  }

  gradient(values: Values): { east: Float64Array; north: Float64Array } {
    const { east, north } = this.interpolator.fields;
    this.diamonds.gradient(east, north, this.put(this.given, "values", values));
    return { east: this.take(east), north: this.take(north) };
  }

  laplacian(values: Values): Float64Array {
    this.diamonds.laplacian(this.result, this.put(this.given, "values", values));
    return this.take(this.result);
  }

  divergence(u: Values, v: Values): Float64Array {
    this.diamonds.divergence(this.result, ...this.putWind(u, v));
    return this.take(this.result);
  }

  vorticity(u: Values, v: Values): Float64Array {
    this.diamonds.vorticity(this.result, ...this.putWind(u, v));
    return this.take(this.result);
  }

  /** One semi-Lagrangian step of `dt` seconds. */
  carry(values: Values, u: Values, v: Values, dt: number, options: GmeInterpolation = {}): Float64Array {
    this.putWind(u, v);
    this.interpolator.depart(finite("dt", dt));
    const carried = this.atPoints(values, options);
    this.interpolator.checkReach();
    return carried;
  }

  /** At any longitudes and latitudes, in degrees. */
  interpolate(values: Values, lon: Values, lat: Values, options: GmeInterpolation = {}): Float64Array {
    for (const [name, array] of Object.entries({ lon, lat })) checkArray(name, array, [lon?.length ?? 0], Number.MAX_VALUE);
    const [{ mesh, interpolator: { fields } }, beyond] = [this, extremes(lat).find((end) => lat.length > 0 && Math.abs(end) > 90)];
    if (beyond !== undefined) refuse("lat", beyond, "from -90 to 90");
    // The kernel takes one point beside each node, so points that share their nearest node go in turns.
    const [triangles, waiting, turns] = [interpolation(mesh, lon.length, (point) => pointAt(lon[point], lat[point])), new Int32Array(mesh.cells), [] as [point: number, node: number][][]];
    for (let point = 0; point < lon.length; point++) {
      const node = triangles.columns[triangles.entry(point, 0)];
      (turns[waiting[node]++] ??= []).push([point, node]);
    }
    const found = new Float64Array(lon.length);
    for (const turn of turns) {
      const [x, y] = [0, 1].map(() => new Float64Array(mesh.cells));
      for (const [point, node] of turn) {
        const { eta, chi } = spokeOf(mesh, mesh.at(node), pointAt(lon[point], lat[point]));
        [x[node], y[node]] = [eta, chi].map((angle) => angle * (mesh.radius as number));
      }
      this.put(fields.x, "lon", x);
      this.put(fields.y, "lat", y);
      const beside = this.atPoints(values, options);
      for (const [point, node] of turn) found[point] = beside[node];
    }
    return found;
  }

  /** A third of the triangles round each node, which is how table 1 of Majewski et al. (2002) counts areas. */
  nodeAreas(): Float64Array {
    const { mesh, mesh: { topology, surface } } = this;
    return tabulate(mesh.cells, (node) => {
      const round = topology.sidesOf(node).map((side) => mesh.at(topology.neighbour(side)));
      return round.reduce((sum, one, k) => sum + surface.area(mesh.at(node), one, round[(k + 1) % round.length]) / 3, 0);
    });
  }

  dispose(): void {
    this.diamonds.workspace.dispose();
  }

  private atPoints(values: Values, options: GmeInterpolation): Float64Array {
    checkKeys("interpolation", options, ["quadratic", "clip"]);
    this.interpolator.interpolate(this.result, this.put(this.given, "values", values), CLIPS.indexOf(oneOf("clip", options.clip ?? "none", CLIPS)), boolean("quadratic", options.quadratic ?? true));
    return this.take(this.result);
  }

  private putWind(u: Values, v: Values): [Field, Field] {
    const { east, north } = this.interpolator.fields;
    return [this.put(east, "u", u), this.put(north, "v", v)];
  }

  private put(field: Field, name: string, values: Values): Field {
    const { workspace, space } = this.diamonds;
    workspace.assertLive();
    checkArray(name, values, this.mesh.shape, workspace.engine.largestNumber);
    space.writeUnchecked(field, values);
    return field;
  }

  private take(field: Field): Float64Array {
    return Float64Array.from(this.diamonds.space.read(field));
  }
}

/** The least-squares operators and the interpolation of Majewski et al. (2002, §2). */
export function gmeOperators(runtime: Runtime, options: GmeOperatorOptions): GmeOperators {
  checkKeys("gmeOperators", options, ["intervals", "radius"]);
  const [engine, intervals] = [engineOf(runtime), checkedIntervals("intervals", options.intervals)];
  engine.heap.ensureRoom(nodesOfDiamonds(intervals) * BYTES_PER_NODE, `A grid of ${intervals} intervals`);
  return Workspace.build(engine, (workspace) => new GmeOperators(workspace, intervals, positive("radius", options.radius ?? planetOf().radius)));
}
