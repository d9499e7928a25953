// What the kernels know of each row.
import { GHOST_ROWS, Ring } from "../../../assembly/epic/records.js";
import { hypot, sin } from "../../base/math.js";
import { DEGREE } from "../../grid/structured.js";
import type { Band, Lattice } from "./lattice.js";

export const dxAt = (lattice: Lattice, lat: number): number => lattice.circleRadius(lat) * lattice.dLon * DEGREE;
const dyAt = (lattice: Lattice, lat: number): number => lattice.meridianRadius(lat) * lattice.dLat * DEGREE;

/** Δx / Δy over the same at 45 degrees. The polar filter acts where this is under 1. */
export function narrowness(lattice: Lattice, lat: number): number {
  // A band that stays poleward of 45 degrees is filtered only beyond its widest circle.
  const reference = Math.max(45, lattice.lat[0], -lattice.lat[1]);
  return (dxAt(lattice, lat) * dyAt(lattice, reference)) / (dyAt(lattice, lat) * dxAt(lattice, reference));
}

/**
 * The weights of -(-δ²)^(order / 2), written as Dᵀ D with only those differences D that lie wholly within the `count` rows.
 * So it needs no rows beyond a pole or a wall, makes no energy, and keeps the sum over area.
 */
function smoothingWeights(row: number, count: number, order: number, areaOf: (row: number) => number): number[] {
  const reach = order / 2;
  const signs = Array.from({ length: reach }).reduce<number[]>((last) => [...last, 0].map((value, k) => (last[k - 1] ?? 0) - value), [1]);
  return Array.from({ length: 9 }, (_, entry) => {
    const other = row + entry - 4;
    const terms: number[] = [];
    for (let start = Math.max(0, row - reach, other - reach); start <= Math.min(row, other, count - 1 - reach); start++) {
      terms.push(-signs[row - start] * signs[other - start] * Math.sqrt(areaOf(start) * areaOf(start + reach)));
    }
    // In order of size, so that the hemispheres round alike.
    return terms.length > 0 ? terms.sort((a, b) => a - b).reduce((sum, term) => sum + term) / areaOf(row) : 0;
  });
}

/** By `Ring`, for the band's rows and its ghosts. The hyperviscosity leaves no zonal wave in the winds that is much shorter than 2π `shortest`. */
export function ringTable({ lattice, first, rows: own }: Band, rotation: number, order: number, shortest: number): Float64Array {
  const { rows, poles } = lattice;
  const table = new Float64Array((own + 2 * GHOST_ROWS) * Ring.Size);
  const cornerArea = (row: number): number => lattice.areaBetween(lattice.latOf(row), lattice.latOf(row + 1));
  for (let row = Math.max(-1, first - GHOST_ROWS); row < Math.min(rows, first + own + GHOST_ROWS); row++) {
    const entries = table.subarray((row - first + GHOST_ROWS) * Ring.Size);
    const [south, lat, north] = [-0.5, 0, 0.5].map((shift) => lattice.latOf(row + shift));
    const closed = row < 0 || row === rows - 1;
    entries[Ring.Opening] = closed ? 0 : dxAt(lattice, north);
    entries[Ring.Dy] = dyAt(lattice, north);
    entries[Ring.CornerArea] = cornerArea(row);
    entries[Ring.Coriolis] = 2 * rotation * sin(north * DEGREE);
    entries[Ring.Pole] = Number(closed && poles[Number(row >= 0)]);
    if (row < 0) continue;
    const dx = (entries[Ring.Dx] = dxAt(lattice, lat));
    entries[Ring.Area] = lattice.areaOf(row);
    entries[Ring.Height] = lattice.meridianRadius(lat) * (north - south) * DEGREE;
    entries[Ring.NorthWeight] = dxAt(lattice, north) / (dxAt(lattice, north) + dxAt(lattice, south));
    entries[Ring.SouthWeight] = dxAt(lattice, south) / (dxAt(lattice, north) + dxAt(lattice, south));
    entries[Ring.WaveRate] = hypot(Math.min(1, narrowness(lattice, lat)) / dx, 1 / dyAt(lattice, lat));
    // The filter keeps the transport of mass stable up to a Courant number of about 4.
    entries[Ring.ZonalRate] = Math.max(1 / Math.max(dx, shortest), 1 / (4 * dx));
    entries.set(smoothingWeights(row, rows, order, (each) => lattice.areaOf(each)), Ring.Smoothing);
    if (!closed) entries.set(smoothingWeights(row, rows - 1, order, cornerArea), Ring.FaceSmoothing);
  }
  return table;
}
