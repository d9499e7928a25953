// The parts of a backward step on a longitude-latitude grid. `scheme` has the bits of the forward sweep.
import { copyBox, fillHalo } from "../../grid/halo";
import { INNER, dimensions, innerCells, lowEdge, segmentSpan, segmentStart, useLayout } from "../../grid/layout";
import { CELL, VECTOR, ptr, read, readWord, splat, write, writeCell } from "../../lanes";
import { has } from "../../mpdata/variant";
import { Edge, HALO, PolarSlot, Scheme, SweepSlot } from "../../records";
import { ownScratch } from "../../thread";
import { spreadingAt } from "../columns";
import { substepsFor } from "../polar-rows";
import { correctionTransposed, crossTermsTransposed, donorCellTransposed } from "./passes";

const OF_DONOR_CELL: i32 = Scheme.Dimensions | Scheme.Jacobian | Scheme.Advective;
const OF_CORRECTION: i32 = Scheme.Dimensions | Scheme.Jacobian | Scheme.Divergent;

export function donorCellBackward(begin: i32, end: i32, layout: ptr, scheme: i32, out: ptr, lambda: ptr, advector: ptr, jacobian: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    const at = segmentStart(segment);
    donorCellTransposed(scheme & OF_DONOR_CELL, out + at, lambda + at, advector + at, jacobian + at, segmentSpan(segment));
  }
}

export function correctionBackward(begin: i32, end: i32, layout: ptr, scheme: i32, out: ptr, weights: ptr, lambda: ptr, advector: ptr, jacobian: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    const at = segmentStart(segment);
    correctionTransposed(scheme & OF_CORRECTION, out + at, weights + at, lambda + at, advector + at, jacobian + at, segmentSpan(segment));
  }
}

export function crossTermsBackward(begin: i32, end: i32, layout: ptr, lambda: ptr, weights: ptr, jacobian: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    const at = segmentStart(segment);
    crossTermsTransposed(dimensions, lambda + at, weights + at, jacobian + at, segmentSpan(segment));
  }
}

/** The air that a forward step has after its first polar rows, which carry `zonal`, and its sweep. */
export function airAfterSweep(begin: i32, end: i32, layout: ptr, out: ptr, air: ptr, zonal: ptr, advector: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      write(out + at, read(air + at) - (read(zonal + at + CELL) - read(zonal + at)) - spreadingAt(advector + at));
    }
  }
}

function airAfterSubsteps(out: ptr, air: ptr, flux: ptr, substeps: f64): void {
  const count = splat(substeps);
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) write(out + k, read(air + k) - count * (read(flux + k + CELL) - read(flux + k)));
}

/**
 * The transpose of the forward polar rows, in the same substeps. In layers, `air` is what those start with, and
 * `movedAir` is scratch.
 */
export function polarRowsBackward(begin: i32, end: i32, polar: ptr, field: ptr, spare: ptr, courant: ptr, air: ptr, movedAir: ptr, limit: f64): void {
  const layout = readWord(readWord(polar, PolarSlot.Sweep), SweepSlot.Layout);
  const substepCourant = ownScratch(readWord(polar, PolarSlot.Scratch), readWord(polar, PolarSlot.ScratchSize)) + 4 * HALO * CELL;
  const scheme = readWord(polar, PolarSlot.Variant);
  const boxes = readWord(polar, PolarSlot.Boxes);
  const boxCount = readWord(polar, PolarSlot.BoxCount);
  useLayout(layout);
  const span = innerCells * CELL;
  for (let item = begin; item < end; item++) {
    const row = readWord(readWord(polar, PolarSlot.Rows), item) * readWord(polar, PolarSlot.RowStep);
    const substeps = air == 0 ? readWord(readWord(polar, PolarSlot.Substeps), item) : substepsFor(courant + row, air + row, limit);
    const count: f64 = substeps;
    copyBox(substepCourant - HALO * CELL, courant + row - HALO * CELL, 1, 1, innerCells + 2 * HALO, 1 / count);
    for (let taken = count; taken > 0; taken -= 1) {
      if (air != 0) {
        airAfterSubsteps(movedAir + row, air + row, substepCourant, taken);
        fillHalo(0, boxCount, layout, movedAir + row, boxes);
      }
      if (has(scheme, Scheme.Corrective)) {
        fillHalo(0, boxCount, layout, field + row, boxes);
        correctionTransposed(scheme & OF_CORRECTION, spare + row, 0, field + row, substepCourant, movedAir + row, span);
      } else {
        copyBox(spare + row, field + row, 1, 1, innerCells, 1);
      }
      fillHalo(0, boxCount, layout, spare + row, boxes);
      if (lowEdge(INNER) == Edge.Inflow) {
        writeCell(spare + row - CELL, 0);
        writeCell(spare + row + span, 0);
      }
      donorCellTransposed(scheme & OF_DONOR_CELL, field + row, spare + row, substepCourant, movedAir + row, span);
    }
  }
}
