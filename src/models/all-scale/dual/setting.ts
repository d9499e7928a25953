// All that the options fix on a mesh before the first step, as arrays.
import { tabulate } from "../../../base/arrays.js";
import { invalidOption } from "../../../base/errors.js";
import { hypot } from "../../../base/math.js";
import { formatNumber } from "../../../base/text.js";
import { isTable, oneOf } from "../../../base/validate.js";
import { anyOver, extremesOver, sumOver } from "../../../grid/across.js";
import type { ElementMesh } from "../../../grid/elements/element-mesh.js";
import type { VolumesPart } from "../../../grid/elements/part.js";
import { leanOf } from "../../../grid/elements/volumes.js";
import { DEGREE } from "../../../grid/structured.js";
import type { Geometry } from "../../../grid/terrain-following.js";
import { DualGeometry } from "../../../numerics/elliptic/dual-geometry.js";
import { type Expression, steadyArray, substitute } from "../../../numerics/formula/expression.js";
import type { FieldInput } from "../../../numerics/formula/scope.js";
import { type BoundaryKind, kindsOf } from "../../../numerics/volumes/boundaries.js";
import { radiiAt } from "../../../physics/atmospheres/atmosphere.js";
import { Ambient } from "../ambient.js";
import { airOf } from "../atmosphere.js";
import { Scene, ramp } from "../scene.js";
import { EDGE_KINDS, type ElementAllScaleOptions } from "./options.js";

/** A face is upright if its normal rises by less than this. */
const UPRIGHT = 1e-6;
/** The share by which the open sides may take in more or less than they give out. It is evened out. */
const MOST_IMBALANCE = 0.5;

/** Whether each outer face of the whole mesh is open. */
export function openFaces(mesh: ElementMesh, given: ElementAllScaleOptions["boundaries"]): boolean[] {
  if (mesh.radius !== undefined && given !== undefined) throw invalidOption("boundaries", "boundaries has no effect on a globe, whose ground and top are walls.");
  // What is not named comes back as "open".
  const marked = (label: string, kind: unknown): BoundaryKind => (oneOf(label, kind as string, EDGE_KINDS) === "open" ? "inflow" : "wall");
  const kinds = kindsOf(mesh, isTable(given ?? {}) ? Object.fromEntries(Object.entries(given ?? {}).map(([name, kind]) => [name, marked(`boundaries.${name}`, kind)])) : marked("boundaries", given));
  const { areas, inner } = mesh.volumes();
  return kinds.map((kind, face) => (kind === "open" ? Math.abs(areas[3 * (inner + face) + mesh.dimensions - 1]) < UPRIGHT * hypot(...areas.subarray(3 * (inner + face), 3 * (inner + face + 1))) : kind === "inflow"));
}

export class MeshSetting extends Scene<ElementMesh> {
  readonly moves: boolean = false;
  readonly geometry: DualGeometry;
  readonly levels: Geometry;
  readonly ambient: Ambient;
  readonly absorber: Float64Array | undefined;
  /** The square of the distance from the centre in radii, by which a deep atmosphere widens the mesh's volumes. */
  readonly widening: Float64Array;
  /** Whether each of this rank's outer faces is open. */
  readonly open: readonly boolean[];
  readonly hasOpenSides: boolean;
  private readonly faces: Int32Array;

  /** Columns of `height` nodes lie together from the ground up. */
  constructor(
    part: VolumesPart,
    private readonly height: number,
    options: ElementAllScaleOptions,
  ) {
    const { mesh, mesh: { dimensions, coordinates } } = part;
    super(mesh, dimensions, options, dimensions === 2 ? ["z"] : []);
    const [{ planet }, up] = [this, this.planet ? coordinates.indexOf("height") : dimensions - 1];
    const heights = mesh.sample((position) => position[up]);
    const [radii, range] = [planet && heights.map((z) => radiiAt(planet, z)), extremesOver(mesh, heights)];
    const geometry = (this.geometry = new DualGeometry(part, radii));
    this.widening = heights.map((_, node) => (radii?.[node] ?? 1) ** 2);
    this.levels = { heights, thickness: heights.map(() => 1), slopes: [undefined, undefined], scales: [undefined, undefined], skews: [] };
    const [air, layers] = [airOf(options, this.scope, this.gravity, planet, planet ? 0 : range[0], range, range), geometry.spacings(1)];
    const layerAt = (node: number): [number, number] => [Math.max(range[0], heights[node] - layers[node] / 2), Math.min(range[1], heights[node] + layers[node] / 2)];
    this.ambient = new Ambient(air, { heights, layerAt, latitudes: planet && mesh.sample(([, lat]) => lat * DEGREE) }, planet ? 0 : range[0], this.equations, planet);
    this.checkAmbient(air, range, (name, values) => void this.scope.finiteSample(name, steadyArray(values)));
    const [open, firstOuter] = [openFaces(mesh, options.boundaries), mesh.volumes().inner];
    this.open = Array.from(part.faces.subarray(geometry.inner), (number) => open[number - firstOuter]);
    [this.faces, this.hasOpenSides] = [part.faces, open.includes(true)];
    this.absorber = options.absorber === undefined ? undefined : this.absorberRates(options.absorber, range[1]);
  }

