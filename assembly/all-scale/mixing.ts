// Viscosity and diffusion along the coordinate surfaces.
import { positive } from "../arithmetic";
import { dimensions, middleStep, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, splat, squareRoot, vec, write } from "../lanes";
import { FlowNumber, FlowSlot } from "../records";
import { fieldAt, numberAt, valueAt } from "./table";

/** Twice the net flux into a cell along one axis, times Δ². @inline */
function exchange(psi: ptr, conductance: ptr, along: i32): vec {
  const own = read(conductance);
  return (own + read(conductance + along)) * (read(psi + along) - read(psi)) + (own + read(conductance - along)) * (read(psi - along) - read(psi));
}

/** Adds dt ∇·(ζ K ∇ψ) / ζ to `out`. `across` holds ζ K, and `upward` that over the square of ∂z/∂z̄. */
export function diffuse(begin: i32, end: i32, layout: ptr, out: ptr, psi: ptr, across: ptr, upward: ptr, zeta: ptr, numbers: ptr, dt: f64): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const axes = dimensions, outer = outerStep, middle = middleStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      let gained = perX * perX * exchange(psi + at, across + at, CELL) + perZ * perZ * exchange(psi + at, upward + at, outer);
      if (axes > 2) gained = gained + perY * perY * exchange(psi + at, across + at, middle);
      write(out + at, read(out + at) + (splat(2 * dt) * gained) / read(zeta + at));
    }
  }
}

/** The centred difference of a velocity component, or of θ′ for `slot` 3. @inline */
function difference(table: ptr, slot: i32, at: i32, along: i32): vec {
  const state = fieldAt(table, FlowSlot.State + slot, at);
  if (slot > 1) return read(state + along) - read(state - along);
  const ambient = fieldAt(table, FlowSlot.Ambient + slot, at);
  const offset = fieldAt(table, FlowSlot.Offset + slot, at);
  return read(state + along) - read(state - along) + (read(ambient + along) - read(offset + along) - (read(ambient - along) - read(offset - along)));
}

/** K = base + l² √max(0, |S|² - N² / Pr) (Smagorinsky 1963, Lilly 1962). The state comes with its halos filled. */
export function smagorinsky(begin: i32, end: i32, layout: ptr, out: ptr, table: ptr, numbers: ptr, lengthSquared: ptr, base: f64, prandtl: f64): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const outer = outerStep, middle = middleStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const up = perZ / valueAt(table, FlowSlot.Metric + 2, at);
      const slopeX = valueAt(table, FlowSlot.Metric, at), slopeY = valueAt(table, FlowSlot.Metric + 1, at);
      const uz = up * difference(table, 0, at, outer), vz = up * difference(table, 1, at, outer), wz = up * difference(table, 2, at, outer);
      const ux = perX * difference(table, 0, at, CELL) - slopeX * uz, uy = perY * difference(table, 0, at, middle) - slopeY * uz;
      const vx = perX * difference(table, 1, at, CELL) - slopeX * vz, vy = perY * difference(table, 1, at, middle) - slopeY * vz;
      const wx = perX * difference(table, 2, at, CELL) - slopeX * wz, wy = perY * difference(table, 2, at, middle) - slopeY * wz;
      const strain = splat(2) * (ux * ux + vy * vy + wz * wz) + (uy + vx) * (uy + vx) + (uz + wx) * (uz + wx) + (vz + wy) * (vz + wy);
      const stability = valueAt(table, FlowSlot.Buoyancy + 2, at) * (valueAt(table, FlowSlot.AmbientGradient + 2, at) + up * difference(table, 3, at, outer));
      write(out + at, splat(base) + read(lengthSquared + at) * squareRoot(positive(strain - stability * splat(1 / prandtl))));
    }
  }
}
