// The pointwise implicit part of the step, before and after the pressure solve (Smolarkiewicz et al. 2019, eqs. 16 to 23).
// The velocity and the matrix are stored in the kernels' order of axes: x, z, y.
import { componentStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { VECTOR, ptr, read, splat, vec, write } from "../lanes";
import { has } from "../mpdata/variant";
import { FlowForm, FlowNumber, FlowSlot } from "./records";
import { areaAt, fieldAt, numberAt, valueAt } from "./table";

/** Entry (i, j) of L, the matrix of the implicit terms with θ′ eliminated. @inline */
function implicitEntry(table: ptr, at: i32, i: i32, j: i32, tau: vec, thetaTau: vec): vec {
  const restoring = thetaTau * valueAt(table, FlowSlot.Buoyancy + i, at) * valueAt(table, FlowSlot.AmbientGradient + j, at);
  return splat(i == j ? 1 : 0) + tau * (valueAt(table, FlowSlot.Coupling + 3 * i + j, at) + restoring);
}

/** L times the perturbation of component i, but for the pressure gradient. `theta` is what relaxation leaves of θ′. @inline */
function rightSide(table: ptr, at: i32, i: i32, kept: vec, tau: vec, theta: vec): vec {
  const perturbation = valueAt(table, FlowSlot.State + i, at) - valueAt(table, FlowSlot.Offset + i, at);
  const excess = valueAt(table, FlowSlot.Excess, at);
  const lagged = valueAt(table, FlowSlot.LaggedBuoyancy + i, at) * (valueAt(table, FlowSlot.Lagged + 3, at) + excess) + valueAt(table, FlowSlot.Force + i, at);
  return kept * perturbation + tau * (valueAt(table, FlowSlot.Buoyancy + i, at) * (theta + excess) + lagged);
}

/** Stores the contravariant components of the vector (x, y, z), which are `apart` apart. @inline */
function writeContravariant(form: i32, out: ptr, apart: i32, x: vec, y: vec, z: vec, slopeX: vec, slopeY: vec, perHeight: vec): void {
  write(out, x);
  write(out + apart, (z - slopeX * x - slopeY * y) * perHeight);
  if (has(form, FlowForm.HasY)) write(out + 2 * apart, y);
}

/** @variants {0,FlowForm.HasY} {0,FlowForm.Sloping,FlowForm.Coupled,FlowForm.Sloping|FlowForm.Coupled,FlowForm.Sloping|FlowForm.Mapped,FlowForm.Sloping|FlowForm.Mapped|FlowForm.Coupled} */
function assembleSegment(form: i32, table: ptr, numbers: ptr, velocity: ptr, matrix: ptr, start: i32, span: i32): void {
  const field = componentStep;
  const row = (has(form, FlowForm.HasY) ? 3 : 2) * field;
  const half = numberAt(numbers, FlowNumber.Half), pressureTime = numberAt(numbers, FlowNumber.PressureTime), perKelvin = numberAt(numbers, FlowNumber.PerKelvin);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const zero = splat(0), one = splat(1);
  for (let at = start, stop = start + span; at < stop; at += VECTOR) {
    const kept = one / (one + half * valueAt(table, FlowSlot.Absorber, at));
    const tau = half * kept, thetaKept = splat(1) / (splat(1) + half * valueAt(table, FlowSlot.Cooling, at));
    const thetaTau = half * thetaKept, cooled = thetaKept * valueAt(table, FlowSlot.State + 3, at);
    const gain = pressureTime * kept * (valueAt(table, FlowSlot.AmbientFactor, at) + perKelvin * (valueAt(table, FlowSlot.Lagged + 3, at) + valueAt(table, FlowSlot.Excess, at)));
    const perHeight = one / valueAt(table, FlowSlot.Metric + 2, at);
    const slopeX = has(form, FlowForm.Sloping) ? valueAt(table, FlowSlot.Metric, at) : zero;
    const slopeY = has(form, FlowForm.Sloping) ? valueAt(table, FlowSlot.Metric + 1, at) : zero;
    // The inverse of L, by rows, and the perturbation that it gives without pressure.
    let xx = one, xy = zero, xz = zero, yx = zero, yy = one, yz = zero, zx = zero, zy = zero, zz: vec;
    let u: vec, v = zero, w: vec;
    if (has(form, FlowForm.Coupled)) {
      const a = implicitEntry(table, at, 0, 0, tau, thetaTau), b = implicitEntry(table, at, 0, 1, tau, thetaTau), c = implicitEntry(table, at, 0, 2, tau, thetaTau);
      const d = implicitEntry(table, at, 1, 0, tau, thetaTau), e = implicitEntry(table, at, 1, 1, tau, thetaTau), f = implicitEntry(table, at, 1, 2, tau, thetaTau);
      const g = implicitEntry(table, at, 2, 0, tau, thetaTau), h = implicitEntry(table, at, 2, 1, tau, thetaTau), i = implicitEntry(table, at, 2, 2, tau, thetaTau);
      const inverse = one / (a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g));
      xx = (e * i - f * h) * inverse;
      xy = (c * h - b * i) * inverse;
      xz = (b * f - c * e) * inverse;
      yx = (f * g - d * i) * inverse;
      yy = (a * i - c * g) * inverse;
      yz = (c * d - a * f) * inverse;
      zx = (d * h - e * g) * inverse;
      zy = (b * g - a * h) * inverse;
      zz = (a * e - b * d) * inverse;
      const x = rightSide(table, at, 0, kept, tau, cooled), y = rightSide(table, at, 1, kept, tau, cooled), z = rightSide(table, at, 2, kept, tau, cooled);
      u = xx * x + xy * y + xz * z;
      v = yx * x + yy * y + yz * z;
      w = zx * x + zy * y + zz * z;
    } else {
      const buoyancy = tau * valueAt(table, FlowSlot.Buoyancy + 2, at);
      zz = one / (one + thetaTau * buoyancy * valueAt(table, FlowSlot.AmbientGradient + 2, at));
      u = kept * (valueAt(table, FlowSlot.State, at) - valueAt(table, FlowSlot.Offset, at));
      if (has(form, FlowForm.HasY)) v = kept * (valueAt(table, FlowSlot.State + 1, at) - valueAt(table, FlowSlot.Offset + 1, at));
      w = zz * (kept * valueAt(table, FlowSlot.State + 2, at) + buoyancy * (cooled + valueAt(table, FlowSlot.Excess, at)));
    }
    u = u + valueAt(table, FlowSlot.Ambient, at);
    v = v + valueAt(table, FlowSlot.Ambient + 1, at);
    if (has(form, FlowForm.Mapped)) {
      // From here on the velocity is relative to the nodes, and it and the gradient count metres of x̄ and ȳ.
      u = u - valueAt(table, FlowSlot.Drift, at);
      v = v - valueAt(table, FlowSlot.Drift + 1, at);
      w = w - valueAt(table, FlowSlot.Drift + 2, at);
      if (has(form, FlowForm.HasY) && has(form, FlowForm.Coupled) && has(form, FlowForm.Skewed)) {
        // The inverse of the map's Jacobian is [[p, q], [r, s]].
        const perArea = one / areaAt(table, at);
        const p = perArea * valueAt(table, FlowSlot.Scale + 1, at), s = perArea * valueAt(table, FlowSlot.Scale, at);
        const q = zero - perArea * valueAt(table, FlowSlot.Skew, at), r = zero - perArea * valueAt(table, FlowSlot.Skew + 1, at);
        const first = p * xx + q * yx, second = p * xy + q * yy, third = r * xx + s * yx, fourth = r * xy + s * yy, eastward = u, upX = xz, upY = zx;
        u = p * eastward + q * v;
        v = r * eastward + s * v;
        xx = first * p + second * q;
        xy = first * r + second * s;
        yx = third * p + fourth * q;
        yy = third * r + fourth * s;
        xz = p * upX + q * yz;
        yz = r * upX + s * yz;
        zx = p * upY + q * zy;
        zy = r * upY + s * zy;
      } else {
        const toX = one / valueAt(table, FlowSlot.Scale, at), toY = one / valueAt(table, FlowSlot.Scale + 1, at);
        u = u * toX;
        v = v * toY;
        xx = xx * toX * toX;
        yy = yy * toY * toY;
        if (has(form, FlowForm.Coupled)) {
          xy = xy * toX * toY;
          yx = yx * toX * toY;
          xz = xz * toX;
          zx = zx * toX;
          yz = yz * toY;
          zy = zy * toY;
        }
      }
    }
    writeContravariant(form, velocity + at, field, u, v, w, slopeX, slopeY, perHeight);

    // Column j is the velocity that a difference of φ along axis j drives.
    const alongX = gain * perX, alongY = gain * perY, alongZ = gain * perZ * perHeight;
    if (!has(form, FlowForm.Sloping | FlowForm.Coupled)) {
      write(matrix + at, alongX);
      write(matrix + at + row + field, alongZ * zz * perHeight);
      if (has(form, FlowForm.HasY)) write(matrix + at + 2 * row + 2 * field, alongY);
    } else {
      writeContravariant(form, matrix + at, row, alongX * xx, alongX * yx, alongX * zx, slopeX, slopeY, perHeight);
      const x = xz - slopeX * xx - slopeY * xy, y = yz - slopeX * yx - slopeY * yy, z = zz - slopeX * zx - slopeY * zy;
      writeContravariant(form, matrix + at + field, row, alongZ * x, alongZ * y, alongZ * z, slopeX, slopeY, perHeight);
      if (has(form, FlowForm.HasY)) writeContravariant(form, matrix + at + 2 * field, row, alongY * xy, alongY * yy, alongY * zy, slopeX, slopeY, perHeight);
    }
  }
}

