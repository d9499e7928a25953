// The antidiffusive advector in terms of the flux divergence Q = ∇·(Uψ)/G, which holds the terms for several axes and
// for divergent flow at once, and its extension to third order in any flow (Waruszewski et al. 2018). Derivatives are
// in units of cells and steps. The names are those of antidiffusion.ts.
import { TINY } from "../arithmetic";
import { componentStep, dimensions, middleStep, stepAlong } from "../grid/layout";
import { VECTOR, greater, magnitude, ptr, read, readWord, settled, splat, vec, write } from "../lanes";
import { Scheme } from "../records";
import { facePair, ratio, sample, samplePair } from "./antidiffusion";
import { FormSlot, Term } from "./records";
import { endPlane, firstPlane, regionRows, regionSpan, regionStart, useRegion } from "./region";
import { axesOf, has } from "./variant";

/** The axis whose faces are being worked on, as steps to the neighbours and from its component of a vector to the others. */
let faceStep: i32 = 0;
let stepV: i32 = 0;
let stepW: i32 = 0;
let componentV: i32 = 0;
let componentW: i32 = 0;

/**
 * `value` over the mean of ψ, of which `sum` holds `count` values. In the infinite gauge that mean is 1. A value
 * may come from cells outside the sum, so the quotient is bounded. @inline
 */
function relativeTo(scheme: i32, value: vec, sum: vec, count: i32): vec {
  return has(scheme, Scheme.Gauge) ? value : (splat(count) * value) / (greater(sum, magnitude(value)) + splat(TINY));
}

/** The two cells of the face and their neighbours across: 2, 6 or 10 values. @inline */
function sumAroundFace(scheme: i32, psi: ptr, along: i32, acrossV: i32, acrossW: i32): vec {
  let sum = samplePair(scheme, psi, along);
  if (axesOf(scheme) > 1) sum = sum + (samplePair(scheme, psi + acrossV, along) + samplePair(scheme, psi - acrossV, along));
  if (axesOf(scheme) > 2) sum = sum + (samplePair(scheme, psi + acrossW, along) + samplePair(scheme, psi - acrossW, along));
  return sum;
}

/** @inline */
function outflowAlong(u: ptr, along: i32, left: vec, right: vec): vec {
  return splat(0.5) * (facePair(u + along, along) * right - facePair(u, along) * left);
}

/** @inline */
function outflowAcross(v: ptr, along: i32, across: i32, low: vec, high: vec): vec {
  return facePair(v + across, along) * high - facePair(v, along) * low;
}

/** @inline */
function carriedAcross(scheme: i32, psi: ptr, v: ptr, along: i32, across: i32): vec {
  const here = samplePair(scheme, psi, along);
  return splat(0.125) * outflowAcross(v, along, across, here + samplePair(scheme, psi - across, along), here + samplePair(scheme, psi + across, along));
}

/** ∇·(Uψ) on the face. @inline */
function divergenceOnFace(scheme: i32, psi: ptr, u: ptr, along: i32, toV: i32, acrossV: i32, toW: i32, acrossW: i32): vec {
  let sum = outflowAlong(u, along, sample(scheme, psi - along), sample(scheme, psi));
  if (axesOf(scheme) > 1) sum = sum + carriedAcross(scheme, psi, u + toV, along, acrossV);
  if (axesOf(scheme) > 2) sum = sum + carriedAcross(scheme, psi, u + toW, along, acrossW);
  return sum;
}

/** @inline */
function overJacobian(weighted: bool, value: vec, jacobian: ptr, along: i32): vec {
  return weighted ? (value + value) / facePair(jacobian, along) : value;
}

/** Half of ψx/ψ. @inline */
function halfSlope(scheme: i32, psi: ptr, along: i32): vec {
  const difference = ratio(scheme, sample(scheme, psi), sample(scheme, psi - along));
  return has(scheme, Scheme.Gauge) ? splat(0.5) * difference : difference;
}

/** In the infinite gauge a term without a derivative of ψ is multiplied by ψ, to be a flux. @inline */
function asFlux(scheme: i32, term: vec, psi: ptr, along: i32): vec {
  return has(scheme, Scheme.Gauge) ? splat(0.5) * term * samplePair(scheme, psi, along) : term;
}

/**
 * V = ½|U| ψx/ψ − ½U Q/ψ
 * @variants {1,2,3} {Scheme.Absolute,Scheme.Gauge}
 */
