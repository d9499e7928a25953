// Fickian diffusion as a flow down the gradient, −K ∇ψ/ψ, which joins the advector.
import { componentStep, dimensions, middleStep, stepAlong } from "../grid/layout";
import { VECTOR, ptr, read, splat, write } from "../lanes";
import { Scheme } from "../records";
import { facePair, ratio, sample } from "./antidiffusion";
import { endPlane, firstPlane, regionRows, regionSpan, regionStart, useRegion } from "./region";

function diffusiveRows(out: ptr, u: ptr, psi: ptr, rate: ptr, jacobian: ptr, weighted: bool, along: i32, dt: f64, rows: i32, span: i32): void {
  for (let row = 0; row < rows; row++) {
    for (let at = row * middleStep, end = at + span; at < end; at += VECTOR) {
      const slope = ratio(0, sample(Scheme.Absolute, psi + at), sample(Scheme.Absolute, psi + at - along));
      const twiceJacobian = weighted ? facePair(jacobian + at, along) : splat(2);
      write(out + at, read(u + at) - splat(dt) * read(rate + at) * twiceJacobian * slope);
    }
  }
}

/** `rates` holds K/Δx² on the faces. */
export function addDiffusiveFlow(begin: i32, end: i32, sweep: ptr, out: ptr, advector: ptr, psi: ptr, rates: ptr, jacobian: ptr, dt: f64): void {
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 0, 1);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      for (let axis = 0; axis < dimensions; axis++) {
        const at = regionStart(plane), face = at + axis * componentStep;
        diffusiveRows(out + face, advector + face, psi + at, rates + face, jacobian + at, jacobian != 0, stepAlong(axis), dt, regionRows, regionSpan);
      }
    }
  }
}
