// The transposes of MPDATA's linear passes, a row at a time. They act on λ, a sensitivity to mass, so that a pass and
// its transpose leave Σ G λ ψ as it is. A face has the address of the cell above it.
import { negative, positive, withoutTail } from "../../arithmetic";
import { componentStep, middleStep, outerStep } from "../../grid/layout";
import { CELL, VECTOR, magnitude, ptr, read, settled, splat, vec, write } from "../../lanes";
import { facePair, tangentialSum } from "../../mpdata/antidiffusion";
import { axesOf, has } from "../../mpdata/variant";
import { Scheme } from "../../records";

/** @inline */
function divergence(scheme: i32, advector: ptr, component: i32, outer: i32, middle: i32): vec {
  let sum = read(advector + CELL) - read(advector);
  if (axesOf(scheme) > 1) sum = sum + (read(advector + component + outer) - read(advector + component));
  if (axesOf(scheme) > 2) sum = sum + (read(advector + 2 * component + middle) - read(advector + 2 * component));
  return sum;
}

/** What leaves a cell along one axis takes on the sensitivity of where it goes. @inline */
function downwindGain(centre: vec, lambda: ptr, u: ptr, along: i32): vec {
  return positive(read(u + along)) * (read(lambda + along) - centre) - negative(read(u)) * (read(lambda - along) - centre);
}

/**
 * The donor-cell pass. Ghosts beyond an inflow edge hold 0. `jacobian` is G after the forward pass.
 * @variants {1,1|Scheme.Jacobian|Scheme.Advective,2|Scheme.Jacobian,3|Scheme.Jacobian|Scheme.Advective}
 */
export function donorCellTransposed(scheme: i32, out: ptr, lambda: ptr, advector: ptr, jacobian: ptr, span: i32): void {
  const outer = outerStep;
  const middle = middleStep;
  const component = componentStep;
  for (let at = 0; at < span; at += VECTOR) {
    const centre = read(lambda + at);
    let gain = downwindGain(centre, lambda + at, advector + at, CELL);
    if (axesOf(scheme) > 1) gain = gain + downwindGain(centre, lambda + at, advector + component + at, outer);
    if (axesOf(scheme) > 2) gain = settled(out + at, gain) + downwindGain(centre, lambda + at, advector + 2 * component + at, middle);
    if (has(scheme, Scheme.Advective)) gain = gain / (read(jacobian + at) + divergence(scheme, advector + at, component, outer, middle));
    else if (has(scheme, Scheme.Jacobian)) gain = gain / read(jacobian + at);
    write(out + at, withoutTail(centre + gain));
  }
}

/** A face's Courant number times the step of λ across it, which all terms of its corrective flux but one have in common. @inline */
function carriedStep(scheme: i32, lambda: ptr, u: ptr, jacobian: ptr, along: i32): vec {
  const step = read(u) * (read(lambda) - read(lambda - along));
  return has(scheme, Scheme.Jacobian) ? (step + step) / facePair(jacobian, along) : step;
}

/** Twice what a cell gains through the terms (|U| - U C) ∂ψ of its two faces on one axis. @inline */
function normalGain(low: vec, high: vec, lambda: ptr, u: ptr, along: i32): vec {
  const centre = read(lambda);
  const ofLow = magnitude(read(u)) * (centre - read(lambda - along)) - read(u) * low;
  return ofLow - (magnitude(read(u + along)) * (read(lambda + along) - centre) - read(u + along) * high);
}

/** Eight times what it loses through their terms for divergent flow. @inline */
function spreadingLoss(scheme: i32, low: vec, high: vec, own: vec, advector: ptr, along: i32, component: i32, outer: i32, middle: i32): vec {
  const below = divergence(scheme, advector - along, component, outer, middle);
  return low * (below + own) + high * (own + divergence(scheme, advector + along, component, outer, middle));
}

/** The weight that their cross terms give to the slope of ψ along `across`. @inline */
function crossWeight(low: vec, high: vec, v: ptr, along: i32, across: i32): vec {
  return low * tangentialSum(v, along, across) + high * tangentialSum(v + along, along, across);
}

