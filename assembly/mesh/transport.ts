// The flux-form update m' q' = m q - Σ M q_e. It is taken as q' = q - Σ M (q_e - q) / m', which keeps a constant exactly.
import { positive, withoutTail } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, gather, linkAt, ptr, read, readWord, splat, write } from "../lanes";
import { CarrySlot, GROUP, UpwindLink } from "./records";
import { rowAt } from "./rows";

/** From the masses that cross the edges: what leaves by each side, the new mass, and the share of the old that leaves. */
export function sumOutflows(begin: i32, end: i32, record: ptr, crossing: ptr, courant: ptr): void {
  const sides = readWord(record, CarrySlot.Sides);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const links = linkAt(readWord(record, CarrySlot.SideLinks), 2 * cell * sides);
    const signs = rowAt(readWord(record, CarrySlot.Signs), cell, sides);
    const outflows = rowAt(readWord(record, CarrySlot.Outflows), cell, sides);
    let net = splat(0);
    let leaving = splat(0);
    for (let k = 0; k < sides; k++) {
      const outflow = read(signs + k * VECTOR) * gather(crossing, links + 2 * k * LINK);
      write(outflows + k * VECTOR, outflow);
      net = net + outflow;
      leaving = leaving + positive(outflow);
    }
    const mass = read(readWord(record, CarrySlot.Mass) + cell * CELL);
    write(readWord(record, CarrySlot.NewMass) + cell * CELL, mass - net);
    write(courant + cell * CELL, leaving / mass);
  }
}

/** q_e less the upwind cell's q, or with `whole` q_e itself. */
export function edgeValues(begin: i32, end: i32, record: ptr, q: ptr, whole: i32): void {
  const stencil = readWord(record, CarrySlot.Stencil);
  const upwind = readWord(record, CarrySlot.Upwind);
  const table = readWord(record, CarrySlot.Weights);
  const values = readWord(record, CarrySlot.Values);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const links = linkAt(upwind, edge * (UpwindLink.Stencil + stencil));
    const weights = rowAt(table, edge, stencil);
    const centre = gather(q, links);
    let change = splat(0);
    for (let k = 0; k < stencil; k++) change = change + read(weights + k * VECTOR) * (gather(q, links + (UpwindLink.Stencil + k) * LINK) - centre);
    write(values + edge * CELL, whole != 0 ? centre + change : change);
  }
}

export function updateCells(begin: i32, end: i32, record: ptr, q: ptr): void {
  const sides = readWord(record, CarrySlot.Sides);
  const values = readWord(record, CarrySlot.Values);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const links = linkAt(readWord(record, CarrySlot.SideLinks), 2 * cell * sides);
    const outflows = rowAt(readWord(record, CarrySlot.Outflows), cell, sides);
    const own = read(q + cell * CELL);
    let loss = splat(0);
    for (let k = 0; k < sides; k++) loss = loss + read(outflows + k * VECTOR) * (gather(values, links + 2 * k * LINK) - own);
    write(q + cell * CELL, withoutTail(own - loss / read(readWord(record, CarrySlot.NewMass) + cell * CELL)));
  }
}
