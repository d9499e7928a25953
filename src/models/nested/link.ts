// What passes between a nest and its parent (Clark and Hall 1991, section 2.3): mass fluxes, never velocities, so that
// no air is made at the boundary.
import { HALO } from "../../../assembly/records.js";
import type { Field } from "../../grid/space.js";
import type { Box } from "../../numerics/nesting/borrowed.js";
import { type Rule, UNLIMITED, coarseningCells, coarseningFaces, refiningCells, refiningFaces, repeating } from "../../numerics/nesting/rules.js";
import { type Finish, Transfer } from "../../numerics/nesting/transfer.js";
import { type Frame, RIM } from "./frame.js";
import type { Tie } from "./sites.js";

/** No axis: the rules are those of cell values. */
const CELLS = -1;
/** Keeps the share of a coarse cell that has no cloud at all a number. */
const TRACE: Finish = { least: 1e-30 };

/** The ghosts beyond a domain's open ends, corners included, as boxes that do not overlap. */
function ghostBoxes({ site: { grid: { shape, boundary } } }: Frame, faces: number): Box[] {
  let rest: Box = shape.map((cells, axis) => {
    // The ground and the lid mirror all the others' ghosts afterwards.
    const [low, high] = boundary[axis].map((edge) => (axis === 0 && edge === "wall" ? 0 : RIM));
    return [-low, cells + high + Number(axis === faces)];
  });
  return shape.flatMap((cells, axis) => {
    const [[first, end], [low, high]] = [rest[axis], boundary[axis].map((edge) => edge === "open")];
    const boxes = [...(low ? [rest.with(axis, [first, 0])] : []), ...(high ? [rest.with(axis, [cells, end])] : [])];
    rest = rest.with(axis, [low ? 0 : first, high ? cells : end]);
    return boxes;
  });
}

/** The transfers between two frames. Lists are by the axis of a flux. */
export class Link {
  /** Into the nest's ghosts, and into the low end faces, which count among its cells. */
  readonly fluxGhosts: readonly Transfer[];
  readonly lowFaces: readonly Transfer[];
  readonly cellGhosts: Transfer;
  /** Into all of the nest. */
  readonly fluxes: readonly Transfer[];
  readonly cells: Transfer;
  /** Into the parent. */
  readonly fluxMeans: readonly Transfer[];
  readonly cellMeans: Transfer;
  private readonly repeated: Transfer;
  private readonly perMass: Finish;

  /** If `weighted`, the parent's density is the mean of the nest's, and scalars are averaged by mass. */
  constructor(
    private readonly coarse: Frame,
    private readonly fine: Frame,
    { ratio, box, substeps, quadratic }: Pick<Tie, "ratio" | "box" | "substeps" | "quadratic">,
    private readonly weighted: boolean,
  ) {
    const { axes, site: { grid: { shape, boundary } } } = fine;
    const { shape: [levels], boundary: [ends] } = coarse.site.grid;
    const fromParent = (rule: Rule, axis: number): Rule => (index) => rule(index + box[axis][0] * ratio[axis]);
    // A mirror would halve the slope of the density and the wind at the ground.
    const heights = [ends[0] === "wall" ? 0 : -Infinity, ends[1] === "wall" ? levels : Infinity] as const;
    const refining = (faces: number): Rule[] => axes.map((axis) => fromParent((axis === faces ? refiningFaces : refiningCells)(ratio[axis], axis === 0 ? heights : UNLIMITED), axis));
    const coarsening = (faces: number): Rule[] => axes.map((axis) => (index) => (axis === faces ? coarseningFaces : coarseningCells)(ratio[axis])(index - box[axis][0]));
    const [whole, sources]: [Box, number] = [shape.map((cells) => [0, cells]), quadratic ? 3 : Math.min(2, substeps)];
    const down = (faces: number, boxes: readonly Box[], rim: number = 0): Transfer => new Transfer(coarse.space, fine.space, refining(faces), boxes, { rim, sources });
    const up = (faces: number): Transfer => new Transfer(fine.space, coarse.space, coarsening(faces), [box]);
    this.fluxGhosts = axes.map((axis) => down(axis, ghostBoxes(fine, axis), HALO));
    this.lowFaces = axes.map((axis) => down(axis, boundary[axis][0] === "open" ? [whole.with(axis, [0, 1])] : []));
    this.cellGhosts = down(CELLS, ghostBoxes(fine, CELLS), HALO);
    [this.fluxes, this.cells] = [axes.map((axis) => down(axis, [whole])), down(CELLS, [whole])];
    [this.fluxMeans, this.cellMeans] = [axes.map(up), up(CELLS)];
    this.repeated = new Transfer(coarse.space, fine.space, axes.map((axis) => fromParent(repeating(ratio[axis]), axis)), [whole]);
    this.perMass = weighted ? { over: coarse.density } : {};
  }

  /**
   * Interpolates a field with its ghosts so that its mean in each coarse cell is kept, and if `nonNegative` its sign too.
   * It overwrites a spare field of each frame.
   */
  refine(out: Field, field: Field, nonNegative: boolean, coarseSpare: Field, fineSpare: Field, quotient: (out: Field, x: Field, y: Field) => void): void {
    const { coarse, fine: { space, density }, weighted } = this;
    this.cells.apply(out, field, nonNegative ? TRACE : undefined);
    if (!weighted && !nonNegative) return;
    if (weighted) space.multiply(fineSpare, 1, out, density);
    coarse.space.fill(coarseSpare, 1);
    this.cellMeans.apply(coarseSpare, weighted ? fineSpare : out, this.perMass);
    if (nonNegative) quotient(coarseSpare, field, coarseSpare);
    else coarse.space.combine(coarseSpare, 1, field, -1, coarseSpare);
    this.repeated.apply(fineSpare, coarseSpare);
    if (nonNegative) space.multiply(out, 1, out, fineSpare);
    else space.combine(out, 1, out, 1, fineSpare);
  }
}
