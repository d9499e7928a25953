// Viscosity and diffusion along the coordinate surfaces, and the drag of the ground.
import { positive } from "../arithmetic";
import { componentStep, dimensions, middleStep, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, splat, squareRoot, vec, write } from "../lanes";
import { FlowNumber, FlowSlot } from "./records";
import { fieldAt, numberAt, valueAt, windDifference } from "./table";

/** Twice the net flux into a cell along one axis, times Δ². @inline */
function exchange(psi: ptr, conductance: ptr, along: i32): vec {
  const own = read(conductance);
  return (own + read(conductance + along)) * (read(psi + along) - read(psi)) + (own + read(conductance - along)) * (read(psi - along) - read(psi));
}

/** ζ K over the square of each axis's scale, in the kernels' order of axes. `rates` gets the share of a cell that is exchanged in a second. */
export function conductances(begin: i32, end: i32, layout: ptr, out: ptr, rates: ptr, viscosity: ptr, zeta: ptr, table: ptr, numbers: ptr): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const axes = dimensions, field = componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const x = valueAt(table, FlowSlot.Scale, at), y = valueAt(table, FlowSlot.Scale + 1, at), z = valueAt(table, FlowSlot.Metric + 2, at);
      const alongX = read(viscosity + at) / (x * x), alongY = read(viscosity + at) / (y * y), alongZ = read(viscosity + at) / (z * z);
      write(out + at, read(zeta + at) * alongX);
      write(out + at + field, read(zeta + at) * alongZ);
      if (axes > 2) write(out + at + 2 * field, read(zeta + at) * alongY);
      write(rates + at, splat(8) * (perX * perX * alongX + perY * perY * alongY + perZ * perZ * alongZ));
    }
  }
}

/** Adds dt ∇·(ζ K ∇ψ) / ζ to `out`. `across` holds the conductances. */
export function diffuse(begin: i32, end: i32, layout: ptr, out: ptr, psi: ptr, across: ptr, zeta: ptr, numbers: ptr, dt: f64): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const axes = dimensions, outer = outerStep, middle = middleStep, upward = across + componentStep, northward = upward + componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      let gained = perX * perX * exchange(psi + at, across + at, CELL) + perZ * perZ * exchange(psi + at, upward + at, outer);
      if (axes > 2) gained = gained + perY * perY * exchange(psi + at, northward + at, middle);
      write(out + at, read(out + at) + (splat(2 * dt) * gained) / read(zeta + at));
    }
  }
}

/** The centred difference of a velocity component, or of θ′ for `slot` 3. @inline */
function difference(table: ptr, slot: i32, at: i32, along: i32): vec {
  const state = fieldAt(table, FlowSlot.State + slot, at);
  if (slot > 1) return read(state + along) - read(state - along);
  return windDifference(table, FlowSlot.State, slot, at, along);
}

/** K = base + l² √max(0, |S|² - N² / Pr) (Smagorinsky 1963, Lilly 1962). The state comes with its halos filled. */
export function smagorinsky(begin: i32, end: i32, layout: ptr, out: ptr, table: ptr, numbers: ptr, lengthSquared: ptr, base: f64, prandtl: f64): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const outer = outerStep, middle = middleStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const up = perZ / valueAt(table, FlowSlot.Metric + 2, at);
      const toX = splat(1) / valueAt(table, FlowSlot.Scale, at), toY = splat(1) / valueAt(table, FlowSlot.Scale + 1, at);
      const east = perX * toX, north = perY * toY, slopeX = toX * valueAt(table, FlowSlot.Metric, at), slopeY = toY * valueAt(table, FlowSlot.Metric + 1, at);
      const uz = up * difference(table, 0, at, outer), vz = up * difference(table, 1, at, outer), wz = up * difference(table, 2, at, outer);
      const ux = east * difference(table, 0, at, CELL) - slopeX * uz, uy = north * difference(table, 0, at, middle) - slopeY * uz;
      const vx = east * difference(table, 1, at, CELL) - slopeX * vz, vy = north * difference(table, 1, at, middle) - slopeY * vz;
      const wx = east * difference(table, 2, at, CELL) - slopeX * wz, wy = north * difference(table, 2, at, middle) - slopeY * wz;
      const strain = splat(2) * (ux * ux + vy * vy + wz * wz) + (uy + vx) * (uy + vx) + (uz + wx) * (uz + wx) + (vz + wy) * (vz + wy);
      const stability = valueAt(table, FlowSlot.Buoyancy + 2, at) * (valueAt(table, FlowSlot.AmbientGradient + 2, at) + up * difference(table, 3, at, outer));
      write(out + at, splat(base) + read(lengthSquared + at) * squareRoot(positive(strain - stability * splat(1 / prandtl))));
    }
  }
}

/** The stress C |v| v on the half cells of the ground, implicit in v. `reach` is 2 C δt / Δz̄, and `hasV` is 0 in a slice with no wind across it. */
export function dragGround(begin: i32, end: i32, layout: ptr, table: ptr, reach: f64, hasV: i32): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const u = valueAt(table, FlowSlot.State, at) - valueAt(table, FlowSlot.Offset, at) + valueAt(table, FlowSlot.Ambient, at);
      const v = valueAt(table, FlowSlot.State + 1, at) - valueAt(table, FlowSlot.Offset + 1, at) + valueAt(table, FlowSlot.Ambient + 1, at);
      const w = valueAt(table, FlowSlot.State + 2, at);
      const braking = splat(reach) * squareRoot(u * u + v * v + w * w);
      const lost = braking / (valueAt(table, FlowSlot.Metric + 2, at) + braking);
      write(fieldAt(table, FlowSlot.State, at), valueAt(table, FlowSlot.State, at) - lost * u);
      if (hasV != 0) write(fieldAt(table, FlowSlot.State + 1, at), valueAt(table, FlowSlot.State + 1, at) - lost * v);
      write(fieldAt(table, FlowSlot.State + 2, at), w - lost * w);
    }
  }
}
