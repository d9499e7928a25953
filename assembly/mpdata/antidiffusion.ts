// The antidiffusive advector on the low face of the cell at `psi`. `along` is the step across that face; `v` and `w`
// are the advector's other components, and `acrossV` and `acrossW` the steps along their axes.
import { TINY } from "../arithmetic";
import { componentStep, middleStep, outerStep } from "../grid/layout";
import { CELL, VECTOR, magnitude, ptr, read, settled, splat, vec, write } from "../lanes";
import { Scheme } from "../records";
import { donorCellFlux } from "./donor-cell";
import { fluxComponent, keptComponent, keptFromFlux } from "./scratch";
import { axesOf, has } from "./variant";

/** @inline */
export function sample(scheme: i32, psi: ptr): vec {
  return has(scheme, Scheme.Absolute) ? magnitude(read(psi)) : read(psi);
}

/** The sum over the two cells that share a face. @inline */
export function samplePair(scheme: i32, psi: ptr, along: i32): vec {
  return sample(scheme, psi) + sample(scheme, psi - along);
}

/** @inline */
export function facePair(advector: ptr, along: i32): vec {
  return read(advector) + read(advector - along);
}

/** Four times the mean of a tangential component on the face. @inline */
export function tangentialSum(advector: ptr, along: i32, across: i32): vec {
  return facePair(advector, along) + facePair(advector + across, along);
}

/** A difference of ψ relative to ψ. In the infinite gauge `ratioScale` stands in for the denominator. @inline */
export function ratio(scheme: i32, plus: vec, minus: vec): vec {
  return has(scheme, Scheme.Gauge) ? plus - minus : (plus - minus) / (plus + minus + splat(TINY));
}

/** `factor`, divided in the infinite gauge by the number of values in the ratio (Smolarkiewicz 2006). @inline */
function ratioScale(scheme: i32, factor: f64, values: f64): vec {
  return splat(has(scheme, Scheme.Gauge) ? factor / values : factor);
}

/** @inline */
export function crossTerm(scheme: i32, psi: ptr, along: i32, v: ptr, across: i32): vec {
  const slope = ratio(scheme, samplePair(scheme, psi + across, along), samplePair(scheme, psi - across, along));
  return tangentialSum(v, along, across) * slope;
}

/** @inline */
function twistTerm(scheme: i32, psi: ptr, along: i32, v: ptr, across: i32): vec {
  const rising = sample(scheme, psi + across) + sample(scheme, psi - along - across);
  const falling = sample(scheme, psi - across) + sample(scheme, psi - along + across);
  return tangentialSum(v, along, across) * ratio(scheme, rising, falling);
}

/** Smolarkiewicz and Margolin 1998, eq. 36. @inline */
function thirdOrderTerms(
  scheme: i32, normal: vec, courant: vec, jacobianFace: vec,
  psi: ptr, along: i32, v: ptr, acrossV: i32, w: ptr, acrossW: i32,
): vec {
  const far = sample(scheme, psi + along) + sample(scheme, psi - along - along);
  const curvature = ratio(scheme, far, samplePair(scheme, psi, along)) * ratioScale(scheme, 1.0 / 3.0, 4);
  const twiceSquared = splat(2) * courant * courant;
  let terms = normal * (splat(3) * magnitude(courant) - twiceSquared - splat(1)) * curvature;
  if (axesOf(scheme) > 1) {
    let twist = twistTerm(scheme, psi, along, v, acrossV);
    if (axesOf(scheme) > 2) twist = twist + twistTerm(scheme, psi, along, w, acrossW);
    terms = terms + (magnitude(courant) - twiceSquared) * twist * ratioScale(scheme, 0.25, 4);
  }
  if (axesOf(scheme) > 2) {
    const rising = samplePair(scheme, psi + acrossV + acrossW, along) + samplePair(scheme, psi - acrossV - acrossW, along);
    const falling = samplePair(scheme, psi + acrossV - acrossW, along) + samplePair(scheme, psi - acrossV + acrossW, along);
    const tangentials = tangentialSum(v, along, acrossV) * tangentialSum(w, along, acrossW);
    terms = terms - (courant * tangentials * ratio(scheme, rising, falling) * ratioScale(scheme, 1.0 / 24.0, 8)) / jacobianFace;
  }
  return terms;
}

