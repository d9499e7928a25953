// Gradients and divergences at any stagger, with the metric terms of the terrain. All take addresses.
import { FluxForm, GradientForm } from "../../../assembly/nested/records.js";
import { HALO } from "../../../assembly/records.js";
import type { Frame } from "./frame.js";
import type { Patch } from "./tiles.js";

/** The axes on whose faces a value lies. */
export type Stagger = readonly number[];

/** out = scale × the mean of weight × (a derivative of first + one of second) */
export type Gradient = (out: number, first: number, second: number, weight: number, scale: number) => void;
/** Of fluxes by axis. `over` may be 0. */
export type Divergence = (out: number, fluxes: readonly number[], scale: number, over: number) => void;
export type Recast = (out: number, fluxes: readonly number[], scale: number) => void;

/** No level has this face. */
const NO_FACE = -100;

const toggled = (stagger: Stagger, axis: number): Stagger => (stagger.includes(axis) ? stagger.filter((each) => each !== axis) : [...stagger, axis]);

export class Operators {
  private readonly plans: Map<string, number> = new Map();
  /** The axes x and y. A slice has x for both. */
  private readonly x: number;
  private readonly y: number = 1;

  constructor(private readonly frame: Frame) {
    this.x = frame.axes.length - 1;
  }

  /** A plan of `factor` times √G, or over it if `inverse`. */
  thickness(stagger: Stagger, factor: number, inverse: boolean): number {
    return this.plan("thickness", stagger, [factor, inverse], (row, column) => {
      const thickness = this.frame.thicknessOver(this.heightAt(stagger, row, column));
      return inverse ? factor / thickness : factor * thickness;
    });
  }

  /** True derivatives along one or two `axes` at a stagger. A `sealed` one has nothing on the domain's sides. */
  gradient(patch: Patch, stagger: Stagger, axes: readonly number[], { weighted = true, sealed = false }: { weighted?: boolean; sealed?: boolean } = {}): Gradient {
    const { frame, frame: { steps, spacings, space: { workspace } } } = this;
    const leans = axes.map((axis) => axis > 0 && !frame.flat);
    const terms = axes.map((axis, k) => [steps[axis], axis === 0 ? this.thickness(stagger, 1 / spacings[0], true) : this.uniform(1 / spacings[axis]), leans[k] ? this.lean(stagger, axis, sealed) : 0]);
    const form = (leans[0] ? GradientForm.FirstLeans : 0) | (axes.length > 1 ? GradientForm.Second : 0) | (leans[1] ? GradientForm.SecondLeans : 0) | (weighted ? GradientForm.Weighted : 0);
    const record = workspace.record([form, Number(!stagger.includes(0)), steps[stagger[0]] ?? 0, steps[stagger[1]] ?? 0, ...terms[0], ...(terms[1] ?? terms[0])]).address;
    // A difference at the centres takes the face above.
    const [ahead, secondAhead = 0] = axes.map((axis) => (stagger.includes(axis) ? 0 : steps[axis]));
    const run = patch.task("staggeredGradient");
    return (out, first, second, weight, scale) => run(patch.record, record, out, first + ahead, second + secondAhead, weight, scale);
  }

  /** Of Cartesian fluxes round a stagger. Nothing crosses the ends of the height that are `closed`. */
  divergence(patch: Patch, stagger: Stagger, adds: boolean, closed: readonly boolean[]): Divergence {
    const { frame: { flat, steps, spacings, axes, space: { grid } } } = this;
    const behind = axes.map((axis) => (stagger.includes(axis) ? steps[axis] : 0));
    const slopes = [this.x, this.y].map((axis) => (flat ? 0 : this.slope(toggled(stagger, axis), axis, 1) - behind[axis]));
    const faces = [0, grid.whole.shape[0]].map((face, high) => (closed[high] && !stagger.includes(0) ? face - grid.offsets[0] : NO_FACE));
    const words = [this.formOf(!flat, adds), ...slopes, 0, flat ? 0 : this.thickness(stagger, 1, true), -Number(stagger.includes(0)), ...faces];
    return this.divergenceBy(patch, words, spacings.map((spacing) => 1 / spacing), behind);
  }

  /** Of mass fluxes over their spacings (Clark and Hall 1991, eq. 17). */
  continuity(patch: Patch): Divergence {
    const { axes } = this.frame;
    return this.divergenceBy(patch, [this.formOf(false, false), 0, 0, 0, 0, 0, NO_FACE, NO_FACE], axes.map(() => 1), axes.map(() => 0));
  }

