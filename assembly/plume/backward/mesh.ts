// The transpose of unlimited swept-area transport. An edge's flux is a weighted sum over its upwind cell's stencil, so
// each cell first finds what it owes every member of that, and then collects what it is owed.
import { negative, positive, withoutTail } from "../../arithmetic";
import { CELL, LANES, LINK, VECTOR, below, choose, gather, linkAt, ptr, read, readWord, splat, write } from "../../lanes";
import { CarrySlot, GROUP } from "../../mesh/records";
import { rowAt } from "../../mesh/rows";

/**
 * A row of `owed` has `width` entries: the cell's own, one for each member of its stencil, and scratch for each side.
 * `weightLinks` leads from each side to the first weight of its edge.
 */
export function oweStencils(begin: i32, end: i32, record: ptr, owed: ptr, width: i32, weightLinks: ptr, lambda: ptr): void {
  const sides = readWord(record, CarrySlot.Sides);
  const stencil = readWord(record, CarrySlot.Stencil);
  const normal = readWord(record, CarrySlot.Normal);
  const weights = readWord(record, CarrySlot.Weights);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const links = linkAt(readWord(record, CarrySlot.SideLinks), 2 * cell * sides);
    const toWeights = linkAt(weightLinks, cell * sides);
    const signs = rowAt(readWord(record, CarrySlot.Signs), cell, sides);
    const outflows = rowAt(readWord(record, CarrySlot.Outflows), cell, sides);
    const row = rowAt(owed, cell, width);
    const gains = row + (1 + stencil) * VECTOR;
    const centre = read(lambda + cell * CELL);
    let own = splat(0);
    for (let side = 0; side < sides; side++) {
      const sign = read(signs + side * VECTOR);
      const isUpwind = choose(below(gather(normal, links + 2 * side * LINK), splat(0)), splat(0) - negative(sign), positive(sign));
      const gain = isUpwind * read(outflows + side * VECTOR) * (gather(lambda, links + (2 * side + 1) * LINK) - centre);
      write(gains + side * VECTOR, gain);
      own = own + gain;
    }
    for (let k = 0; k < stencil; k++) {
      let sum = splat(0);
      for (let side = 0; side < sides; side++) sum = sum + read(gains + side * VECTOR) * gather(weights + k * VECTOR, toWeights + side * LINK);
      write(row + (1 + k) * VECTOR, sum);
      own = own - sum;
    }
    write(row, own);
  }
}

/** Each cell has `width` links to entries of `owed`. */
export function collectOwed(begin: i32, end: i32, lambda: ptr, owed: ptr, links: ptr, width: i32, areas: ptr): void {
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const link = linkAt(links, cell * width);
    let gain = splat(0);
    for (let k = 0; k < width; k++) gain = gain + gather(owed, link + k * LINK);
    write(lambda + cell * CELL, withoutTail(read(lambda + cell * CELL) + gain / read(areas + cell * CELL)));
  }
}
