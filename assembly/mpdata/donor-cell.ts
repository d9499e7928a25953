// A face has the address of the cell above it. Each stage of a sweep covers `rows` rows of `span` in one plane.
import { componentStep, middleStep, outerStep } from "../grid/layout";
import { CELL, VECTOR, choose, isNegative, oneCellBack, ptr, read, vec, write } from "../lanes";
import { Scheme } from "../records";
import { afterOutflow, axesOf, has } from "./variant";

/** Donor-cell flux through a face (Jaruga et al. 2015, eq. 6). @inline */
export function donorCellFlux(left: vec, right: vec, advector: vec): vec {
  return advector * choose(isNegative(advector), right, left);
}

/** @inline */
function donorOutflow(centre: vec, psi: ptr, advector: ptr, along: i32): vec {
  const low = donorCellFlux(read(psi - along), centre, read(advector));
  return donorCellFlux(centre, read(psi + along), read(advector + along)) - low;
}

/** @variants {1,2,3} {0,Scheme.Jacobian,Scheme.Jacobian|Scheme.Advective} */
export function donorCellPass(scheme: i32, out: ptr, psi: ptr, advector: ptr, jacobian: ptr, rows: i32, span: i32): void {
  const outer = outerStep;
  const middle = middleStep;
  const advectorOuter = advector + componentStep;
  const advectorMiddle = advectorOuter + componentStep;
  for (let row = 0; row < rows; row++) {
    const start = row * middle;
    const before = start - VECTOR;
    let previous = donorCellFlux(read(psi + before), read(psi + before + CELL), read(advector + before + CELL));
    for (let at = start, end = start + span; at < end; at += VECTOR) {
      const centre = read(psi + at);
      const high = donorCellFlux(centre, read(psi + at + CELL), read(advector + at + CELL));
      let outflow = high - oneCellBack(previous, high);
      previous = high;
      if (axesOf(scheme) > 1) outflow = outflow + donorOutflow(centre, psi + at, advectorOuter + at, outer);
      if (axesOf(scheme) > 2) outflow = outflow + donorOutflow(centre, psi + at, advectorMiddle + at, middle);
      if (has(scheme, Scheme.Advective)) {
        let spreading = read(advector + at + CELL) - read(advector + at);
        if (axesOf(scheme) > 1) spreading = spreading + (read(advectorOuter + at + outer) - read(advectorOuter + at));
        if (axesOf(scheme) > 2) spreading = spreading + (read(advectorMiddle + at + middle) - read(advectorMiddle + at));
        outflow = outflow - centre * spreading;
      }
      write(out + at, afterOutflow(scheme, centre, outflow, jacobian + at));
    }
  }
}
