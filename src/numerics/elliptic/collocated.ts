import { indexAlong, neighbours } from "../../grid/across.js";
import { End } from "../../grid/ends.js";
import type { FaceField, Field, HaloFiller, Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Task } from "../../runtime/engine.js";
import { type StencilWeights, WeightBlock } from "./stencil.js";

/**
 * The divergence of C ∇φ, less b φ, with both derivatives centred at nodes (Piotrowski et al. 2016, eqs. 8 and 9).
 * A wall or an open side runs through nodes. There the normal flux is prescribed, and differences are one-sided. The
 * gradient reaches across a pole, and no flux does.
 */
export class CollocatedOperator {
  /** `matrix[i][j]` turns φ(k + 1) - φ(k - 1) along axis j into flux along axis i. */
  readonly matrix: readonly (readonly Field[])[];
  readonly matrixAddress: number;
  /** Of the fluxes at the two neighbours along each axis. */
  readonly weights: WeightBlock;
  readonly ends: readonly End[];
  private readonly poles: readonly End[];
  private readonly halos: readonly HaloFiller[];
  private readonly gradientFlux: Task<"gradientFlux">;
  private readonly closeEnds: readonly Task<"closeEnd">[];
  private readonly weighNeighbours: Task<"weighNeighbours">;
  private readonly fluxDivergence: Task<"fluxDivergence">;

  /** `flux` is scratch. Without `crossed` only the matrix's diagonal is read, and without `helmholtz` b is not. */
  constructor(
    private readonly space: Space,
    readonly flux: FaceField,
    private readonly crossed: boolean,
    private readonly helmholtz: boolean,
  ) {
    const { kernelAxes, dimensions } = space.layout;
    const block = space.block(dimensions ** 2);
    const axes = [...space.grid.shape.keys()];
    this.matrix = axes.map((i) => axes.map((j) => block[dimensions * kernelAxes.indexOf(i) + kernelAxes.indexOf(j)]));
    this.matrixAddress = block[0].address;
    this.weights = new WeightBlock(space);
    this.halos = axes.map((axis) => space.haloFiller(1, undefined, axis));
    const ends = End.allOf(space);
    [this.ends, this.poles] = [false, true].map((polar) => ends.filter(({ edge }) => (edge === "polar") === polar));
    this.closeEnds = this.ends.map(({ rows, axis }) => space.engine.task("closeEnd", rows, (4 * space.grid.cells) / space.grid.shape[axis]));
    this.weighNeighbours = space.segmentTask("weighNeighbours");
    this.gradientFlux = space.segmentTask("gradientFlux", 1 / 2);
    this.fluxDivergence = space.segmentTask("fluxDivergence", 1 / 2);
  }

  /** Makes the divergence `factor` ∇·(ζ F) / ζ, times the field `scale` if there is one. With `added`, that is a further term. */
  weighBy(zeta: Field, factor: number, scale?: Field, added: boolean = false): void {
    const { space, weights, halos } = this;
    for (let axis = 0; axis < halos.length; axis++) {
      halos[axis](zeta);
      this.weighNeighbours(space.record, weights.lower[axis].address, space.layout.kernelAxes.indexOf(axis), zeta.address, scale?.address ?? 0, factor / (2 * space.grid.width(axis)), Number(added));
    }
  }

  /** Makes the differences at the ends one-sided, once the weights are whole. An open end's ghost repeats its flux. */
  closeWeights(): void {
    const { lower, upper } = this.weights;
    for (const end of this.ends) {
      end.scale((end.high ? lower : upper)[end.axis], 2);
      end.scale((end.high ? upper : lower)[end.axis], end.edge === "open" ? 2 : 0);
    }
    for (const pole of this.poles) pole.fill((pole.high ? upper : lower)[pole.axis], 1 / (2 * this.space.grid.width(pole.axis)));
  }

  /** Prescribes the normal component of `velocity` - C ∇φ at the ends, once the matrix is whole: `held` where they are open, or else 0. */
  closeMatrix(velocity?: FaceField, held?: readonly (Field | undefined)[]): void {
    const { space } = this;
    for (let end = 0; end < this.ends.length; end++) {
      const { box, kernelAxis, axis, edge } = this.ends[end];
      this.closeEnds[end](space.record, box, kernelAxis, this.matrixAddress, velocity?.address ?? 0, (edge === "open" && held?.[axis]?.address) || 0);
    }
  }

  /** Leaves C ∇φ in `flux`, less `base` if it is given. */
  gradient(phi: Field, base?: FaceField): void {
    for (let axis = 0; axis < this.halos.length; axis++) this.halos[axis](phi);
    this.gradientFlux(this.space.record, this.flux.address, phi.address, this.matrixAddress, Number(this.crossed && this.halos.length > 1), base?.address ?? 0);
  }

  /** The divergence of `flux`, less b φ if φ is given. */
  divergence(out: Field, flux: FaceField, phi?: Field): void {
    for (let axis = 0; axis < this.halos.length; axis++) this.halos[axis](flux.components[axis]);
    for (const pole of this.poles) pole.negate(flux.components[pole.axis]);
    this.fluxDivergence(this.space.record, out.address, flux.address, this.weights.b.address, phi && this.helmholtz ? phi.address : 0);
  }

  apply(out: Field, phi: Field): void {
    this.gradient(phi);
    this.divergence(out, this.flux, phi);
  }

  /** The operator without its cross terms, which reaches two cells. */
  withoutCrossTerms(): StencilWeights {
    const { space, weights, matrix } = this;
    const { grid, grid: { whole: { shape, boundary } } } = space;
    const toward = (fields: readonly Field[], shift: 1 | -1): Float64Array[] =>
      fields.map((field, axis) => {
        const [indexOf, end, along] = [indexAlong(grid, axis), ["periodic", "polar"].includes(boundary[axis][0]) ? -1 : shift > 0 ? shape[axis] - 1 : 0, neighbours(grid, space.read(matrix[axis][axis]), axis, shift)];
        return new Float64Array(space.read(field)).map((weight, flat) => (indexOf(flat) === end ? 0 : weight * along[flat]));
      });
    return { lower: toward(weights.lower, -1), upper: toward(weights.upper, 1), b: this.helmholtz ? new Float64Array(space.read(weights.b)) : new Float64Array(space.grid.cells) };
  }
}

/** For each node, which of the sets it is in that centred differences do not link. A constant on any of them has no gradient. */
export function paritySets(grid: StructuredGrid): Uint8Array {
  const [sets, { shape, boundary }] = [new Uint8Array(grid.cells), grid.whole];
  shape.forEach((count, axis) => {
    if (boundary[axis][0] === "polar" || (boundary[axis][0] === "periodic" && count % 2 === 1) || (boundary[axis - 1]?.[0] === "polar" && count % 4 !== 0)) return;
    const indexOf = indexAlong(grid, axis);
    for (let flat = 0; flat < sets.length; flat++) sets[flat] |= (indexOf(flat) % 2) << axis;
  });
  return sets;
}