function secondOrderRow(scheme: i32, out: ptr, psi: ptr, u: ptr, jacobian: ptr, weighted: bool, span: i32): void {
  const along = faceStep, acrossV = stepV, acrossW = stepW, toV = componentV, toW = componentW;
  for (let at = 0; at < span; at += VECTOR) {
    const divergence = settled(out + at, divergenceOnFace(scheme, psi + at, u + at, along, toV, acrossV, toW, acrossW));
    const around = sumAroundFace(scheme, psi + at, along, acrossV, acrossW);
    const spreading = relativeTo(scheme, overJacobian(weighted, divergence, jacobian + at, along), around, 4 * axesOf(scheme) - 2);
    write(out + at, magnitude(read(u + at)) * halfSlope(scheme, psi + at, along) - splat(0.5) * read(u + at) * spreading);
  }
}

/**
 * V += ½|V| ψx/ψ − (4U ψxx/ψ + 2Ux ψx/ψ + α Uxx)/24. The first term undoes the diffusion of the corrective pass itself.
 * @variants {Scheme.Absolute,Scheme.Gauge}
 */
function spatialRow(scheme: i32, out: ptr, psi: ptr, u: ptr, alpha: i32, span: i32): void {
  const along = faceStep;
  for (let at = 0; at < span; at += VECTOR) {
    const slope = halfSlope(scheme, psi + at, along);
    const far = sample(scheme, psi + at + along) + sample(scheme, psi + at - along - along);
    const curvature = ratio(scheme, far, samplePair(scheme, psi + at, along)) * splat(has(scheme, Scheme.Gauge) ? 2 : 8);
    const normal = read(u + at), ahead = read(u + at + along), behind = read(u + at - along);
    const bend = asFlux(scheme, splat(alpha) * (ahead + behind - normal - normal), psi + at, along);
    const second = has(scheme, Scheme.Gauge) ? read(out + at) : read(out + at) + magnitude(read(out + at)) * slope;
    write(out + at, second - splat(1.0 / 24.0) * (normal * curvature + splat(2) * (ahead - behind) * slope + bend));
  }
}

/**
 * V += ½|U| Qx/ψ − U ∇·(UQ)/(3Gψ). `edgesV` and `edgesW` hold Q on the edges of the face.
 * @variants {1,2,3} {Scheme.Absolute,Scheme.Gauge}
 */
function carriedDivergenceRow(scheme: i32, out: ptr, psi: ptr, u: ptr, jacobian: ptr, weighted: bool, q: ptr, edgesV: ptr, edgesW: ptr, span: i32): void {
  const along = faceStep, acrossV = stepV, acrossW = stepW, v = u + componentV, w = u + componentW;
  for (let at = 0; at < span; at += VECTOR) {
    const sofar = read(out + at);
    let carried = outflowAlong(u + at, along, read(q + at - along), read(q + at));
    if (axesOf(scheme) > 1) carried = carried + splat(0.5) * outflowAcross(v + at, along, acrossV, read(edgesV + at), read(edgesV + at + acrossV));
    if (axesOf(scheme) > 2) carried = carried + splat(0.5) * outflowAcross(w + at, along, acrossW, read(edgesW + at), read(edgesW + at + acrossW));
    carried = settled(out + at, overJacobian(weighted, carried, jacobian + at, along));
    const around = sumAroundFace(scheme, psi + at, along, acrossV, acrossW) + (sample(scheme, psi + at + along) + sample(scheme, psi + at - along - along));
    const terms = splat(0.5) * magnitude(read(u + at)) * (read(q + at) - read(q + at - along)) - splat(1.0 / 3.0) * read(u + at) * carried;
    write(out + at, sofar + relativeTo(scheme, terms, around, 4 * axesOf(scheme)));
  }
}

/** The same terms, with the change of ψ since `start` for −Q. */
function differenceRow(scheme: i32, out: ptr, psi: ptr, start: ptr, u: ptr, jacobian: ptr, weighted: bool, span: i32): void {
  const along = faceStep, acrossV = stepV, acrossW = stepW, toV = componentV, toW = componentW;
  for (let at = 0; at < span; at += VECTOR) {
    const now = psi + at, then = start + at;
    const rise = sample(scheme, now) - sample(scheme, then) - (sample(scheme, now - along) - sample(scheme, then - along));
    const mixed = relativeTo(scheme, rise, samplePair(scheme, now, along) + samplePair(scheme, then, along), 4);
    const carried = divergenceOnFace(scheme, now, u + at, along, toV, acrossV, toW, acrossW) - divergenceOnFace(scheme, then, u + at, along, toV, acrossV, toW, acrossW);
    const around = sumAroundFace(scheme, now, along, acrossV, acrossW) + sumAroundFace(scheme, then, along, acrossV, acrossW);
    const temporal = relativeTo(scheme, overJacobian(weighted, carried, jacobian + at, along), around, 8 * axesOf(scheme) - 4);
    write(out + at, read(out + at) - splat(0.5) * magnitude(read(u + at)) * mixed + splat(1.0 / 3.0) * read(u + at) * temporal);
  }
}

