// The recursive pseudo-velocity (Margolin and Smolarkiewicz 1989): one corrective pass takes the sum of the Courant
// numbers of all later ones, with the slopes of ψ held as they are. The names are those of antidiffusion.ts.
import { componentStep, middleStep, outerStep } from "../grid/layout";
import { CELL, VECTOR, greater, lesser, magnitude, ptr, read, splat, vec } from "../lanes";
import { Scheme } from "../records";
import { antidiffusiveAdvector, facePair, ratio, sample, samplePair, tangentialSum, writeFlux } from "./antidiffusion";
import { fluxComponent } from "./scratch";
import { axesOf, has } from "./variant";

/** Corrective passes in the sum where it has no closed form. */
const TERMS: i32 = 8;
/** The sum has a pole at a slope of 1, which is what the rim of a blob has. */
export const STEEPEST: f64 = 0.999;

/** The next Courant number along one axis. `others` is the sum of Courant number times slope along the rest. @inline */
function nextCourant(courant: vec, slope: vec, others: vec): vec {
  return (magnitude(courant) - courant * courant) * slope - courant * others;
}

/** In one dimension: the sum of all terms after `first`, to third order in the second. @inline */
function closedTail(first: vec, slope: vec): vec {
  const one = splat(1);
  const second = nextCourant(first, slope, splat(0));
  const a = lesser(magnitude(slope), splat(STEEPEST));
  const cube = a * a * a;
  const share = magnitude(second) / (one - a * a);
  return (second / (one - a)) * (one - a * share + (splat(2) * cube * share * magnitude(second)) / (one - cube));
}

/** In more dimensions: the tangential Courant numbers on the face recur beside the normal one. */
function summedTail(first: vec, normal: vec, slope: vec, v: vec, slopeV: vec, w: vec, slopeW: vec): vec {
  let alongU = first;
  let alongV = nextCourant(v, slopeV, normal * slope + w * slopeW);
  let alongW = nextCourant(w, slopeW, normal * slope + v * slopeV);
  let sum = splat(0);
  for (let term = 1; term < TERMS; term++) {
    const ofU = alongU * slope;
    const ofV = alongV * slopeV;
    const ofW = alongW * slopeW;
    alongU = nextCourant(alongU, slope, ofV + ofW);
    alongV = nextCourant(alongV, slopeV, ofU + ofW);
    alongW = nextCourant(alongW, slopeW, ofU + ofV);
    sum = sum + alongU;
  }
  return sum;
}

/** @inline */
function slopeAcross(scheme: i32, psi: ptr, along: i32, across: i32): vec {
  return splat(0.5) * ratio(scheme, samplePair(scheme, psi + across, along), samplePair(scheme, psi - across, along));
}

/** @variants {1,2,3} */
function recursiveFlux(axes: i32, options: i32, flux: ptr, psi: ptr, jacobian: ptr, u: ptr, along: i32, v: ptr, acrossV: i32, w: ptr, acrossW: i32): void {
  const scheme = axes | options;
  const weighted = has(scheme, Scheme.Jacobian);
  const jacobianFace = weighted ? splat(0.5) * facePair(jacobian, along) : splat(1);
  const perJacobian = splat(1) / jacobianFace;
  const first = antidiffusiveAdvector(scheme, flux, psi, jacobian, u, along, v, acrossV, w, acrossW) * perJacobian;
  const slope = ratio(scheme, sample(scheme, psi), sample(scheme, psi - along));
  let tail: vec;
  if (axes == 1) {
    tail = closedTail(first, slope);
  } else {
    const quarter = splat(0.25) * perJacobian;
    const courantW = axes > 2 ? quarter * tangentialSum(w, along, acrossW) : splat(0);
    const slopeW = axes > 2 ? slopeAcross(scheme, psi, along, acrossW) : splat(0);
    tail = summedTail(first, read(u) * perJacobian, slope, quarter * tangentialSum(v, along, acrossV), slopeAcross(scheme, psi, along, acrossV), courantW, slopeW);
  }
  // No more than the flow's own, and so little that all faces together cannot empty a cell.
  const smaller = weighted ? lesser(read(jacobian), read(jacobian - along)) : splat(1);
  const most = lesser(magnitude(read(u)), smaller / splat(2 * axes));
  writeFlux(axes, flux, 0, psi, along, greater(lesser((first + tail) * jacobianFace, most), splat(0) - most));
}

/** Stands in for `antidiffusiveFluxes`. */
export function recursiveFluxes(scheme: i32, flux: ptr, psi: ptr, advector: ptr, jacobian: ptr, rows: i32, span: i32): void {
  const axes = axesOf(scheme);
  const options = scheme - axes;
  for (let row = 0; row < rows; row++) {
    for (let at = row * middleStep, end = at + span; at < end; at += VECTOR) {
      const uInner = advector + at;
      const uOuter = uInner + componentStep;
      const uMiddle = uOuter + componentStep;
      recursiveFlux(axes, options, flux + at, psi + at, jacobian + at, uInner, CELL, uOuter, outerStep, uMiddle, middleStep);
      if (axes > 1) recursiveFlux(axes, options, flux + at + fluxComponent, psi + at, jacobian + at, uOuter, outerStep, uInner, CELL, uMiddle, middleStep);
      if (axes > 2) recursiveFlux(axes, options, flux + at + 2 * fluxComponent, psi + at, jacobian + at, uMiddle, middleStep, uInner, CELL, uOuter, outerStep);
    }
  }
}
