import { copyBox, fillHalo } from "../grid/halo";
import { innerCells, useLayout } from "../grid/layout";
import { CELL, LANES, VECTOR, greater, lane, lesser, only, ptr, read, readWord, splat, within, write, writeDouble } from "../lanes";
import { leaving } from "../mpdata/correction";
import { admitInflow } from "../mpdata/inflow";
import { mpdataSweep } from "../mpdata/sweep";
import { HALO, PolarSlot, SweepSlot } from "../records";
import { ownScratch } from "../thread";

/** Enough that no substep takes more than `limit` of the least air that a cell holds on the way. */
export function substepsFor(flux: ptr, air: ptr, limit: f64): i32 {
  let peaks = splat(0);
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) {
    const before = read(air + k);
    const least = lesser(before, before - (read(flux + k + CELL) - read(flux + k)));
    peaks = greater(peaks, only(within(span - k), leaving(flux + k, CELL) / least));
  }
  let substeps = 1;
  let covered = limit;
  for (let index = 0; index < LANES; index++) {
    for (; covered < lane(peaks, index); covered += limit) substeps++;
  }
  return substeps;
}

function moveAirAlongRow(air: ptr, flux: ptr): void {
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) write(air + k, read(air + k) - (read(flux + k + CELL) - read(flux + k)));
}

/**
 * Carries rows along their latitude by one-dimensional MPDATA, each in as many substeps as its narrow cells need.
 * Given `air`, the field is a mixing ratio and `courant` a flux of that air, which moves too, in substeps within `limit`.
 */
export function advectPolarRows(begin: i32, end: i32, polar: ptr, field: ptr, spare: ptr, courant: ptr, air: ptr, limit: f64): void {
  const sweep = readWord(polar, PolarSlot.Sweep);
  const layout = readWord(sweep, SweepSlot.Layout);
  const substepCourant = ownScratch(readWord(polar, PolarSlot.Scratch), readWord(polar, PolarSlot.ScratchSize)) + 4 * HALO * CELL;
  useLayout(layout);
  for (let item = begin; item < end; item++) {
    const row = readWord(readWord(polar, PolarSlot.Rows), item) * readWord(polar, PolarSlot.RowStep);
    const rowAir = air == 0 ? 0 : air + row;
    const substeps = air == 0 ? readWord(readWord(polar, PolarSlot.Substeps), item) : substepsFor(courant + row, rowAir, limit);
    const count: f64 = substeps;
    copyBox(substepCourant - HALO * CELL, courant + row - HALO * CELL, 1, 1, innerCells + 2 * HALO, 1 / count);
    let from = field + row;
    let to = spare + row;
    let outflow: f64 = 0;
    for (let substep = 0; substep < substeps; substep++) {
      if (air != 0) {
        moveAirAlongRow(rowAir, substepCourant);
        fillHalo(0, readWord(polar, PolarSlot.BoxCount), layout, rowAir, readWord(polar, PolarSlot.Boxes));
      }
      fillHalo(0, readWord(polar, PolarSlot.BoxCount), layout, from, readWord(polar, PolarSlot.Boxes));
      outflow += admitInflow(layout, from, substepCourant, 0, 0);
      mpdataSweep(0, readWord(polar, PolarSlot.Tiles), sweep, readWord(polar, PolarSlot.Variant), to, from, 0, substepCourant, 0, rowAir);
      const result = to;
      to = from;
      from = result;
    }
    if (from != field + row) copyBox(field + row, from, 1, 1, innerCells, 1);
    writeDouble(readWord(polar, PolarSlot.Outflows), item, outflow);
  }
}
