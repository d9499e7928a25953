// A wind's frames in a form from which any mesh of triangles gets the flow across its edges.
import { sum, tabulate } from "../../../base/arrays.js";
import type { ElementMesh } from "../../../grid/elements/element-mesh.js";
import { Sites } from "../../../grid/mesh/sites.js";
import { dot, vectorAt } from "../../../grid/mesh/vectors.js";
import type { StructuredGrid } from "../../../grid/structured.js";
import type { Engine } from "../../../runtime/engine.js";
import { Workspace } from "../../../runtime/workspace.js";
import { AirFluxes } from "../air-flux.js";
import type { Balance } from "../carrier.js";
import type { CompleteFrame } from "../gaps.js";
import { type MapFlux, MassBalance } from "../mass-balance.js";
import type { WindRecord } from "../wind-frames.js";
import { WindGeometry } from "../wind-grid.js";

/** The flow of one layer, times its air in kg/m² if it has any: velocities, and the stream function of a further part. */
interface LayerFlow {
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly stream?: Float64Array;
}

export interface EdgeFrame extends Pick<CompleteFrame, "missing"> {
  readonly layers: readonly LayerFlow[];
  readonly hasOpenLid: boolean;
}

const nodesAt = (lat: Float64Array, lon: Float64Array): WindGeometry => new WindGeometry({ lon, lat, frame: () => ({ u: [], v: [] }) });

/** It keeps the last two frames, since each new mesh asks for them again. */
export class EdgeWinds implements WindRecord<EdgeFrame> {
  readonly times: readonly number[];
  readonly rimNodes: Float64Array | undefined;
  balanced: Balance | undefined;
  private readonly velocityNodes: WindGeometry;
  private readonly streamNodes: WindGeometry | undefined;
  private readonly kept: { index: number; frame: EdgeFrame }[] = [];

  /** A wind in layers, whose air has `masses`, is balanced on `map` as for a plume on that grid. */
  constructor(
    private readonly engine: Engine,
    private readonly record: WindRecord,
    readonly geometry: WindGeometry,
    private readonly map: StructuredGrid,
    private readonly masses: Float64Array | undefined,
  ) {
    [this.times, this.rimNodes] = [record.times, record.rimNodes];
    [this.velocityNodes, this.streamNodes] = masses ? [nodesAt(map.centres(0), map.centres(1)), nodesAt(map.faces(0), map.faces(1))] : [geometry, undefined];
  }

  frame(index: number): EdgeFrame {
    if (this.kept[index % 2]?.index === index) return this.kept[index % 2].frame;
    const complete = this.record.frame(index);
    const frame = { missing: complete.missing, layers: this.masses ? this.balancedLayers(complete, this.masses) : [complete], hasOpenLid: complete.omega !== undefined };
    return (this.kept[index % 2] = { index, frame }).frame;
  }

  /** Returns what gives the flow across each edge of a globe in a second, with the layers of an edge together. */
  fluxesOn(mesh: ElementMesh): (frame: EdgeFrame) => Float64Array {
    const { surface, primary: { elements: { points, corners }, facets: { twin } } } = mesh;
    const { faces, places, areas } = mesh.volumes();
    const [toEdges, toNodes] = [this.velocityNodes.interpolation(new Sites(surface, places, "edge")), this.streamNodes?.interpolation(new Sites(surface, points, "node"))];
    const [east, north] = [surface.east, surface.north].map((direction) => tabulate(faces, (edge) => dot(vectorAt(areas, edge), direction.call(surface, vectorAt(places, edge)))));
    // An edge is the first of two sides, and has its first triangle on the left.
    const sides = twin.map((_, side) => side).filter((side) => twin[side] > side);
    return ({ layers }) => {
      const fluxes = new Float64Array(faces * layers.length);
      layers.forEach(({ u, v, stream }, k) => {
        const [eastward, northward, atNodes] = [toEdges.apply(u), toEdges.apply(v), stream && toNodes?.apply(stream)];
        for (let edge = 0; edge < faces; edge++) fluxes[edge * layers.length + k] = east[edge] * eastward[edge] + north[edge] * northward[edge] + (atNodes ? atNodes[corners[sides[edge]]] - atNodes[corners[twin[sides[edge]]]] : 0);
      });
      return fluxes;
    };
  }

  private balancedLayers(frame: CompleteFrame, masses: Float64Array): LayerFlow[] {
    return Workspace.build(this.engine, (workspace) => {
      const balance = new MassBalance(workspace, this.map);
      const { north, east, correction } = new AirFluxes(balance, this.map, this.geometry, masses).of(frame);
      this.balanced ??= { correction, hasOmega: frame.omega !== undefined };
      const layers = Array.from(masses, (_, k) => {
        const [ofNorth, ofEast] = [north, east].map((all) => all.subarray((k * all.length) / masses.length, ((k + 1) * all.length) / masses.length));
        return this.split({ north: ofNorth, east: ofEast }, balance);
      });
      workspace.dispose();
      return layers;
    });
  }

  /**
   * Helmholtz's parts. Differences of the stream function have no divergence on any mesh, so the vertical motion comes from
   * the small, smooth rest alone. Where the lid is closed, that adds to 0 over a column however it is interpolated.
   */
  private split(flux: MapFlux, balance: MassBalance): LayerFlow {
    const { map, map: { cells, cellSize, shape: [, columns], boundary: [, [side]] } } = this;
    const { north, east } = balance.fluxWith(balance.divergence(flux));
    // What crosses a whole circle of latitude has no stream function.
    const drift = side === "periodic" ? sum(tabulate(columns, (i) => flux.north[i] - north[i])) / columns : 0;
    const [stream, u, v] = [new Float64Array(east.length + columns + 1), new Float64Array(cells), new Float64Array(cells)];
    for (let i = 0; i < columns; i++) stream[i + 1] = stream[i] + cellSize * (flux.north[i] - north[i] - drift);
    for (let face = 0; face < east.length; face++) stream[face + columns + 1] = stream[face] - cellSize * (flux.east[face] - east[face]);
    const [cosines, dy, dx] = [map.metric() as Float64Array, map.width(0), map.width(1)];
    for (let flat = 0; flat < cells; flat++) {
      const west = flat + Math.floor(flat / columns);
      u[flat] = (dx * (east[west] + east[west + 1])) / 2;
      v[flat] = (dy * (drift + (north[flat] + north[flat + columns]) / 2)) / cosines[flat];
    }
    return { u, v, stream };
  }
}
