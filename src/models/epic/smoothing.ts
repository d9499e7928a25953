// The polar filter and the hyperviscosity (Dowling et al. 2006, §5.1 and §5.2).
import { GHOST_ROWS, Ring } from "../../../assembly/epic/records.js";
import { BUNDLE } from "../../../assembly/records.js";
import { tabulate } from "../../base/arrays.js";
import { cos, pow, sin } from "../../base/math.js";
import type { Field } from "../../grid/space.js";
import { radicesOf } from "../../numerics/elliptic/transform.js";
import type { Task } from "../../runtime/engine.js";
import type { Frame, RowTask } from "./frame.js";
import { dxAt, narrowness } from "./rings.js";
import type { EpicScheme } from "./scheme.js";

/** A reach that lets every wave through. */
const UNFILTERED = 2;

/** ν Δt / Δyⁿ */
export function smoothingOf({ smoothing, viscosity, order }: EpicScheme, spacing: number, dt: number): number {
  let strength = (viscosity ?? 0) * dt;
  for (let n = 0; n < order; n++) strength /= spacing;
  return viscosity === undefined ? smoothing : strength;
}

/** 1 / k of the wave that the implicit hyperviscosity halves in a step. */
export const shortestWave = (strength: number, order: number, spacing: number): number => (strength > 0 ? spacing * pow(strength, 1 / order) : 0);

export class Smoothing {
  private readonly filter: number;
  /** With an entry for each pair of lines: the polar filter's s², none, and (2 Δy / Δx)ⁿ of centres and of northern faces. */
  private readonly tables: Record<"polar" | "open" | "centres" | "faces", number>;
  private readonly circles: Task<"filterCircles">;
  private readonly meridians: RowTask<"smoothMeridians">;

  constructor(
    private readonly frame: Frame,
    order: number,
  ) {
    const { workspace, space: { depth, engine, grid }, band: { lattice, lattice: { longitudes }, first, rows } } = frame;
    const bundles = Math.ceil((rows * depth) / BUNDLE);
    const table = (outside: number, ofRow: (row: number) => number): number => {
      const [values, index] = [tabulate(rows, (row) => ofRow(first + row)), workspace.cells((bundles * BUNDLE) / 2)];
      engine.reals.set(tabulate((bundles * BUNDLE) / 2, (pair) => values[Math.floor((2 * pair) / depth)] ?? outside), index);
      return (index * engine.cell) | 0;
    };
    const weight = (row: number): number => (row < lattice.rows - 0.5 ? Math.min(1e30, pow((2 * lattice.spacing) / dxAt(lattice, lattice.latOf(row)), order)) : 0);
    this.tables = {
      polar: table(UNFILTERED, (row) => pow(narrowness(lattice, lattice.latOf(row)), 2)),
      open: table(UNFILTERED, () => UNFILTERED),
      centres: table(0, weight),
      faces: table(0, (row) => weight(row + 0.5)),
    };
    const [turns, scratch] = [Array.from({ length: longitudes }, (_, m) => (Math.PI * m) / longitudes), workspace.scratch(2 * (longitudes + 1) * BUNDLE)];
    const [roots, modes] = [turns.flatMap((turn) => [cos(2 * turn), -sin(2 * turn)]), turns.flatMap((turn) => [pow(sin(turn), 2), pow(sin(turn), order)])];
    this.filter = workspace.record([workspace.record([...radicesOf(longitudes), 0]).address, frame.doubles(roots), frame.doubles(modes), scratch.address, scratch.size]).address;
    this.circles = engine.task("filterCircles", bundles, grid.cells);
    this.meridians = frame.task("smoothMeridians", 0.25);
  }

  /** Filters a scalar. With a `strength` it also gets the hyperviscosity, whose explicit part is that of `before`. */
  scalar(field: Field, before: Field, strength: number): void {
    if (strength > 0) this.meridians(field.address, before.address, Ring.Smoothing, strength);
    this.alongCircles(field, this.tables.polar, this.tables.centres, strength);
  }

  /** The zonal hyperviscosity of u or v, which are never filtered. */
  wind(field: Field, axis: number, strength: number): void {
    if (strength > 0) this.alongCircles(field, this.tables.open, axis === 0 ? this.tables.centres : this.tables.faces, strength);
  }

  private alongCircles({ address }: Field, reach: number, weight: number, strength: number): void {
    const { frame } = this;
    this.circles(frame.record, this.filter, (address + GHOST_ROWS * frame.space.rowStep) | 0, reach, weight, strength);
  }
}
