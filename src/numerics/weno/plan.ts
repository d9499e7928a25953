// What one rank reconstructs: its own cells and those beyond their faces. It holds every cell of their stencils, so one
// exchange serves a stage.
import { sumOf } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { counted, formatBytes } from "../../base/text.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { partHolding } from "../../grid/elements/part.js";
import { ownersAlongCurve } from "../../grid/mesh/owners.js";
import type { Engine } from "../../runtime/engine.js";
import { allOrNone } from "../../runtime/ranks.js";
import { facesOf } from "./faces.js";
import { Forms } from "./forms.js";
import { type WenoScheme, facePoints } from "./scheme.js";
import { type CellPlan, StencilPlanner } from "./stencils.js";

/** The reals of a model for each cell, and for each of a cell's Gauss points, besides links and matrices. */
const CELL_REALS = 32;
const POINT_REALS = 10;

export interface WenoPlan {
  /** The mesh, or this rank's part of it. */
  readonly part: ElementMesh;
  /** Their cells have the numbers of the whole mesh. */
  readonly cells: readonly CellPlan[];
  /** For each cell of the whole mesh, its place in the part. */
  readonly siteOf: Int32Array;
}

/** Refuses a run whose tables of so many bytes would not fit. */
export function ensureRoomFor({ heap }: Engine, mesh: ElementMesh, { order }: WenoScheme, bytes: number): void {
  try {
    heap.ensureRoom(bytes, "");
  } catch (error) {
    const { facts } = error as FoehnError;
    const need = `WENO${order} on ${counted(mesh.cells, "cell")} needs ${formatBytes(bytes)} of memory or more, and ${formatBytes(facts.free as number)} are free in this runtime.`;
    throw new FoehnError("too-large", facts, `${need} Use ${order > 3 ? "order 3, " : ""}fewer cells, more ranks, f32 precision, or a regular mesh, whose cells share their matrices.`);
  }
}

/** The need is foretold from the kinds of cell before any stencil is sought, and then from the matrices made so far. */
function planCells(engine: Engine, mesh: ElementMesh, scheme: WenoScheme, cells: Int32Array): CellPlan[] {
  const [forms, { facets }, { start }] = [new Forms(mesh, scheme.order - 1), mesh.primary, facesOf(mesh)];
  const [planner, points] = [new StencilPlanner(forms, scheme), facePoints(scheme, mesh.dimensions)];
  const [{ terms, members }, { bytesPerCell }, met] = [planner, engine, new Set<number>()];
  const countOf = (cell: number): number => start[cell + 1] - start[cell];
  const membersOf = (cell: number): number => members * (1 + sumOf(facets.start[cell + 1] - facets.start[cell], (k) => Number(!facets.isOuter(facets.start[cell] + k))));
  const unshared = sumOf(cells.length, (k) => 4 * membersOf(cells[k]) + bytesPerCell * (CELL_REALS + POINT_REALS * points * countOf(cells[k])));
  ensureRoomFor(engine, mesh, scheme, unshared);
  let entries = 0;
  for (const cell of cells) {
    const { id } = forms.of(cell);
    if (!met.has(id)) entries += terms * (membersOf(cell) + points * countOf(cell));
    met.add(id);
  }
  ensureRoomFor(engine, mesh, scheme, unshared + bytesPerCell * entries);
  return Array.from(cells, (cell, done) => {
    if (bytesPerCell * planner.stored > engine.heap.capacity) ensureRoomFor(engine, mesh, scheme, unshared + (bytesPerCell * planner.stored * cells.length) / done);
    return planner.plan(cell);
  });
}

export function planWeno(engine: Engine, mesh: ElementMesh, scheme: WenoScheme): WenoPlan {
  const [{ ranks }, all] = [engine, new Int32Array(mesh.cells).map((_, cell) => cell)];
  if (!ranks) return { part: mesh, cells: planCells(engine, mesh, scheme, all), siteOf: all };
  const [{ order, owners }, { twin, elementOf }, marks] = [ownersAlongCurve(mesh, ranks), facesOf(mesh), new Uint8Array(mesh.cells)];
  elementOf.forEach((cell, face) => {
    if (owners[cell] === ranks.rank || (twin[face] >= 0 && owners[elementOf[twin[face]]] === ranks.rank)) marks[cell] = 1;
  });
  const cells = allOrNone(ranks, () => planCells(engine, mesh, scheme, order.filter((cell) => marks[cell])));
  for (const { stencils } of cells) for (const { members } of stencils) for (const member of members) marks[member] = 1;
  return { ...partHolding(mesh, ranks, order.filter((cell) => marks[cell]), owners), cells };
}
