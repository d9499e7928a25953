// FIM's fields and tables in memory, and the record through which its kernels find them.
import { CellLink, CellWeight, FimConstant, FimSlot, KEPT_EDGES, PADDING, Profile, Row } from "../../../assembly/fim/records.js";
import { COLUMN_GROUP } from "../../../assembly/hydrostatic/records.js";
import { pow } from "../../base/math.js";
import { ColumnSpace } from "../../grid/columns/column-space.js";
import { type Columns, meshColumns } from "../../grid/columns/columns.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { Field } from "../../grid/space.js";
import { AdamsBashforth, type History } from "../../numerics/adams-bashforth.js";
import { REFERENCE_PRESSURE } from "../../physics/air.js";
import type { PlanetConstants } from "../../physics/planet.js";
import type { Engine, Task } from "../../runtime/engine.js";
import type { Table, Workspace } from "../../runtime/workspace.js";
import { FimGeometry } from "./geometry.js";
import type { FimScheme } from "./options.js";
import { profilesOf } from "./profiles.js";

const inVectors = (count: number): number => Math.ceil(count / COLUMN_GROUP) * COLUMN_GROUP;
/** Inflation shrinks over high ground as σ layers would that end at this share of the usual ps. */
const SIGMA_TOP = 0.2;
/** Rows of padded columns that the acceleration needs. */
const MOMENTUM_ROWS = 6;

export class FimState {
  readonly columns: Columns;
  readonly space: ColumnSpace;
  readonly stepper: AdamsBashforth = new AdamsBashforth();
  readonly thickness: Field;
  readonly newThickness: Field;
  /** Virtual, in moist air. */
  readonly theta: Field;
  readonly u: Field;
  readonly v: Field;
  /** Of the mass through each cell's kept edges. */
  readonly fluxes: readonly History[];
  /** Nothing in these outlasts a stage of a step. The first three are the crossing mass, and the next three the corrections. */
  readonly edgeScratch: readonly Field[];
  readonly cellScratch: readonly Field[];
  /** The weights' place in the engine's `reals`. */
  readonly weights: number;
  private readonly table: Table;
  private readonly moving: readonly Field[];

  /** `mesh` may be a rank's part. */
  constructor(
    readonly workspace: Workspace,
    readonly mesh: Mesh,
    readonly scheme: FimScheme,
    readonly planet: PlanetConstants,
  ) {
    const [{ engine }, { layers, top }] = [workspace, scheme];
    const columns = (this.columns = meshColumns(mesh, engine.ranks, COLUMN_GROUP));
    const space = (this.space = new ColumnSpace(workspace, columns, { levels: layers, width: 1, depth: inVectors(layers) }));
    [this.thickness, this.newThickness, this.theta, this.u, this.v] = space.block(5);
    [this.edgeScratch, this.cellScratch] = [space.block(2 * KEPT_EDGES), space.block(4)];
    const [winds, fluxes] = [["u", "v"].map((name) => this.stepper.track(name, space.block(2))), space.block(2 * KEPT_EDGES)];
    this.fluxes = Array.from({ length: KEPT_EDGES }, (_, kept) => this.stepper.track(`mass_flux_${kept}`, [fluxes[kept], fluxes[KEPT_EDGES + kept]]));
    this.moving = [this.thickness, this.newThickness, this.theta, this.u, this.v, ...[...winds, this.fluxes[0]].flatMap(({ last, older }) => [last, older])];

    const addressOf = (index: number): number => (index * engine.cell) | 0;
    const [padded, edgeStep, geometry] = [inVectors(layers + 1 + 2 * PADDING), addressOf(fluxes[1].index - fluxes[0].index), new FimGeometry(mesh, planet.rotation, scheme.vertices)];
    const [links, profiles, constants] = [workspace.words(mesh.cells * CellLink.Size), workspace.cells(Profile.Size * space.depth), workspace.doubles(FimConstant.Size)];
    const stacks = [0, 1, 2, 3].map(() => workspace.cells((columns.slots + 1) * padded));
    const scratch = workspace.scratch(Math.max(MOMENTUM_ROWS * padded, COLUMN_GROUP * (Row.Pieces + 3 * layers) * (layers + 2)));
    this.weights = workspace.cells(mesh.cells * CellWeight.Size);
    const topExner = planet.heatCapacity * pow(top / REFERENCE_PRESSURE, planet.kappa);
    for (let cell = 0; cell < mesh.cells; cell++) {
      engine.words.set(geometry.links(cell, space.rowStep, edgeStep), links.index + cell * CellLink.Size);
      engine.reals.set(geometry.weights(cell), this.weights + cell * CellWeight.Size);
      engine.reals.fill(topExner, stacks[0] + cell * padded, stacks[0] + cell * padded + PADDING + 1);
    }
    const rows = profilesOf(scheme);
    rows.forEach((row, profile) => engine.reals.set(row, profiles + profile * space.depth));
    const sigmaTop = Math.max(top, SIGMA_TOP * planet.surfacePressure);
    engine.doubles.set([top, planet.kappa, planet.heatCapacity, planet.gravity / planet.gasConstant, planet.virtual, sigmaTop, 1 / Math.max(1, planet.surfacePressure - sigmaTop)], constants.index);
    const blended = rows[Profile.Isobaric].findIndex((share) => share > 0);
    this.table = workspace.record([
      ...[layers, space.rowStep, addressOf(padded), edgeStep, addressOf(space.depth), links.address, addressOf(this.weights), addressOf(profiles), constants.address],
      ...[blended < 0 ? inVectors(layers + 1) : blended - (blended % COLUMN_GROUP), scratch.address, scratch.size, ...stacks.map(addressOf)],
      ...[...space.surface().block(2), this.edgeScratch[0], this.edgeScratch[KEPT_EDGES], ...this.cellScratch, ...this.moving].map(({ address }) => address),
    ]);
  }

  /** The address of its record, brought up to date. */
  get record(): number {
    const { table, moving, workspace: { engine: { words } } } = this;
    for (let index = 0; index < moving.length; index++) words[table.index + FimSlot.Thickness + index] = moving[index].address;
    return table.address;
  }

  /** The geopotential of the ground, on the columns. */
  setGround(values: Float64Array): void {
    const [surface, { mesh, weights, workspace: { engine } }] = [this.space.surface(), this];
    const { index } = surface.fieldOf(values);
    for (let cell = 0; cell < mesh.cells; cell++) engine.reals[weights + cell * CellWeight.Size + CellWeight.Ground] = engine.reals[index + cell];
  }

  /** A kernel over all cells of the part, over the rank's own, which come first, or over groups of those. */
  task<Name extends keyof Engine["kernels"]>(name: Name, over: "all" | "own" | "groups", cost: number = 1): Task<Name> {
    const { mesh: { cells }, columns: { count }, space: { engine, grid } } = this;
    return engine.task(name, over === "all" ? cells : over === "own" ? count : Math.ceil(count / COLUMN_GROUP), grid.cells * cost);
  }
}
