// EPIC's fields, and the record through which its kernels find them.
import { EPIC_LINES, EPIC_PLANES, EpicConstant, EpicSlot, GHOST_ROWS, Held, Level } from "../../../assembly/epic/records.js";
import { sin } from "../../base/math.js";
import { ColumnSpace } from "../../grid/columns/column-space.js";
import type { Field } from "../../grid/space.js";
import type { PlanetConstants } from "../../physics/planet.js";
import type { Engine, Task } from "../../runtime/engine.js";
import type { Table, Workspace } from "../../runtime/workspace.js";
import type { Band } from "./lattice.js";
import type { Levels } from "./levels.js";
import type { EpicScheme } from "./scheme.js";

/** A kernel over rows, without its first two arguments, which are the frame and the first row. */
export type RowTask<Name extends keyof Engine["kernels"]> = Task<Name> extends (frame: number, first: number, ...rest: infer Rest) => void ? (...rest: Rest) => void : never;

export class Frame {
  readonly space: ColumnSpace;
  /** By `Held`. */
  readonly fields: readonly Field[];
  private readonly table: Table;

  /** `rings` is a table by `Ring`, and `floors` has each layer's least thickness. */
  constructor(
    readonly workspace: Workspace,
    readonly band: Band,
    levels: Levels,
    planet: PlanetConstants,
    { spongeLayers, spongeTime }: EpicScheme,
    rings: Float64Array,
    floors: readonly number[],
  ) {
    const [{ engine }, { layers, seam, zetas, coordinate }, { lattice, first, width }] = [workspace, levels, band];
    // The Fourier transform takes levels in pairs.
    const space = (this.space = new ColumnSpace(workspace, band.columns, { levels: layers, width, depth: layers + (layers % 2) }));
    this.fields = Array.from({ length: Held.Size }, (_, held) => (held < Held.Ground ? space : space.surface()).field());
    const ofLevels = Array.from({ length: layers }, (_, k) => {
      const nearness = k < spongeLayers ? sin((Math.PI * (spongeLayers - k)) / (2 * spongeLayers)) : 0;
      return inOrder(Level.Size, {
        ...{ [Level.Zeta]: zetas[k + 1] - zetas[seam], [Level.LayerZeta]: levels.layerZetas[k] - zetas[seam], [Level.Span]: zetas[k] - zetas[k + 1], [Level.Sigma]: levels.sigmas[k + 1] },
        ...{ [Level.Floor]: floors[k], [Level.ThetaWeight]: levels.thetaWeights[k], [Level.Isentropic]: levels.isentropy[k], [Level.Sponge]: (nearness * nearness) / spongeTime },
      });
    });
    const constants = inOrder(EpicConstant.Size, {
      ...{ [EpicConstant.Kappa]: planet.kappa, [EpicConstant.HeatCapacity]: planet.heatCapacity, [EpicConstant.Gravity]: planet.gravity, [EpicConstant.Virtual]: planet.virtual },
      ...{ [EpicConstant.TopPressure]: coordinate.top, [EpicConstant.TopTheta]: zetas[0], [EpicConstant.SeamSigma]: coordinate.seam, [EpicConstant.SeamZeta]: zetas[seam] },
      ...{ [EpicConstant.Slope]: coordinate.zeta1 - coordinate.zeta0, [EpicConstant.Alpha]: coordinate.alpha, [EpicConstant.Norm]: coordinate.norm },
    });
    const scratch = workspace.scratch((EPIC_PLANES * space.depth + EPIC_LINES + 2) * width);
    this.table = workspace.record(
      inOrder(EpicSlot.Fields + Held.Size, {
        ...{ [EpicSlot.Levels]: layers, [EpicSlot.Longitudes]: lattice.longitudes, [EpicSlot.LineStep]: width * engine.cell, [EpicSlot.RowStep]: space.rowStep },
        ...{ [EpicSlot.South]: GHOST_ROWS - first, [EpicSlot.North]: GHOST_ROWS - first + lattice.rows - 1, [EpicSlot.Seam]: seam - 1 },
        ...{ [EpicSlot.Rings]: this.doubles(rings), [EpicSlot.Layers]: this.doubles(ofLevels.flat()), [EpicSlot.Constants]: this.doubles(constants) },
        ...{ [EpicSlot.Scratch]: scratch.address, [EpicSlot.ScratchSize]: scratch.size },
      }),
    );
  }

  /** Its address, brought up to date, since fields trade their memory. */
  get record(): number {
    const { table: { index, address }, fields, workspace: { engine: { words } } } = this;
    for (let held = 0; held < fields.length; held++) words[index + EpicSlot.Fields + held] = fields[held].address;
    return address;
  }

  /** Over the rank's rows, and as many ghost rows to the `south` and `north` as exist. The southern edge itself counts as a row if it is `closed`. */
  task<Name extends keyof Engine["kernels"]>(name: Name, cost: number, south: number = 0, north: number = 0, closed: boolean = false): RowTask<Name> {
    const { band: { first, rows, lattice }, space } = this;
    const [begin, end] = [Math.max(closed ? -1 : 0, first - south), Math.min(lattice.rows, first + rows + north)];
    const run = space.engine.task(name, end - begin, space.grid.cells * cost) as (...numbers: number[]) => void;
    return ((a: number, b: number, c: number, d: number, e: number, f: number): void => run(this.record, begin - first + GHOST_ROWS, a, b, c, d, e, f)) as RowTask<Name>;
  }

  /** The address of a copy. */
  doubles(values: ArrayLike<number>): number {
    const { index, address } = this.workspace.doubles(values.length);
    this.workspace.engine.doubles.set(values, index);
    return address;
  }
}

export const inOrder = (size: number, entries: Record<number, number>): number[] => Object.assign(new Array<number>(size).fill(0), entries);
