import { CELL, ptr, read, readCell, readDouble, readWord, spread, vec } from "../lanes";
import { ownScratch } from "../thread";
import { CellLink, CellWeight, EdgeWeight, FimSlot } from "./records";

/** The words of a cell, as a record. @inline */
export function cellLink(fim: ptr, cell: i32, link: i32): i32 {
  return readWord(readWord(fim, FimSlot.Links), cell * CellLink.Size + link);
}

/** @inline */
export function cellWeights(fim: ptr, cell: i32): ptr {
  return readWord(fim, FimSlot.Weights) + cell * CellWeight.Size * CELL;
}

/** @inline */
export function edgeWeights(fim: ptr, cell: i32, kept: i32): ptr {
  return cellWeights(fim, cell) + (CellWeight.Kept + kept * EdgeWeight.Size) * CELL;
}

/** @inline */
export function weightIn(weights: ptr, slot: i32): vec {
  return spread(weights + slot * CELL);
}

/** @inline */
export function profileOf(fim: ptr, profile: i32): ptr {
  return readWord(fim, FimSlot.Profiles) + profile * readWord(fim, FimSlot.ProfileStep);
}

/** @inline */
export function fimConstant(fim: ptr, constant: i32): f64 {
  return readDouble(readWord(fim, FimSlot.Constants), constant);
}

/** @inline */
export function fimScratch(fim: ptr): ptr {
  return ownScratch(readWord(fim, FimSlot.Scratch), readWord(fim, FimSlot.ScratchSize));
}

/** What leaves a cell through one side, for each unit of its area. @inline */
export function outThrough(weights: ptr, side: i32, flux: ptr): vec {
  return weightIn(weights, CellWeight.Outward + side) * read(flux);
}

/** In an order that does not depend on the lanes. */
export function columnSum(column: ptr, span: i32): f64 {
  let even: f64 = 0, odd: f64 = 0, at = column;
  for (; at + CELL < column + span; at += 2 * CELL) {
    even += readCell(at);
    odd += readCell(at + CELL);
  }
  return even + odd + (at < column + span ? readCell(at) : 0);
}