/**
 * The corrective pass of the infinite gauge without a limiter. The cross terms go to `weights`, a component for each axis,
 * for `crossTermsTransposed` to finish. Ghosts beyond an inflow edge repeat the edge cell, which closes that edge.
 * @variants {1|Scheme.Divergent,1|Scheme.Jacobian,2|Scheme.Jacobian|Scheme.Divergent,3|Scheme.Jacobian}
 */
export function correctionTransposed(scheme: i32, out: ptr, weights: ptr, lambda: ptr, advector: ptr, jacobian: ptr, span: i32): void {
  const outer = outerStep;
  const middle = middleStep;
  const component = componentStep;
  for (let at = 0; at < span; at += VECTOR) {
    const here = lambda + at;
    const g = jacobian + at;
    const uInner = advector + at;
    const uOuter = uInner + component;
    const uMiddle = uOuter + component;
    const forInner = weights + at;
    const forOuter = forInner + component;
    const forMiddle = forOuter + component;
    let spreading = splat(0);
    let loss = splat(0);
    if (has(scheme, Scheme.Divergent)) spreading = divergence(scheme, uInner, component, outer, middle);

    let low = carriedStep(scheme, here, uInner, g, CELL);
    let high = carriedStep(scheme, here + CELL, uInner + CELL, g + CELL, CELL);
    let gain = settled(out + at, normalGain(low, high, here, uInner, CELL));
    if (axesOf(scheme) > 1) write(forOuter, crossWeight(low, high, uOuter, CELL, outer));
    if (axesOf(scheme) > 2) write(forMiddle, crossWeight(low, high, uMiddle, CELL, middle));
    if (has(scheme, Scheme.Divergent)) loss = settled(out + at, spreadingLoss(scheme, low, high, spreading, uInner, CELL, component, outer, middle));

    if (axesOf(scheme) > 1) {
      low = carriedStep(scheme, here, uOuter, g, outer);
      high = carriedStep(scheme, here + outer, uOuter + outer, g + outer, outer);
      gain = settled(out + at, gain + normalGain(low, high, here, uOuter, outer));
      write(forInner, crossWeight(low, high, uInner, outer, CELL));
      if (axesOf(scheme) > 2) write(forMiddle, read(forMiddle) + crossWeight(low, high, uMiddle, outer, middle));
      if (has(scheme, Scheme.Divergent)) loss = loss + spreadingLoss(scheme, low, high, spreading, uInner, outer, component, outer, middle);
    }
    if (axesOf(scheme) > 2) {
      low = carriedStep(scheme, here, uMiddle, g, middle);
      high = carriedStep(scheme, here + middle, uMiddle + middle, g + middle, middle);
      gain = settled(out + at, gain + normalGain(low, high, here, uMiddle, middle));
      write(forInner, read(forInner) + crossWeight(low, high, uInner, middle, CELL));
      write(forOuter, read(forOuter) + crossWeight(low, high, uOuter, middle, outer));
    }

    gain = splat(0.5) * gain;
    if (has(scheme, Scheme.Divergent)) gain = gain - splat(0.125) * loss;
    write(out + at, read(here) + (has(scheme, Scheme.Jacobian) ? gain / read(g) : gain));
  }
}

/**
 * A cell's slope is a centred difference, so its weight goes to its two neighbours. Where the forward pass repeats or mirrors
 * a cell into a ghost, the ghost of `weights` holds minus that cell's.
 * @variants {2,3}
 */
export function crossTermsTransposed(axes: i32, lambda: ptr, weights: ptr, jacobian: ptr, span: i32): void {
  const outer = outerStep;
  const middle = middleStep;
  const forOuter = weights + componentStep;
  const forMiddle = forOuter + componentStep;
  for (let at = 0; at < span; at += VECTOR) {
    let gain = read(weights + at + CELL) - read(weights + at - CELL) + (read(forOuter + at + outer) - read(forOuter + at - outer));
    if (axes > 2) gain = gain + (read(forMiddle + at + middle) - read(forMiddle + at - middle));
    write(lambda + at, read(lambda + at) + (splat(1.0 / 32.0) * gain) / read(jacobian + at));
  }
}
