// Analysed winds do not keep the mass of a column. This finds the least change to them that does.
import { tabulate } from "../../base/arrays.js";
import { cos, sin } from "../../base/math.js";
import { largestOver, neighbours, ranksOf, sumOver } from "../../grid/across.js";
import { partFor } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { DEGREE, StructuredGrid } from "../../grid/structured.js";
import { tridiagonalAlong } from "../../numerics/elliptic/shared-lines.js";
import { Transform, periodOf } from "../../numerics/elliptic/transform.js";
import type { LineSolver } from "../../numerics/elliptic/tridiagonal.js";
import type { Workspace } from "../../runtime/workspace.js";

/** On the faces of a map: the wind times the cosine of latitude over the spacing, so that differences are net outflows. */
export interface MapFlux {
  readonly north: Float64Array;
  readonly east: Float64Array;
}

/** The solve is direct. A second one removes its round-off, which narrow cells magnify. */
const SOLVES = 2;

/** `map` is one rank's latitudes, and so are all arrays. */
export class MassBalance {
  private readonly space: Space;
  private readonly potential: Field;
  private readonly transform: Transform;
  private readonly lines: LineSolver;
  /** From a difference of the potential to a flux, for each face of latitude and for each row. */
  private readonly northWeights: Float64Array;
  private readonly eastWeights: Float64Array;
  /** The flux of an even wind through each face of latitude, and through a face of longitude, where they are open edges. */
  private readonly openings: { readonly south: number; readonly north: number; readonly sides: number };

  constructor(
    workspace: Workspace,
    private readonly map: StructuredGrid,
  ) {
    const { whole, offsets: [first], whole: { shape: [rows, columns], boundary: [ends, [side]] } } = map;
    const closed = partFor(new StructuredGrid(whole.axes, [["wall", "wall"], side === "periodic" ? [side, side] : ["wall", "wall"]], map.radius), ranksOf(map), "whole-rows");
    const [aspect, faceCosines] = [map.width(0) / map.width(1), whole.faces(0).map((lat) => cos(lat * DEGREE))];
    this.northWeights = faceCosines.map((cosine, j) => (j === 0 || j === rows ? 0 : cosine)).subarray(first);
    this.eastWeights = map.centres(0).map((lat) => (aspect * aspect) / cos(lat * DEGREE));
    const [south, north] = ends.map((edge, high) => (edge === "inflow" ? faceCosines[high * rows] : 0));
    this.openings = { south, north, sides: side === "inflow" ? aspect : 0 };
    this.space = new Space(workspace, closed, (layout) => 5 * layout.size);
    this.potential = this.space.field();
    this.transform = new Transform(this.space, 1);
    this.lines = tridiagonalAlong(this.space, 0, 1, "pipelined");
    const [lower, upper] = [0, 1].map((high) => tabulate(map.cells, (flat) => this.northWeights[Math.floor(flat / columns) + high]));
    const zonal = (flat: number): number => 4 * sin((Math.PI * (flat % columns)) / periodOf(closed, 1)) ** 2 * this.eastWeights[Math.floor(flat / columns)];
    // The potential is fixed only up to a constant, so the mean of the middle row is tied to 0.
    this.lines.factor(lower, lower.map((weight, flat) => weight + upper[flat] + zonal(flat) + Number(flat === ((rows >> 1) - first) * columns)), upper);
  }

  get isClosed(): boolean {
    const { south, north, sides } = this.openings;
    return south + north + sides === 0;
  }

  /** The net outflow of each cell. */
  divergence({ north, east }: MapFlux): Float64Array {
    const [, columns] = this.map.shape;
    return tabulate(this.map.cells, (flat) => {
      const west = flat + Math.floor(flat / columns);
      return east[west + 1] - east[west] + (north[flat + columns] - north[flat]);
    });
  }

  /** The flux without curl that has this divergence. On a closed map its sum must be 0; a region's leaves evenly through the edges. */
  fluxWith(divergence: Float64Array): MapFlux {
    const { map, space, potential, map: { shape: [rows, columns] } } = this;
    const flux = { north: new Float64Array((rows + 1) * columns), east: new Float64Array(rows * (columns + 1)) };
    if (!this.isClosed) this.openEdges(flux, sumOver(map, divergence));
    for (let solve = 0; solve < SOLVES; solve++) {
      const residual = this.divergence(flux).map((reached, flat) => divergence[flat] - reached);
      // Scaled to 1, far above the tail that line solves cut off.
      const size = largestOver(map, residual.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
      if (size === 0) break;
      const mean = sumOver(map, residual) / map.whole.cells;
      space.writeUnchecked(potential, residual.map((value) => (value - mean) / size));
      this.transform.forward(potential, potential);
      this.lines.solve(potential, -1 / periodOf(space.grid, 1), potential);
      this.transform.backward(potential);
      this.addGradient(flux, space.read(potential), size);
    }
    return flux;
  }

  private openEdges({ north, east }: MapFlux, outflow: number): void {
    const { openings, map: { whole, boundary: [ends], shape: [rows, columns] } } = this;
    const speed = outflow / (columns * (openings.south + openings.north) + 2 * whole.shape[0] * openings.sides);
    if (ends[0] === "inflow") north.fill(-speed * openings.south, 0, columns);
    if (ends[1] === "inflow") north.fill(speed * openings.north, rows * columns);
    for (let j = 0; j < rows; j++) [east[j * (columns + 1)], east[j * (columns + 1) + columns]] = [-speed * openings.sides, speed * openings.sides];
  }

  private addGradient({ north, east }: MapFlux, potential: ArrayLike<number>, factor: number): void {
    const { shape: [rows, columns], boundary: [, [side]] } = this.map;
    const [south, beyond] = ([-1, 1] as const).map((shift) => neighbours(this.space.grid, potential, 0, shift));
    for (let flat = (rows - 1) * columns; flat < rows * columns; flat++) north[flat + columns] += factor * this.northWeights[rows] * (beyond[flat] - potential[flat]);
    for (let j = 0; j < rows; j++) {
      const [row, faces, weight] = [j * columns, j * (columns + 1), factor * this.eastWeights[j]];
      for (let i = 0; i < columns; i++) north[row + i] += factor * this.northWeights[j] * (potential[row + i] - south[row + i]);
      for (let i = 1; i < columns; i++) east[faces + i] += weight * (potential[row + i] - potential[row + i - 1]);
      if (side === "periodic") east[faces + columns] = east[faces] += weight * (potential[row] - potential[row + columns - 1]);
    }
  }
}
