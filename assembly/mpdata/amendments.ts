// Rare changes to an antidiffusive advector that is already stored. The names are those of antidiffusion.ts.
import { componentStep, dimensions, middleStep, stepAlong } from "../grid/layout";
import { VECTOR, greater, lesser, magnitude, ptr, read, splat, vec, write } from "../lanes";
import { Scheme } from "../records";
import { crossTerm, facePair, ratio, sample, tangentialSum } from "./antidiffusion";
import { Term } from "./records";
import { STEEPEST } from "./recursion";
import { endPlane, firstPlane, regionRows, regionSpan, regionStart, useRegion } from "./region";
import { has } from "./variant";

/**
 * What the Courant numbers of all later passes add to that of this one, to second order in it (Beason and Margolin
 * 1988). The series fails at steep slopes, so the sum stays between its first term and `most`. @inline
 */
function laterPasses(courant: vec, slope: vec, most: vec): vec {
  const one = splat(1);
  const strength = magnitude(courant) - courant * courant;
  const a = lesser(magnitude(slope), splat(STEEPEST));
  const sum = strength * slope * greater((one - (strength * a * a) / (one - a * a)) / (one - a), one);
  return greater(lesser(sum, most), splat(0) - most) - strength * slope;
}

/** @inline */
function curvatureAlong(psi: ptr, step: i32): vec {
  return read(psi + step) + read(psi - step) - (read(psi) + read(psi));
}

/** In the infinite gauge and uniform flow, over G: the term in ψxxx. @inline */
function fourthOrderAlong(courant: vec, psi: ptr, along: i32): vec {
  const strength = magnitude(courant) - courant * courant;
  return splat(-0.375) * strength * strength * (curvatureAlong(psi, along) - curvatureAlong(psi - along, along));
}

/** Those in ψxxy and ψxyy, with `other` the Courant number across. @inline */
function fourthOrderAcross(courant: vec, other: vec, psi: ptr, along: i32, across: i32): vec {
  const above = curvatureAlong(psi + across, along) + curvatureAlong(psi + across - along, along);
  const beneath = curvatureAlong(psi - across, along) + curvatureAlong(psi - across - along, along);
  const xyy = curvatureAlong(psi, across) - curvatureAlong(psi - along, across);
  const a = magnitude(courant), b = magnitude(other);
  const ofXxy = splat(0.375) * (a - a * a) * courant * other;
  return ofXxy * (above - beneath) + splat(0.125) * a * b * (splat(3) * (a + b) - splat(2) - splat(9) * a * b) * xyy;
}

function amendRow(scheme: i32, out: ptr, psi: ptr, advector: ptr, jacobian: ptr, axis: i32, span: i32): void {
  const axes = dimensions, axisV = (axis + 1) % axes, axisW = (axis + 2) % axes;
  const along = stepAlong(axis), acrossV = stepAlong(axisV), acrossW = stepAlong(axisW);
  const u = advector + axis * componentStep, v = advector + axisV * componentStep, w = advector + axisW * componentStep;
  const weighted = has(scheme, Scheme.Jacobian);
  for (let at = 0; at < span; at += VECTOR) {
    const jacobianFace = weighted ? splat(0.5) * facePair(jacobian + at, along) : splat(1);
    const courant = read(u + at) / jacobianFace;
    let change = splat(0);
    if (has(scheme, Term.WithoutCross)) {
      let cross = crossTerm(scheme, psi + at, along, v + at, acrossV);
      if (axes > 2) cross = cross + crossTerm(scheme, psi + at, along, w + at, acrossW);
      change = courant * splat(has(scheme, Scheme.Gauge) ? 0.03125 : 0.125) * cross;
    }
    if (has(scheme, Term.DoublePass)) {
      // As in the recursive form, no more than the flow's own, and too little to empty a cell.
      const smaller = weighted ? lesser(read(jacobian + at), read(jacobian + at - along)) / jacobianFace : splat(1);
      const slope = ratio(scheme, sample(scheme, psi + at), sample(scheme, psi + at - along));
      change = jacobianFace * laterPasses(courant, slope, lesser(magnitude(courant), splat(0.5) * smaller));
    }
    if (has(scheme, Term.Fourth)) {
      change = jacobianFace * fourthOrderAlong(courant, psi + at, along);
      if (axes > 1) change = change + jacobianFace * fourthOrderAcross(courant, (splat(0.25) * tangentialSum(v + at, along, acrossV)) / jacobianFace, psi + at, along, acrossV);
    }
    write(out + at, read(out + at) + change);
  }
}

/** `scheme` holds one of `Term.WithoutCross`, `Term.DoublePass` and `Term.Fourth`. */
export function amendCorrectiveAdvector(begin: i32, end: i32, sweep: ptr, scheme: i32, out: ptr, psi: ptr, advector: ptr, jacobian: ptr): void {
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 0, 1);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      for (let row = 0; row < regionRows; row++) {
        const at = regionStart(plane) + row * middleStep;
        for (let axis = 0; axis < dimensions; axis++) amendRow(scheme, out + at + axis * componentStep, psi + at, advector + at, jacobian + at, axis, regionSpan);
      }
    }
  }
}
