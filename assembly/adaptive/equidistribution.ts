import { CELL, ptr, readCell, writeCell } from "../lanes";

/**
 * Shifts the nodes of a line so that every cell holds the same share of ∫w dx (Iselin et al. 2002, eq. 10). `held` is
 * what the cells hold now, and `shift` where their low nodes are; the ends stay. Nodes `first` to `last` go to `out`.
 * Both the integral and the search through it are recurrences. @scalar
 */
export function equidistribute(out: ptr, held: ptr, shift: ptr, cells: i32, first: i32, last: i32): void {
  let total: f64 = 0;
  for (let k = 0; k < cells; k++) total += readCell(held + k * CELL);
  let cell = 0;
  let before: f64 = 0;
  for (let node = first; node <= last; node++) {
    const wanted = (total * node) / cells;
    while (cell < cells - 1 && before + readCell(held + cell * CELL) < wanted) {
      before += readCell(held + cell * CELL);
      cell++;
    }
    const low = readCell(shift + cell * CELL);
    const high: f64 = cell < cells - 1 ? readCell(shift + (cell + 1) * CELL) : 0;
    const moved = low + (cell - node) + ((wanted - before) / readCell(held + cell * CELL)) * (1 + high - low);
    writeCell(out + (node - first) * CELL, node == 0 || node == cells ? 0 : moved);
  }
}
