import { CarrySlot } from "../../../../assembly/mesh/records.js";
import { stencilOf } from "../../../numerics/mesh/fits.js";
import type { MeshCarrier } from "../mesh-carrier.js";
import type { Adjoint } from "./grid-adjoint.js";

/** The transpose of a step of MeshCarrier without a limiter. */
export function meshAdjoint({ advection, surroundings, tracer }: MeshCarrier): Adjoint {
  const { cells, edges, scheme, record, areas, words, cells: { grid: mesh, grid: { topology } } } = advection;
  const [stencil, sides] = [words[CarrySlot.Stencil], words[CarrySlot.Sides]];
  // The last entry of a row stays 0, for cells that are in few stencils.
  const width = 1 + stencil + sides + 1;
  const sources = Array.from({ length: mesh.cells }, (_, cell) => [cells.entry(cell, width, 0)]);
  // In the order of the whole mesh, so that sums have the same bits on any ranks.
  for (const cell of [...sources.keys()].sort((a, b) => mesh.numberOf(a) - mesh.numberOf(b))) {
    stencilOf(mesh, cell, scheme).forEach((member, k) => sources[member].push(cells.entry(cell, width, 1 + k)));
  }
  const most = sources.reduce((count, { length }) => Math.max(count, length), 0);
  const links = cells.links(most, (cell, row) => row.forEach((_, k) => (row[k] = sources[cell][k] ?? cells.entry(cell, width, width - 1))));
  const weightLinks = cells.links(sides, (cell, row) => row.forEach((_, k) => (row[k] = edges.entry(topology.edgeOf[topology.sideAt(cell, k)], stencil, 0))));
  const [owed, owe, collect] = [cells.weights(width), cells.task("oweStencils"), cells.task("collectOwed")];
  return (dt) => {
    surroundings.leave();
    // Diffusion is its own transpose.
    surroundings.diffuse(dt);
    cells.refresh(tracer);
    advection.sweep();
    owe(record, owed, width, weightLinks, tracer.address);
    collect(tracer.address, owed, links, most, areas.address);
  };
}
