// From one frame of a wind on pressure levels to fluxes of air that leave the mass of every cell as it is.
import { sum, tabulate } from "../../base/arrays.js";
import { cos } from "../../base/math.js";
import { sumOver } from "../../grid/across.js";
import { SHARED } from "../../grid/boundary.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import { GRAVITY } from "../../physics/air.js";
import type { CompleteFrame } from "./gaps.js";
import type { MapFlux, MassBalance } from "./mass-balance.js";
import type { WindGeometry } from "./wind-grid.js";

/** On the faces of this rank's part of the grid, in kg/s for each square metre of a cell at the equator. */
export interface AirFlux extends MapFlux {
  readonly up: Float64Array;
  /** The root mean square of the change to the horizontal wind, over the mass of the air, in m/s. */
  readonly correction: number;
}

/**
 * Over mountains an analysis moves air through its lowest level. That motion is taken away through this much air, in
 * kg/m², since a thin lowest layer alone would need a gale to feed it.
 */
const GROUND_TAPER = 2500;

export class AirFluxes {
  private readonly cosines: Float64Array;
  private readonly area: number;

  /** `masses` are those of the layers, in kg/m². */
  constructor(
    private readonly balance: MassBalance,
    private readonly map: StructuredGrid,
    private readonly geometry: WindGeometry,
    private readonly masses: Float64Array,
  ) {
    this.cosines = map.metric() as Float64Array;
    this.area = sumOver(map, this.cosines);
  }

  of({ u, v, omega }: CompleteFrame): AirFlux {
    const { map: { cells }, masses, balance } = this;
    const winds = Array.from(masses, (_, k) => this.onFaces(this.geometry.level(u, k), this.geometry.level(v, k)));
    const changes = omega ? this.changesToFit(winds, omega) : this.changesToClose(winds);
    const [north, east] = (["north", "east"] as const).map((key) => {
      const all = new Float64Array(masses.length * winds[0][key].length);
      winds.forEach(({ [key]: wind }, k) => all.set(wind.map((flux, face) => masses[k] * (flux + changes[k][key][face])), k * wind.length));
      return all;
    });
    const up = new Float64Array((masses.length + 1) * cells);
    // Without a given vertical motion the lid is closed, and only round-off would cross it.
    for (let k = 0; k < masses.length - Number(!omega); k++) {
      const [ofNorth, ofEast] = [north, east].map((all) => all.subarray((k * all.length) / masses.length));
      up.set(balance.divergence({ north: ofNorth, east: ofEast }).map((outflow, flat) => up[k * cells + flat] - outflow), (k + 1) * cells);
    }
    return { north, east, up, correction: Math.sqrt(sum(masses.map((mass, k) => mass * this.meanSquare(changes[k]))) / sum(masses)) };
  }

  private onFaces(u: Float64Array, v: Float64Array): MapFlux {
    const { map, geometry, map: { shape: [rows, columns], boundary: [ends, [side]] } } = this;
    const [lats, dy, dx] = [map.faces(0), map.width(0), map.width(1)];
    const weights = lats.map((lat, j) => (j % rows === 0 && ends[j / rows] !== "inflow" && ends[j / rows] !== SHARED ? 0 : cos(lat * DEGREE) / dy));
    const north = geometry.sample(v, lats, map.centres(1)).map((speed, face) => speed * weights[Math.floor(face / columns)]);
    const east = geometry.sample(u, map.centres(0), map.faces(1)).map((speed) => speed / dx);
    for (let j = 0; side === "periodic" && j < rows; j++) east[j * (columns + 1) + columns] = east[j * (columns + 1)];
    return { north, east };
  }

  /** One change for all levels, which removes the divergence of each column. */
  private changesToClose(winds: readonly MapFlux[]): MapFlux[] {
    const { masses, balance } = this;
    const [total, convergence] = [sum(masses), new Float64Array(this.map.cells)];
    winds.forEach((wind, k) => balance.divergence(wind).forEach((outflow, flat) => (convergence[flat] -= (outflow * masses[k]) / total)));
    return new Array<MapFlux>(winds.length).fill(balance.fluxWith(convergence));
  }

  /** A change for each level, which gives it the divergence that the vertical motion implies. No air crosses the ground. */
  private changesToFit(winds: readonly MapFlux[], omega: Float64Array): MapFlux[] {
    const { map, masses, balance, cosines, geometry } = this;
    const rising = winds.map((_, k) => {
      const speeds = geometry.sample(geometry.level(omega, k), map.centres(0), map.centres(1));
      // No net mass can cross a surface of pressure that spans the globe.
      const mean = balance.isClosed ? sumOver(map, speeds.map((speed, flat) => speed * cosines[flat])) / this.area : 0;
      return speeds.map((speed, flat) => (cosines[flat] * (mean - speed)) / GRAVITY);
    });
    const depth = Math.min(GROUND_TAPER, sum(masses));
    const tapers = tabulate(masses.length + 1, (face) => Math.max(0, 1 - sum(masses.subarray(0, face)) / depth));
    const through = (face: number, flat: number): number => (rising[Math.max(face - 1, 0)][flat] + rising[Math.min(face, winds.length - 1)][flat]) / 2 - tapers[face] * rising[0][flat];
    return winds.map((wind, k) => balance.fluxWith(balance.divergence(wind).map((outflow, flat) => (through(k, flat) - through(k + 1, flat)) / masses[k] - outflow)));
  }

  private meanSquare({ north, east }: MapFlux): number {
    const { map, cosines, map: { shape: [, columns] } } = this;
    const [dy, dx] = [map.width(0), map.width(1)];
    const squares = tabulate(map.cells, (flat) => ((north[flat] + north[flat + columns]) * dy / (2 * cosines[flat])) ** 2 + (east[flat + Math.floor(flat / columns)] * dx) ** 2);
    return sumOver(map, squares.map((square, flat) => square * cosines[flat])) / this.area;
  }
}
