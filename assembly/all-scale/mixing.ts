// Viscosity and diffusion, and the drag of the ground. The flux that a difference drives along its own axis is taken
// compactly, between neighbours. The rest of the full stress is found at the nodes.
import { positive } from "../arithmetic";
import { componentStep, dimensions, middleStep, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, splat, squareRoot, vec, write } from "../lanes";
import { FlowNumber, FlowSlot } from "./records";
import { areaAt, evenPart, fieldAt, numberAt, trueSlope, valueAt, windDifference } from "./table";

/** Twice the net flux into a cell along one axis, times Δ². @inline */
function exchange(psi: ptr, conductance: ptr, along: i32): vec {
  const own = read(conductance);
  return (own + read(conductance + along)) * (read(psi + along) - read(psi)) + (own + read(conductance - along)) * (read(psi - along) - read(psi));
}

/** The square of the true length of a metre along the other even axis than `k`. @inline */
function crossSquare(table: ptr, at: i32, k: i32): vec {
  return valueAt(table, FlowSlot.Scale + 1 - k, at) * valueAt(table, FlowSlot.Scale + 1 - k, at) + valueAt(table, FlowSlot.Skew + k, at) * valueAt(table, FlowSlot.Skew + k, at);
}

/** ζ K over the square of each axis's scale, in the kernels' order of axes. `rates` gets the share of a cell that is exchanged in a second. */
export function conductances(begin: i32, end: i32, layout: ptr, out: ptr, rates: ptr, viscosity: ptr, zeta: ptr, table: ptr, numbers: ptr, full: i32): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const axes = dimensions, field = componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const area = areaAt(table, at), z = valueAt(table, FlowSlot.Metric + 2, at), perSquare = read(viscosity + at) / (area * area);
      const alongX = perSquare * crossSquare(table, at, 0), alongY = perSquare * crossSquare(table, at, 1), alongZ = read(viscosity + at) / (z * z);
      const slopeX = valueAt(table, FlowSlot.Metric, at), slopeY = valueAt(table, FlowSlot.Metric + 1, at);
      // Centred differences are a quarter as stiff as compact ones, and the stress has two.
      const tilted = (splat(full == 0 ? 0 : 0.5) * (slopeX * slopeX * alongX + slopeY * slopeY * alongY)) / (z * z);
      write(out + at, read(zeta + at) * alongX);
      write(out + at + field, read(zeta + at) * alongZ);
      if (axes > 2) write(out + at + 2 * field, read(zeta + at) * alongY);
      write(rates + at, splat(8) * (perX * perX * alongX + perY * perY * alongY + perZ * perZ * (alongZ + tilted)));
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

/** The true gradient of ψ along x, z and y, which is the kernels' order, into three fields of a block. */
export function trueGradient(begin: i32, end: i32, layout: ptr, out: ptr, psi: ptr, table: ptr, numbers: ptr): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const outer = outerStep, middle = middleStep, field = componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const up = (perZ * (read(psi + at + outer) - read(psi + at - outer))) / valueAt(table, FlowSlot.Metric + 2, at), perArea = splat(1) / areaAt(table, at);
      const x = perX * (read(psi + at + CELL) - read(psi + at - CELL)) - up * valueAt(table, FlowSlot.Metric, at);
      const y = perY * (read(psi + at + middle) - read(psi + at - middle)) - up * valueAt(table, FlowSlot.Metric + 1, at);
      write(out + at, perArea * trueSlope(table, at, 0, x, y));
      write(out + at + field, up);
      write(out + at + 2 * field, perArea * trueSlope(table, at, 1, y, x));
    }
  }
}

/**
 * The contravariant flux ζ K (∇ψ + t), less what `diffuse` takes. `gradient` is that of ψ. For a component of the wind t
 * is the same derivative of all three, whose gradients follow each other from `transposed` on; otherwise that is 0.
 * `fields` has the addresses of ζ, K and the conductances.
 */
export function crossFluxes(begin: i32, end: i32, layout: ptr, out: ptr, gradient: ptr, transposed: ptr, fields: ptr, table: ptr): void {
  useLayout(layout);
  const axes = dimensions, field = componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const x = read(gradient + at), z = read(gradient + at + field), y = read(gradient + at + 2 * field);
      const weight = valueAt(fields, 0, at) * valueAt(fields, 1, at), across = fieldAt(fields, 2, at), perArea = weight / areaAt(table, at);
      const east = transposed == 0 ? x : x + read(transposed + at), north = transposed == 0 ? y : y + read(transposed + at + 3 * field), up = transposed == 0 ? z : z + read(transposed + at + 6 * field);
      const evenX = perArea * evenPart(table, at, 0, east, north), evenY = perArea * evenPart(table, at, 1, north, east);
      const slopeX = valueAt(table, FlowSlot.Metric, at), slopeY = valueAt(table, FlowSlot.Metric + 1, at), thickness = valueAt(table, FlowSlot.Metric + 2, at);
      write(out + at, evenX - read(across) * (x * valueAt(table, FlowSlot.Scale, at) + y * valueAt(table, FlowSlot.Skew + 1, at) + z * slopeX));
      write(out + at + field, (weight * up - slopeX * evenX - slopeY * evenY) / thickness - read(across + field) * z * thickness);
      if (axes > 2) write(out + at + 2 * field, evenY - read(across + 2 * field) * (x * valueAt(table, FlowSlot.Skew, at) + y * valueAt(table, FlowSlot.Scale + 1, at) + z * slopeY));
    }
  }
}

/** Adds dt ∇·F / ζ to `out`, by centred differences. */
export function addDivergence(begin: i32, end: i32, layout: ptr, out: ptr, flux: ptr, zeta: ptr, numbers: ptr, dt: f64): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const axes = dimensions, outer = outerStep, middle = middleStep, upward = flux + componentStep, northward = upward + componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      let gained = perX * (read(flux + at + CELL) - read(flux + at - CELL)) + perZ * (read(upward + at + outer) - read(upward + at - outer));
      if (axes > 2) gained = gained + perY * (read(northward + at + middle) - read(northward + at - middle));
      write(out + at, read(out + at) + (splat(dt) * gained) / read(zeta + at));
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
      const perArea = splat(1) / areaAt(table, at), slopeX = valueAt(table, FlowSlot.Metric, at), slopeY = valueAt(table, FlowSlot.Metric + 1, at);
      const uz = up * difference(table, 0, at, outer), vz = up * difference(table, 1, at, outer), wz = up * difference(table, 2, at, outer);
      const uAlong = perX * difference(table, 0, at, CELL) - slopeX * uz, uAcross = perY * difference(table, 0, at, middle) - slopeY * uz;
      const vAlong = perX * difference(table, 1, at, CELL) - slopeX * vz, vAcross = perY * difference(table, 1, at, middle) - slopeY * vz;
      const wAlong = perX * difference(table, 2, at, CELL) - slopeX * wz, wAcross = perY * difference(table, 2, at, middle) - slopeY * wz;
      const ux = perArea * trueSlope(table, at, 0, uAlong, uAcross), uy = perArea * trueSlope(table, at, 1, uAcross, uAlong);
      const vx = perArea * trueSlope(table, at, 0, vAlong, vAcross), vy = perArea * trueSlope(table, at, 1, vAcross, vAlong);
      const wx = perArea * trueSlope(table, at, 0, wAlong, wAcross), wy = perArea * trueSlope(table, at, 1, wAcross, wAlong);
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
