// The stress ρ̄ K D (Clark and Hall 1991, eq. 4), and the diffusion of what is carried, with the same K.
import { product } from "../../base/arrays.js";
import { pow } from "../../base/math.js";
import type { Field } from "../../grid/space.js";
import { GRAVITY } from "../../physics/air.js";
import type { Task } from "../../runtime/engine.js";
import type { Frame } from "./frame.js";
import type { Level } from "./level.js";
import type { Divergence, Gradient, Operators } from "./operators.js";
import type { Tile, Tiles } from "./tiles.js";

/** The closure's K is held to this share of what the step can bear. */
const MOST_EDDY_NUMBER = 0.5;

/** One component of the deformation, with and without the weight ρ K. */
interface Strain {
  readonly stress: Gradient;
  readonly bare: Gradient;
  readonly out: number;
  readonly first: number;
  readonly second: number;
  readonly factor: number;
}

interface TileKernels {
  readonly tile: Tile;
  readonly strains: readonly Strain[];
  /** By component: its stresses along each axis, and their divergence. */
  readonly stresses: readonly (readonly number[])[];
  readonly forces: readonly Divergence[];
  readonly gradients: readonly Gradient[];
  readonly spread: Divergence;
  readonly eddies: Task<"eddyMixing">;
  readonly eddyRecord: number;
}

/** The components of a symmetric tensor, in the order of `EddySlot`. */
function pairsOf(axes: number): number[][] {
  const x = axes - 1;
  return [[0, 0], [x, x], [0, x], ...(axes > 2 ? [[1, 1], [0, 1], [1, x]] : [])];
}

export class Mixing {
  /** K times this times the step may be 1 at most, since the stress is that of the level before. */
  readonly stiffness: number;
  /** ρ K is `factor` times `weight`. */
  private readonly weight: Field;
  private readonly factor: number;
  private readonly area: number;
  private readonly kernels: readonly TileKernels[];

  /** Working arrays for the wind and the stress. */
  static arraysFor(axes: number): number {
    return axes + pairsOf(axes).length;
  }

  constructor(
    private readonly frame: Frame,
    tiles: Tiles,
    operators: Operators,
  ) {
    const { space, axes, spacings, ground, site, settings: { viscosity, smagorinsky } } = frame;
    [this.weight, this.factor] = smagorinsky > 0 ? [space.field(), 1] : [frame.density, viscosity];
    this.area = (smagorinsky * pow(product(spacings), 1 / axes.length)) ** 2;
    this.stiffness = spacings.reduce((sum, spacing, axis) => sum + 4 / (axis === 0 ? spacing * frame.thicknessOver(ground.range[1]) : spacing) ** 2, 0);
    const [pairs, closed] = [pairsOf(axes.length), site.grid.boundary[0].map((edge) => edge === "wall")];
    const steady = [...[frame.density, frame.ambient.theta, frame.baseTheta].map(({ address }) => address), operators.thickness([], GRAVITY / (2 * spacings[0]), true)];
    this.kernels = tiles.all.map((tile) => {
      const { work, cells, rimmed } = tile;
      const strains = pairs.map(([a, b], k): Strain => {
        const [stress, bare] = [true, false].map((weighted) => operators.gradient(rimmed, a === b ? [] : [a, b], a === b ? [a] : [b, a], { weighted }));
        return { stress, bare, out: work[axes.length + k], first: work[a], second: work[b], factor: a === b ? 2 : 1 };
      });
      return {
        ...{ tile, strains, stresses: axes.map((a) => axes.map((b) => strains[pairs.findIndex(([low, high]) => low === Math.min(a, b) && high === Math.max(a, b))].out)) },
        ...{ forces: axes.map((axis) => operators.divergence(cells, [axis], true, closed)), spread: operators.divergence(cells, [], true, closed) },
        gradients: axes.map((axis) => operators.gradient(rimmed, [axis], [axis])),
        eddies: cells.task("eddyMixing"),
        eddyRecord: space.workspace.record([...steady, ...work.slice(axes.length), 0, 0, 0]).address,
      };
    });
  }

  /** The closure's K in a tile that holds the wind. */
  findEddies(tile: number, theta: Field, dt: number): void {
    const { viscosity, smagorinsky } = this.frame.settings;
    if (smagorinsky === 0) return;
    const { strains, eddies, eddyRecord, tile: { cells } } = this.kernels[tile];
    for (let k = 0; k < strains.length; k++) strains[k].bare(strains[k].out, strains[k].first, strains[k].second, 0, strains[k].factor);
    eddies(cells.record, eddyRecord, this.weight.address, theta.address, this.area, viscosity, Math.max(0, MOST_EDDY_NUMBER / (this.stiffness * dt) - viscosity));
  }

  shareEddies(): void {
    if (this.frame.settings.smagorinsky > 0) this.frame.mirrorHalo(this.weight);
  }

  /** Of the wind that a tile holds. */
  addStress(tile: number, next: Level, firstAxis: number, span: number): void {
    const { strains, stresses, forces } = this.kernels[tile];
    for (let k = 0; k < strains.length; k++) strains[k].stress(strains[k].out, strains[k].first, strains[k].second, this.weight.address, strains[k].factor);
    for (let axis = firstAxis; axis < forces.length; axis++) forces[axis](next.addresses[axis], stresses[axis], (span * this.factor) / this.frame.spacings[axis], 0);
  }

  /** Adds a step's diffusion of `from`, whose halo is filled, to `field`. */
  diffuse(field: Field, from: Field, dt: number): void {
    for (let k = 0; k < this.kernels.length; k++) {
      const { gradients, spread, tile: { work } } = this.kernels[k];
      for (let axis = 0; axis < gradients.length; axis++) gradients[axis](work[axis], from.address, 0, this.weight.address, 1);
      spread(field.address, work, dt * this.factor, this.frame.density.address);
    }
  }
}
