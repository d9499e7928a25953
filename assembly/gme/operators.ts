// The operators on whole fields, whose first ring of copies must be up to date.
import { ptr, readWord, splat } from "../lanes";
import { DiamondSlot, RowSlot } from "./records";
import { OWN, divergenceRow, gradientRow, laplacianRow, ofRow, ownRow } from "./rows";

export function diamondGradient(begin: i32, end: i32, diamonds: ptr, east: ptr, north: ptr, x: ptr): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), rowStep = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), at = row * rowStep + OWN;
    gradientRow(east + at, north + at, x + at, -rowStep, rowStep, ofRow(diamonds, row, RowSlot.Weights) + OWN, ofRow(diamonds, row, RowSlot.Span), step, rowStep);
  }
}

export function diamondLaplacian(begin: i32, end: i32, diamonds: ptr, out: ptr, x: ptr): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), rowStep = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), at = row * rowStep + OWN;
    laplacianRow(out + at, x + at, -rowStep, rowStep, ofRow(diamonds, row, RowSlot.Weights) + OWN, ofRow(diamonds, row, RowSlot.Span), step, rowStep);
  }
}

/** With a `sign` of -1, and u and v exchanged, it is the vorticity. */
export function diamondDivergence(begin: i32, end: i32, diamonds: ptr, out: ptr, u: ptr, v: ptr, sign: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), rowStep = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), at = row * rowStep + OWN;
    divergenceRow(out + at, u + at, v + at, splat(sign), -rowStep, rowStep, ofRow(diamonds, row, RowSlot.Weights) + OWN, ofRow(diamonds, row, RowSlot.Span), step, rowStep);
  }
}
