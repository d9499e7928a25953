// A domain's memory layout, its ghosts, and the fields that never change.
import { HALO } from "../../../assembly/records.js";
import { tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { type Edge, type Ends, SHARED, imageOf } from "../../grid/boundary.js";
import { partFor } from "../../grid/part.js";
import { Field, type HaloFiller, Space } from "../../grid/space.js";
import { StructuredGrid } from "../../grid/structured.js";
import { GRAVITY } from "../../physics/air.js";
import type { Workspace } from "../../runtime/workspace.js";
import { type Air, pressureOf } from "./air.js";
import { facesOf } from "./grid.js";
import type { Ground } from "./ground.js";
import type { Settings } from "./settings.js";
import { type Site, titleOf } from "./sites.js";

/** The ghosts that are kept up to date: what limited MPDATA reads. */
export const RIM = 3;

/** This rank's part of a domain, with `edge` for its open ends. */
export function partOf(site: Site, { engine }: Workspace, edge: Edge): StructuredGrid {
  const boundary = site.grid.boundary.map((ends) => ends.map((each) => (each === "open" ? edge : each)) as unknown as Ends);
  try {
    return partFor(new StructuredGrid(site.grid.axes, boundary), engine.ranks, "whole-rows");
  } catch (error) {
    throw error instanceof FoehnError ? new FoehnError(error.code, error.facts, `In ${titleOf(site)}: ${error.message}`) : error;
  }
}

type Steady = "density" | "weight" | "baseTheta" | "theta" | "u" | "v" | "vapour" | "exner" | "pressure" | "rate";

export class Frame {
  /** It has walls for open ends, as the pressure sees them. */
  readonly space: Space;
  readonly axes: readonly number[];
  /** By axis: the distance to the next cell in memory, and in metres. */
  readonly steps: readonly number[];
  readonly spacings: readonly number[];
  /** ρ = √G ρ̄, and √G times the pressure's null mode. */
  readonly density: Field;
  readonly weight: Field;
  readonly baseTheta: Field;
  /** Of the ambient air. Those of water are there in moist air only, and `rate` with an absorber. */
  readonly ambient: Readonly<Record<Exclude<Steady, "density" | "weight" | "baseTheta">, Field>>;
  /** These leave the ghosts beyond open ends to the parent. */
  readonly fillHalo: HaloFiller;
  readonly fillFluxHalos: readonly HaloFiller[];
  readonly fillWholeHalo: HaloFiller;
  /** This one mirrors there. */
  readonly mirrorHalo: HaloFiller;
  readonly flat: boolean;
  /** From the bottom of the outer grid to its lid. */
  readonly depth: number;

  constructor(
    workspace: Workspace,
    readonly site: Site,
    readonly ground: Ground,
    readonly air: Air,
    readonly settings: Settings,
  ) {
    const [space, open] = ["wall" as const, SHARED].map((edge) => new Space(workspace, partOf(site, workspace, edge), () => 0));
    this.space = space;
    this.axes = [...space.grid.shape.keys()];
    this.steps = space.layout.strides.map((stride) => stride * space.engine.cell);
    this.spacings = site.grid.axes.map(({ spacing }) => spacing);
    this.flat = ground.range.every((height) => height === 0);
    this.depth = site.outer.shape[0] * site.outer.axes[0].spacing;
    [this.fillHalo, this.fillWholeHalo, this.mirrorHalo] = [open.haloFiller(RIM), open.haloFiller(HALO), space.haloFiller(RIM)];
    this.fillFluxHalos = this.axes.map((axis) => open.haloFiller(RIM, { kind: "advector", axis }));
    const wanted: (Steady | false | undefined)[] = ["density", "weight", "baseTheta", "theta", "u", this.axes.length > 2 && "v", settings.absorber && "rate", ...(settings.moist ? (["vapour", "exner", "pressure"] as const) : [])];
    ({ density: this.density, weight: this.weight, baseTheta: this.baseTheta, ...this.ambient } = this.sample(wanted.filter((name): name is Steady => Boolean(name))));
  }

  /** The ground over one of this rank's columns or ghosts. */
  groundAt(row: number, column: number): number {
    const { offsets } = this.space.grid;
    return this.ground.at(offsets.length > 2 ? offsets[1] + row : 0, column);
  }

  /** √G (Clark and Hall 1991, eq. 6). */
  thicknessOver(ground: number): number {
    return 1 - ground / this.depth;
  }

  /** `value` of the true height and of the column, in each of this rank's cells. */
  tabulate(value: (z: number, ground: number, column: number, row: number) => number): Float64Array {
    const [levels, rows, columns] = this.space.layout.inMemoryOrder(this.space.grid.shape, 1);
    return tabulate(levels * rows * columns, (flat) => {
      const [row, column] = [Math.floor(flat / columns) % rows, flat % columns];
      const ground = this.groundAt(row, column);
      return value(this.heightOf(this.levelOf(Math.floor(flat / columns / rows)) + 0.5, ground), ground, column, row);
    });
  }

  /** The values that lie `cells` further along an axis, for kernels. It does not follow a swap. */
  shifted(field: Field, axis: number, cells: number): Field {
    return new Field(field.index + cells * this.space.layout.strides[axis], this.space);
  }

  /** Sets `flux` to the mass flux over the spacing, on the faces of an axis, of a wind at the cells, which is overwritten. */
  fluxOf(flux: Field, wind: Field, axis: number): void {
    const half = 0.5 / this.spacings[axis];
    this.space.multiply(wind, 1, wind, this.density);
    this.space.combine(flux, half, wind, half, this.shifted(wind, axis, -1));
  }

  /** Counted from the ground, and mirrored there and at the lid. */
  private levelOf(own: number): number {
    const { outer, scale, origin } = this.site;
    return imageOf(origin[0] + this.space.grid.offsets[0] + own, outer.shape[0] * scale[0], outer.boundary[0], "scalar").index;
  }

  private heightOf(levels: number, ground: number): number {
    return facesOf(this.site.outer.axes[0])[0] + ground + levels * this.spacings[0] * this.thicknessOver(ground);
  }

  /** How far a column lies into the absorber along the sides, from 0 to 1. */
  private sideShare(row: number, column: number): number {
    const { site: { outer, scale, origin }, settings: { absorber }, space: { grid: { offsets } } } = this;
    const distances = (this.axes.length > 2 ? [row, column] : [column]).map((own, k) => {
      const centre = origin[k + 1] + offsets[k + 1] + own + 0.5;
      return Math.abs(Math.min(centre, outer.shape[k + 1] * scale[k + 1] - centre)) * this.spacings[k + 1];
    });
    return absorber?.sides ? Math.max(0, 1 - Math.min(...distances) / absorber.sides) : 0;
  }

  private columnOver(ground: number): Record<Steady, number>[] {
    const { air, settings: { absorber, moist }, spacings: [spacing] } = this;
    const [, lid] = facesOf(this.site.outer.axes[0]);
    return Array.from({ length: this.space.grid.shape[0] + 2 * HALO }, (_, padded) => {
      const level = this.levelOf(padded - HALO);
      const z = this.heightOf(level + 0.5, ground);
      const { theta, exner, vapour, u, v } = air.at(z);
      const density = (air.massAbove(this.heightOf(level, ground)) - air.massAbove(this.heightOf(level + 1, ground))) / spacing;
      const rate = absorber?.top ? Math.max(0, 1 - (lid - z) / absorber.top) : 0;
      return { theta, exner, vapour, u, v, density, rate, weight: this.thicknessOver(ground) * air.nullMode(z), baseTheta: air.baseTheta(z), pressure: moist ? pressureOf(exner) : 0 };
    });
  }

  /** In all cells and ghosts. */
  private sample(names: readonly Steady[]): Record<Steady, Field> {
    const { space, space: { layout, grid }, settings: { absorber } } = this;
    const fields = names.map(() => space.field());
    fields.forEach((field) => space.fill(field, 1));
    const [[, rows, columns], [up, north], rim, { reals }] = [layout.inMemoryOrder(grid.shape, 1), layout.inMemoryOrder(layout.strides, 0), this.axes.length > 2 ? HALO : 0, space.engine];
    let last: { ground: number; levels: Record<Steady, number>[] } | undefined;
    for (let row = -rim; row < rows + rim; row++) {
      for (let column = -HALO; column < columns + HALO; column++) {
        const [ground, side] = [this.groundAt(row, column), this.sideShare(row, column)];
        const { levels } = (last = last?.ground === ground ? last : { ground, levels: this.columnOver(ground) });
        names.forEach((name, k) => {
          for (let padded = 0, at = fields[k].index - HALO * up + row * north + column; padded < levels.length; padded++, at += up) {
            reals[at] = name === "rate" ? (absorber?.rate ?? 0) * Math.max(side, levels[padded].rate) : levels[padded][name];
          }
        });
      }
    }
    return Object.fromEntries(names.map((name, k) => [name, fields[k]])) as Record<Steady, Field>;
  }
}

/** The fastest gravity waves in radians a second. Hydrostatic ones get faster without end as they get shorter. */
export function waveFrequency({ air, site: { grid, hydrostatic }, spacings: [spacing, ...across] }: Frame): number {
  const faces = grid.faces(0);
  const squares = grid.centres(0).map((z, level) => Math.max(0, (GRAVITY * (air.at(faces[level + 1]).theta - air.at(faces[level]).theta)) / (spacing * air.baseTheta(z))));
  if (!hydrostatic) return Math.sqrt(Math.max(...squares));
  const speed = (squares.reduce((sum, square) => sum + Math.sqrt(square), 0) * spacing) / Math.PI;
  return 2 * speed * Math.sqrt(across.reduce((sum, each) => sum + 1 / each ** 2, 0));
}
