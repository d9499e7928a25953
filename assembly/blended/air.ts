// Between the conserved fields and those that a step works on.
import { exponential, logarithm } from "../functions";
import { componentStep, innerCells, useLayout } from "../grid/layout";
import { CELL, VECTOR, greater, magnitude, ptr, read, splat, write } from "../lanes";
import { Constant, Level, Makeup, Part, Response } from "./records";
import { isMadeUp, levelOfRow, startOfRow, tabled } from "./rows";

/** @variants {0,Makeup.Across} {0,Makeup.Stratified} */
function unpackRow(variant: i32, air: ptr, flux: ptr, state: ptr, table: ptr, level: i32): void {
  const field = componentStep, background = tabled(table, level + Level.Chi);
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) {
    const p = read(state + k), rho = read(state + k + Part.Chi * field);
    const chi = rho / p, volume = splat(1) / rho;
    const u = volume * read(state + k + Part.U * field), w = volume * read(state + k + Part.W * field);
    write(air + k, p);
    write(air + k + Part.Chi * field, chi);
    write(air + k + Part.U * field, u);
    write(air + k + Part.W * field, w);
    write(flux + k + Response.U * field, p * u);
    write(flux + k + Response.W * field, p * w);
    if (isMadeUp(variant, Makeup.Stratified)) write(air + k + Part.Anomaly * field, chi - background);
    if (isMadeUp(variant, Makeup.Across)) {
      const v = volume * read(state + k + Part.V * field);
      write(air + k + Part.V * field, v);
      write(flux + k + Response.V * field, p * v);
    }
  }
}

/** The air of a state, and its P v. */
export function unpackAir(begin: i32, end: i32, layout: ptr, variant: i32, air: ptr, flux: ptr, state: ptr, table: ptr): void {
  useLayout(layout);
  for (let row = begin; row < end; row++) {
    const at = startOfRow(row);
    unpackRow(variant & (Makeup.Across | Makeup.Stratified), air + at, flux + at, state + at, table, levelOfRow(row));
  }
}

/** The state that has the P and χ of `air`, and the P v of `flux`. */
export function packAir(begin: i32, end: i32, layout: ptr, variant: i32, state: ptr, air: ptr, flux: ptr): void {
  useLayout(layout);
  const field = componentStep;
  for (let row = begin; row < end; row++) {
    for (let at = startOfRow(row), stop = at + innerCells * CELL; at < stop; at += VECTOR) {
      const p = read(air + at), chi = read(air + at + Part.Chi * field);
      write(state + at, p);
      write(state + at + Part.Chi * field, chi * p);
      write(state + at + Part.U * field, chi * read(flux + at + Response.U * field));
      write(state + at + Part.W * field, chi * read(flux + at + Response.W * field));
      if (isMadeUp(variant, Makeup.Across)) write(state + at + Part.V * field, chi * read(flux + at + Response.V * field));
    }
  }
}

/** The Courant number of a step of one second, along the axis on which it is largest. */
export function crossingRates(begin: i32, end: i32, layout: ptr, variant: i32, out: ptr, state: ptr, table: ptr): void {
  useLayout(layout);
  const field = componentStep, edges = splat(isMadeUp(variant, Makeup.Solid) ? 4 : 2);
  const perX = edges * tabled(table, Constant.SlopeX), perZ = edges * tabled(table, Constant.SlopeZ), perY = edges * tabled(table, Constant.SlopeY);
  for (let row = begin; row < end; row++) {
    for (let at = startOfRow(row), stop = at + innerCells * CELL; at < stop; at += VECTOR) {
      let fastest = greater(perX * magnitude(read(state + at + Part.U * field)), perZ * magnitude(read(state + at + Part.W * field)));
      if (isMadeUp(variant, Makeup.Solid)) fastest = greater(fastest, perY * magnitude(read(state + at + Part.V * field)));
      write(out + at, fastest / read(state + at + Part.Chi * field));
    }
  }
}

/**
 * Raises the π that P stands for by `share` times (`exner` - `mean`), at the same Θ and wind (Chew et al. 2021, eqs. 44
 * and 45). π = (`perP` P)^`power`.
 */
export function compressAir(begin: i32, end: i32, layout: ptr, state: ptr, exner: ptr, mean: f64, share: f64, perP: f64, power: f64): void {
  useLayout(layout);
  const field = componentStep;
  for (let row = begin; row < end; row++) {
    for (let at = startOfRow(row), stop = at + innerCells * CELL; at < stop; at += VECTOR) {
      const before = exponential(splat(power) * logarithm(splat(perP) * read(state + at)));
      const ratio = exponential(splat(1 / power) * logarithm(splat(1) + (splat(share) * (read(exner + at) - splat(mean))) / before));
      for (let part = 0; part <= Part.V; part++) write(state + at + part * field, ratio * read(state + at + part * field));
    }
  }
}