  expression(label: string, input: FieldInput): Expression {
    return substitute(this.scope.expression(label, input), (name) => (name === "z" ? steadyArray(this.levels.heights) : undefined));
  }

  sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    const expression = this.expression(label, input);
    return (time) => this.scope.finiteSample(label, expression, time);
  }

  groundHeights(): Float64Array {
    return this.levels.heights.map((_, node, heights) => heights[node - (node % this.height)]);
  }

  /** At each node, the sum of a term over its outer faces. */
  overRim(term: (face: number, node: number) => number): Float64Array {
    const [{ ends, inner }, sums] = [this.geometry, new Float64Array(this.grid.cells)];
    this.open.forEach((_, face) => (sums[ends[2 * (inner + face)]] += term(face, ends[2 * (inner + face)])));
    return sums;
  }

  /**
   * The ambient wind times `weight` through open faces, scaled so that as much leaves as enters. A face's flux leans toward the facet's
   * other nodes twice as far as the gradient does, which makes the divergence of a linear flow exact there.
   */
  outflows(weight: Float64Array): Float64Array {
    const { grid, open, faces: numbers, ambient: { u, v }, geometry: { rims, dimensions, ends, inner } } = this;
    const [volumes, siteOf] = [grid.volumes(), grid.part?.share.sitesByNumber()];
    const flowAt = (face: number, node: number): number => weight[node] * (rims[dimensions * face] * u[node] + (dimensions > 2 ? rims[3 * face + 2] * v[node] : 0));
    const flows = tabulate(open.length, (face) => {
      if (!open[face]) return 0;
      const [{ elements, facets }, facet, own] = [grid.primary, volumes.facets[numbers[inner + face] - volumes.inner], flowAt(face, ends[2 * (inner + face)])];
      const nodes = facets.nodesOf(facet).map((node) => siteOf?.[node] ?? node).filter((site) => site >= 0);
      return nodes.reduce((flow, node) => flow + 2 * leanOf(elements, facets.elementOf[facet]) * (flowAt(face, node) - own), own);
    });
    const [net, gross] = [(flow: number): number => flow, Math.abs].map((of) => sumOver(grid, this.overRim((face) => of(flows[face]))));
    if (Math.abs(net) > MOST_IMBALANCE * gross) {
      throw invalidOption("boundaries", `The ambient wind ${net > 0 ? "leaves" : "enters"} through open boundaries, and only ${formatNumber((100 * (gross - Math.abs(net))) / (gross + Math.abs(net)), 2)} % of it can ${net > 0 ? "enter" : "leave"}. Open the opposite side too.`);
    }
    return flows.map((flow) => flow - (Math.abs(flow) * net) / (gross || 1));
  }

  /** The sides are those of the box round the mesh that the ambient wind crosses, or all if it crosses none. */
  private absorberRates(options: NonNullable<ElementAllScaleOptions["absorber"]>, lid: number): Float64Array {
    const [{ grid, planet, open, ambient: { u, v }, geometry: { rims, dimensions, ends, inner }, levels: { heights } }, { top, sides, rate }] = [this, this.absorberLayers(options)];
    const crosses = (face: number, k: number): boolean => (k === 0 ? u : v)[ends[2 * (inner + face)]] !== 0 && Math.abs(rims[dimensions * face + k]) > hypot(...rims.subarray(dimensions * face, dimensions * (face + 1))) / 2;
    const opens = [0, 2].slice(0, dimensions - 1).map((k) => anyOver(grid, open.some((is, face) => is && crosses(face, k))));
    const fromSides = planet
      ? [grid.sample(([, lat]) => planet.radius * DEGREE * (90 - Math.abs(lat)))]
      : opens.flatMap((is, axis) => {
          const places = grid.sample((position) => position[axis]);
          const [low, high] = extremesOver(grid, places);
          return is || !opens.includes(true) ? [places.map((place) => Math.min(place - low, high - place))] : [];
        });
    return heights.map((z, node) => rate * Math.max(ramp(lid - z, top), ...fromSides.map((distances) => ramp(distances[node], sides))));
  }
}