/**
 * V += [γ Utt + 2U ∇·(Ut ψ)/(Gψ) − 2Ut Q/ψ]/24. Unless `start` is 0, the change of ψ since then stands for −Q.
 * @variants {1,2,3} {Scheme.Absolute,Scheme.Gauge}
 */
function unsteadyRow(scheme: i32, out: ptr, psi: ptr, start: ptr, u: ptr, jacobian: ptr, weighted: bool, rate: ptr, acceleration: ptr, span: i32): void {
  const along = faceStep, acrossV = stepV, acrossW = stepW, toV = componentV, toW = componentW;
  for (let at = 0; at < span; at += VECTOR) {
    let result = read(out + at) + splat(1.0 / 24.0) * asFlux(scheme, read(acceleration + at), psi + at, along);
    let carried = settled(out + at, read(u + at) * divergenceOnFace(scheme, psi + at, rate + at, along, toV, acrossV, toW, acrossW));
    if (start == 0) {
      carried = settled(out + at, carried - read(rate + at) * divergenceOnFace(scheme, psi + at, u + at, along, toV, acrossV, toW, acrossW));
    } else {
      const now = samplePair(scheme, psi + at, along), then = samplePair(scheme, start + at, along);
      result = result + splat(1.0 / 24.0) * read(rate + at) * relativeTo(scheme, now - then, now + then, 4);
    }
    const around = sumAroundFace(scheme, psi + at, along, acrossV, acrossW);
    write(out + at, result + splat(1.0 / 12.0) * relativeTo(scheme, overJacobian(weighted, carried, jacobian + at, along), around, 4 * axesOf(scheme) - 2));
  }
}

/** `psi` has had the donor-cell pass, and `start` has not. `form` is a record of `FormSlot`, which only the third order reads. */
export function divergenceFormAdvector(begin: i32, end: i32, sweep: ptr, scheme: i32, out: ptr, psi: ptr, start: ptr, advector: ptr, jacobian: ptr, form: ptr): void {
  // Magnitudes change no ratio in a field of one sign.
  const sign = has(scheme, Scheme.Gauge) ? Scheme.Gauge : Scheme.Absolute;
  const variant = axesOf(scheme) | sign;
  const weighted = has(scheme, Scheme.Jacobian), differences = has(scheme, Term.TimeDifferences);
  const q = readWord(form, FormSlot.Divergences), rate = readWord(form, FormSlot.Rate), acceleration = readWord(form, FormSlot.Acceleration);
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 0, 1);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      for (let axis = 0; axis < dimensions; axis++) {
        const axisV = (axis + 1) % dimensions, axisW = (axis + 2) % dimensions;
        faceStep = stepAlong(axis);
        stepV = stepAlong(axisV);
        stepW = stepAlong(axisW);
        componentV = (axisV - axis) * componentStep;
        componentW = (axisW - axis) * componentStep;
        for (let row = 0; row < regionRows; row++) {
          const at = regionStart(plane) + row * middleStep, face = at + axis * componentStep;
          const u = advector + face, g = jacobian + at;
          secondOrderRow(variant, out + face, psi + at, u, g, weighted, regionSpan);
          if (!has(scheme, Term.Third)) continue;
          spatialRow(sign, out + face, psi + at, u, readWord(form, FormSlot.Alpha), regionSpan);
          if (differences) differenceRow(variant, out + face, psi + at, start + at, u, g, weighted, regionSpan);
          else carriedDivergenceRow(variant, out + face, psi + at, u, g, weighted, q + at, q + face + axisV * componentStep, q + face + axisW * componentStep, regionSpan);
          if (has(scheme, Term.Unsteady)) unsteadyRow(variant, out + face, psi + at, differences ? start + at : 0, u, g, weighted, rate + face, acceleration + face, regionSpan);
        }
      }
    }
  }
}