/** The advector's divergence, summed over the two cells that share the face. @inline */
function divergenceSum(scheme: i32, u: ptr, along: i32, v: ptr, acrossV: i32, w: ptr, acrossW: i32): vec {
  let sum = read(u + along) - read(u - along);
  if (axesOf(scheme) > 1) sum = sum + (facePair(v + acrossV, along) - facePair(v, along));
  if (axesOf(scheme) > 2) sum = sum + (facePair(w + acrossW, along) - facePair(w, along));
  return sum;
}

/** Jaruga et al. 2015, eq. 7, with the terms of Smolarkiewicz and Margolin 1998 for several axes and divergent flow. @inline */
export function antidiffusiveAdvector(
  scheme: i32, flux: ptr, psi: ptr, jacobian: ptr, u: ptr, along: i32, v: ptr, acrossV: i32, w: ptr, acrossW: i32,
): vec {
  let cross = splat(0);
  if (axesOf(scheme) > 1) cross = crossTerm(scheme, psi, along, v, acrossV);
  if (axesOf(scheme) > 2) cross = settled(flux, cross) + crossTerm(scheme, psi, along, w, acrossW);
  const normal = read(u);
  const jacobianFace = has(scheme, Scheme.Jacobian) ? splat(0.5) * facePair(jacobian, along) : splat(1);
  const courant = has(scheme, Scheme.Jacobian) ? normal / jacobianFace : normal;
  const left = sample(scheme, psi - along);
  const right = sample(scheme, psi);
  let result = (magnitude(normal) - normal * courant) * ratio(scheme, right, left);
  if (has(scheme, Scheme.Gauge)) result = result * splat(0.5);
  if (axesOf(scheme) > 1) result = result - courant * ratioScale(scheme, 0.125, 4) * cross;
  if (has(scheme, Scheme.ThirdOrder)) {
    result = result + thirdOrderTerms(scheme, normal, courant, jacobianFace, psi, along, v, acrossV, w, acrossW);
  }
  if (has(scheme, Scheme.Divergent)) {
    const spreading = courant * ratioScale(scheme, 0.25, 2) * divergenceSum(scheme, u, along, v, acrossV, w, acrossW);
    result = result - (has(scheme, Scheme.Gauge) ? spreading * (left + right) : spreading);
  }
  return result;
}

/** In the infinite gauge the antidiffusive advector is its own flux. @inline */
export function writeFlux(scheme: i32, flux: ptr, kept: ptr, psi: ptr, along: i32, advector: vec): void {
  if (has(scheme, Scheme.Keep)) write(kept, advector);
  write(flux, has(scheme, Scheme.Gauge) ? advector : donorCellFlux(read(psi - along), read(psi), advector));
}

/**
 * The unlimited fluxes of a corrective pass. Options that are not listed share one loop that tests them as it goes.
 * @variants {1,2,3} {0,Scheme.Jacobian} {0,Scheme.Gauge,Scheme.Gauge|Scheme.Divergent,Scheme.Absolute|Scheme.Divergent}
 */
export function antidiffusiveFluxes(
  scheme: i32, flux: ptr, psi: ptr, advector: ptr, jacobian: ptr, rows: i32, span: i32,
): void {
  const outer = outerStep;
  const middle = middleStep;
  const component = componentStep;
  const nextFlux = fluxComponent;
  const nextKept = keptComponent;
  const kept = flux + keptFromFlux;
  for (let row = 0; row < rows; row++) {
    for (let at = row * middle, end = at + span; at < end; at += VECTOR) {
      const here = psi + at;
      const g = jacobian + at;
      const uInner = advector + at;
      const uOuter = uInner + component;
      const uMiddle = uOuter + component;
      const inner = antidiffusiveAdvector(scheme, flux + at, here, g, uInner, CELL, uOuter, outer, uMiddle, middle);
      writeFlux(scheme, flux + at, kept + at, here, CELL, inner);
      if (axesOf(scheme) > 1) {
        const across = antidiffusiveAdvector(scheme, flux + at + nextFlux, here, g, uOuter, outer, uInner, CELL, uMiddle, middle);
        writeFlux(scheme, flux + at + nextFlux, kept + at + nextKept, here, outer, across);
      }
      if (axesOf(scheme) > 2) {
        const across = antidiffusiveAdvector(scheme, flux + at + 2 * nextFlux, here, g, uMiddle, middle, uInner, CELL, uOuter, outer);
        writeFlux(scheme, flux + at + 2 * nextFlux, kept + at + 2 * nextKept, here, middle, across);
      }
    }
  }
}
