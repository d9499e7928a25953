import { copyBox, fillHalo } from "../grid/halo";
import { innerCells, useLayout } from "../grid/layout";
import { CELL, ptr, readWord, writeDouble } from "../lanes";
import { admitInflow } from "../mpdata/inflow";
import { mpdataSweep } from "../mpdata/sweep";
import { HALO, PolarSlot, SweepSlot } from "../records";
import { ownScratch } from "../thread";

/** Carries rows along their latitude by one-dimensional MPDATA, each in as many substeps as its narrow cells need. */
export function advectPolarRows(begin: i32, end: i32, polar: ptr, field: ptr, spare: ptr, courant: ptr): void {
  const sweep = readWord(polar, PolarSlot.Sweep);
  const layout = readWord(sweep, SweepSlot.Layout);
  const substepCourant = ownScratch(readWord(polar, PolarSlot.Scratch), readWord(polar, PolarSlot.ScratchSize)) + 4 * HALO * CELL;
  useLayout(layout);
  for (let item = begin; item < end; item++) {
    const row = readWord(readWord(polar, PolarSlot.Rows), item) * readWord(polar, PolarSlot.RowStep);
    const substeps = readWord(readWord(polar, PolarSlot.Substeps), item);
    const count: f64 = substeps;
    copyBox(substepCourant - HALO * CELL, courant + row - HALO * CELL, 1, 1, innerCells + 2 * HALO, 1 / count);
    let from = field + row;
    let to = spare + row;
    let outflow: f64 = 0;
    for (let substep = 0; substep < substeps; substep++) {
      fillHalo(0, readWord(polar, PolarSlot.BoxCount), layout, from, readWord(polar, PolarSlot.Boxes));
      outflow += admitInflow(layout, from, substepCourant, 0, 0);
      mpdataSweep(0, readWord(polar, PolarSlot.Tiles), sweep, readWord(polar, PolarSlot.Variant), to, from, 0, substepCourant, 0, 0);
      const result = to;
      to = from;
      from = result;
    }
    if (from != field + row) copyBox(field + row, from, 1, 1, innerCells, 1);
    writeDouble(readWord(polar, PolarSlot.Outflows), item, outflow);
  }
}