/** The contravariant velocity that the step would give without pressure, and the matrix C that corrects it by -C ∇φ. */
export function assembleFlow(begin: i32, end: i32, layout: ptr, form: i32, table: ptr, numbers: ptr, velocity: ptr, matrix: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) assembleSegment(form, table, numbers, velocity, matrix, segmentStart(segment), segmentSpan(segment));
}

/** The forcing is what the implicit part has done, so that the next step's explicit half repeats it. @inline */
function commit(table: ptr, at: i32, slot: i32, value: vec, perHalf: vec): void {
  write(fieldAt(table, FlowSlot.Forcing + slot, at), (value - valueAt(table, FlowSlot.State + slot, at)) * perHalf);
  write(fieldAt(table, FlowSlot.State + slot, at), value);
}

/** @variants {0,FlowForm.HasY} {0,FlowForm.Sloping,FlowForm.Coupled,FlowForm.Sloping|FlowForm.Coupled,FlowForm.Sloping|FlowForm.Mapped,FlowForm.Sloping|FlowForm.Mapped|FlowForm.Coupled} {FlowForm.Final} */
function recoverSegment(form: i32, table: ptr, numbers: ptr, velocity: ptr, correction: ptr, start: i32, span: i32): void {
  const field = componentStep;
  const half = numberAt(numbers, FlowNumber.Half), perHalf = numberAt(numbers, FlowNumber.PerHalf);
  for (let at = start, stop = start + span; at < stop; at += VECTOR) {
    const x = read(velocity + at) - read(correction + at);
    const y = has(form, FlowForm.HasY) ? read(velocity + at + 2 * field) - read(correction + at + 2 * field) : splat(0);
    const z = read(velocity + at + field) - read(correction + at + field);
    if (has(form, FlowForm.Final)) {
      const weight = valueAt(table, FlowSlot.Weight, at);
      write(fieldAt(table, FlowSlot.MassFlux, at), weight * x);
      if (has(form, FlowForm.HasY)) write(fieldAt(table, FlowSlot.MassFlux + 1, at), weight * y);
      write(fieldAt(table, FlowSlot.MassFlux + 2, at), weight * z);
    }
    const kept = splat(1) / (splat(1) + half * valueAt(table, FlowSlot.Absorber, at));
    const tau = half * kept, thetaKept = splat(1) / (splat(1) + half * valueAt(table, FlowSlot.Cooling, at));
    const thetaTau = half * thetaKept, cooled = thetaKept * valueAt(table, FlowSlot.State + 3, at);
    let u = (has(form, FlowForm.Mapped) ? x * valueAt(table, FlowSlot.Scale, at) + valueAt(table, FlowSlot.Drift, at) : x) - valueAt(table, FlowSlot.Ambient, at);
    let v = (has(form, FlowForm.Mapped) ? y * valueAt(table, FlowSlot.Scale + 1, at) + valueAt(table, FlowSlot.Drift + 1, at) : y) - valueAt(table, FlowSlot.Ambient + 1, at);
    if (has(form, FlowForm.HasY) && has(form, FlowForm.Mapped) && has(form, FlowForm.Coupled) && has(form, FlowForm.Skewed)) {
      u = u + y * valueAt(table, FlowSlot.Skew, at);
      v = v + x * valueAt(table, FlowSlot.Skew + 1, at);
    }
    let w = z * valueAt(table, FlowSlot.Metric + 2, at);
    if (has(form, FlowForm.Sloping)) w = w + x * valueAt(table, FlowSlot.Metric, at) + y * valueAt(table, FlowSlot.Metric + 1, at);
    if (has(form, FlowForm.Mapped)) w = w + valueAt(table, FlowSlot.Drift + 2, at);
    if (has(form, FlowForm.Coupled) && !has(form, FlowForm.HasY)) {
      // No pressure acts across a slice, so v follows from its own row of L.
      v = (rightSide(table, at, 1, kept, tau, cooled) - implicitEntry(table, at, 1, 0, tau, thetaTau) * u - implicitEntry(table, at, 1, 2, tau, thetaTau) * w) / implicitEntry(table, at, 1, 1, tau, thetaTau);
    }
    let lifting = w * valueAt(table, FlowSlot.AmbientGradient + 2, at);
    if (has(form, FlowForm.Coupled)) lifting = lifting + u * valueAt(table, FlowSlot.AmbientGradient, at) + v * valueAt(table, FlowSlot.AmbientGradient + 1, at);
    const theta = cooled - thetaTau * lifting;
    if (has(form, FlowForm.Final)) {
      commit(table, at, 0, u + valueAt(table, FlowSlot.Offset, at), perHalf);
      if (has(form, FlowForm.HasY | FlowForm.Coupled)) commit(table, at, 1, v + valueAt(table, FlowSlot.Offset + 1, at), perHalf);
      commit(table, at, 2, w, perHalf);
      commit(table, at, 3, theta, perHalf);
    } else {
      write(fieldAt(table, FlowSlot.Lagged + 3, at), theta);
      if (has(form, FlowForm.Lagging)) {
        write(fieldAt(table, FlowSlot.Lagged, at), u + valueAt(table, FlowSlot.Offset, at));
        write(fieldAt(table, FlowSlot.Lagged + 1, at), v + valueAt(table, FlowSlot.Offset + 1, at));
        write(fieldAt(table, FlowSlot.Lagged + 2, at), w);
      }
    }
  }
}

/** The new state from the corrected velocity. Before the last outer iteration only the lagged state is renewed. */
export function recoverFlow(begin: i32, end: i32, layout: ptr, form: i32, table: ptr, numbers: ptr, velocity: ptr, correction: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) recoverSegment(form, table, numbers, velocity, correction, segmentStart(segment), segmentSpan(segment));
}
