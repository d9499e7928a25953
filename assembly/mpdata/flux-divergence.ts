// Q = ∇·(Uψ)/G where the third-order terms want it: at cell centres, and on the edges where faces meet.
import { componentStep, dimensions, middleStep, outerStep, stepAlong } from "../grid/layout";
import { CELL, VECTOR, ptr, read, settled, splat, vec, write } from "../lanes";
import { Scheme } from "../records";
import { facePair, samplePair, tangentialSum } from "./antidiffusion";
import { endPlane, firstPlane, regionRows, regionSpan, regionStart, useRegion } from "./region";
import { axesOf, has } from "./variant";

/** @inline */
function meanValueOutflow(scheme: i32, psi: ptr, u: ptr, along: i32): vec {
  return read(u + along) * samplePair(scheme, psi + along, along) - read(u) * samplePair(scheme, psi, along);
}

/** @variants {Scheme.Absolute,Scheme.Gauge} */
function divergenceAtCentres(scheme: i32, q: ptr, psi: ptr, advector: ptr, jacobian: ptr, weighted: bool, span: i32): void {
  const axes = dimensions, outer = outerStep, middle = middleStep, component = componentStep;
  for (let at = 0; at < span; at += VECTOR) {
    let sum = meanValueOutflow(scheme, psi + at, advector + at, CELL);
    if (axes > 1) sum = sum + meanValueOutflow(scheme, psi + at, advector + at + component, outer);
    if (axes > 2) sum = sum + meanValueOutflow(scheme, psi + at, advector + at + 2 * component, middle);
    write(q + at, splat(0.5) * (weighted ? sum / read(jacobian + at) : sum));
  }
}

/** Eight times the part of one of the two axes that meet in the edge. @inline */
function outflowAtEdge(scheme: i32, psi: ptr, u: ptr, along: i32, across: i32): vec {
  return tangentialSum(u, across, along) * samplePair(scheme, psi, across) - tangentialSum(u - along, across, along) * samplePair(scheme, psi - along, across);
}

/** @inline */
function roundEdge(field: ptr, a: i32, b: i32): vec {
  return facePair(field, a) + facePair(field - b, a);
}

/** @inline */
function sampleRoundEdge(scheme: i32, psi: ptr, a: i32, b: i32): vec {
  return samplePair(scheme, psi, a) + samplePair(scheme, psi - b, a);
}

/**
 * On the edge at the low end of a cell along the axes `first` and `second`.
 * @variants {2,3} {Scheme.Absolute,Scheme.Gauge}
 */
function divergenceAtEdges(scheme: i32, q: ptr, psi: ptr, advector: ptr, jacobian: ptr, weighted: bool, first: i32, second: i32, span: i32): void {
  const third = 3 - first - second;
  const a = stepAlong(first), b = stepAlong(second), c = stepAlong(third);
  const u = advector + first * componentStep, v = advector + second * componentStep, w = advector + third * componentStep;
  for (let at = 0; at < span; at += VECTOR) {
    let sum = settled(q + at, outflowAtEdge(scheme, psi + at, u + at, a, b)) + outflowAtEdge(scheme, psi + at, v + at, b, a);
    if (axesOf(scheme) > 2) {
      const level = sampleRoundEdge(scheme, psi + at, a, b);
      sum = settled(q + at, sum);
      sum = settled(q + at, sum + splat(0.25) * roundEdge(w + at + c, a, b) * (level + sampleRoundEdge(scheme, psi + at + c, a, b)));
      sum = sum - splat(0.25) * roundEdge(w + at, a, b) * (level + sampleRoundEdge(scheme, psi + at - c, a, b));
    }
    write(q + at, weighted ? (splat(0.5) * sum) / roundEdge(jacobian + at, a, b) : splat(0.125) * sum);
  }
}

/** Fills the fields of `FormSlot.Divergences`, as far as the first ring of ghost cells. */
export function centredFluxDivergences(begin: i32, end: i32, sweep: ptr, scheme: i32, q: ptr, psi: ptr, advector: ptr, jacobian: ptr): void {
  const sign = has(scheme, Scheme.Gauge) ? Scheme.Gauge : Scheme.Absolute;
  const weighted = has(scheme, Scheme.Jacobian);
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 1, 1);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      for (let row = 0; row < regionRows; row++) {
        const at = regionStart(plane) + row * middleStep;
        divergenceAtCentres(sign, q + at, psi + at, advector + at, jacobian + at, weighted, regionSpan);
        for (let second = 1; second < dimensions; second++) {
          for (let first = 0; first < second; first++) {
            divergenceAtEdges(dimensions | sign, q + at + (first + second) * componentStep, psi + at, advector + at, jacobian + at, weighted, first, second, regionSpan);
          }
        }
      }
    }
  }
}