  /** Eq. 18 for mass fluxes over their spacings, in either direction; or the part of a Cartesian force that crosses the levels, which is added. */
  recast(patch: Patch, to: "upward" | "across" | "force"): Recast {
    const { x, y, frame: { spacings, space: { workspace } } } = this;
    const slopes = [x, y].map((axis) => this.slope([axis], axis, to === "force" ? 1 : ((to === "upward" ? -1 : 1) * spacings[axis]) / spacings[0]));
    const factors = to === "upward" ? [this.thickness([], 1, false), this.uniform(1)] : [this.uniform(1), this.thickness([], 1, true)];
    const [record, run] = [workspace.record([this.formOf(true, to === "force"), ...slopes, ...factors]).address, patch.task("recastUpward")];
    return (out, fluxes, scale) => run(patch.record, record, out, fluxes[x], fluxes[y], fluxes[0], scale);
  }

  private formOf(terrain: boolean, adds: boolean): number {
    return (this.x > 1 ? FluxForm.Solid : 0) | (terrain ? FluxForm.Terrain : 0) | (adds ? FluxForm.Adds : 0);
  }

  private divergenceBy(patch: Patch, words: readonly number[], factors: readonly number[], behind: readonly number[]): Divergence {
    const { x, y, frame: { space: { workspace, engine } } } = this;
    const table = workspace.doubles(3);
    engine.doubles.set([factors[x], factors[y], factors[0]], table.index);
    const [record, run] = [workspace.record([...words, table.address]).address, patch.task("staggeredDivergence")];
    return (out, fluxes, scale, over) => run(patch.record, record, out, fluxes[x] - behind[x], fluxes[y] - behind[y], fluxes[0] - behind[0], scale, over);
  }

  private heightAt(stagger: Stagger, row: number, column: number): number {
    const { frame, x } = this;
    const along = (own: number): number => (stagger.includes(x) ? (frame.groundAt(own, column - 1) + frame.groundAt(own, column)) / 2 : frame.groundAt(own, column));
    return x > 1 && stagger.includes(1) ? (along(row - 1) + along(row)) / 2 : along(row);
  }

  private slopeAt(stagger: Stagger, axis: number, row: number, column: number): number {
    const [beside, low] = [toggled(stagger, axis), stagger.includes(axis) ? -1 : 0];
    const height = (shift: number): number => (axis === this.x ? this.heightAt(beside, row, column + shift) : this.heightAt(beside, row + shift, column));
    return (height(low + 1) - height(low)) / this.frame.spacings[axis];
  }

  private slope(stagger: Stagger, axis: number, factor: number): number {
    return this.plan("slope", stagger, [axis, factor], (row, column) => factor * this.slopeAt(stagger, axis, row, column));
  }

  /** The factor on η / H - 1 and on four differences up (eqs. 9 and 10). */
  private lean(stagger: Stagger, axis: number, sealed: boolean): number {
    const { frame, frame: { spacings, space: { grid: { whole, offsets } } } } = this;
    const isSide = (own: number): boolean => sealed && whole.boundary[axis][0] !== "periodic" && [0, whole.shape[axis]].includes(own + offsets[axis]);
    return this.plan("lean", stagger, [axis, sealed], (row, column) =>
      isSide(axis === this.x ? column : row) ? 0 : this.slopeAt(stagger, axis, row, column) / (4 * spacings[0] * frame.thicknessOver(this.heightAt(stagger, row, column))),
    );
  }

  private uniform(value: number): number {
    return this.plan("uniform", [], [value], () => value);
  }

  /** A field of one level, made once. It is right within two ghosts. */
  private plan(kind: string, stagger: Stagger, details: readonly unknown[], value: (row: number, column: number) => number): number {
    const key = [kind, stagger.filter((axis) => axis > 0).toSorted().join(""), ...details].join();
    if (!this.plans.has(key)) {
      const { layout, grid, workspace, engine } = this.frame.space;
      const [[, rows, columns], [up, north], rim] = [layout.inMemoryOrder(grid.shape, 1), layout.inMemoryOrder(layout.strides, 0), this.x > 1 ? 2 : 0];
      const index = workspace.cells(up + HALO) + layout.origin - HALO * up;
      for (let row = -rim; row < rows + rim; row++) for (let column = -2; column < columns + 2; column++) engine.reals[index + row * north + column] = value(row, column);
      this.plans.set(key, (index * engine.cell) | 0);
    }
    return this.plans.get(key) as number;
  }
}
