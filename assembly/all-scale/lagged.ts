// Forces that are not linear in the state, from its lagged value.
import { middleStep, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, splat, vec, write } from "../lanes";
import { BLOCK } from "../records";
import { FlowNumber, FlowSlot } from "./records";
import { areaAt, evenPart, fieldAt, numberAt, trueSlope, valueAt, windDifference } from "./table";

/** The sphere's curvature, less its value in a zonal ambient wind (Smolarkiewicz et al. 2019, eq. 33). `turning` is tan(lat) / r, and `rising` 1 / r or 0. */
export function curvatureForce(begin: i32, end: i32, layout: ptr, table: ptr, turning: ptr, rising: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const ambient = valueAt(table, FlowSlot.Ambient, at), departure = valueAt(table, FlowSlot.Lagged, at) - valueAt(table, FlowSlot.Offset, at);
      const u = ambient + departure, v = valueAt(table, FlowSlot.Lagged + 1, at), w = valueAt(table, FlowSlot.Lagged + 2, at);
      const squared = departure * (u + ambient), t = read(turning + at), c = read(rising + at);
      write(fieldAt(table, FlowSlot.Force, at), u * (v * t - w * c));
      write(fieldAt(table, FlowSlot.Force + 1, at), splat(0) - squared * t - v * w * c);
      write(fieldAt(table, FlowSlot.Force + 2, at), (squared + v * v) * c);
    }
  }
}

/** The departure of the density potential temperature, less that of θ. `condensed` is cloud and rain. */
export function moistExcess(begin: i32, end: i32, out: ptr, theta: ptr, ambientTheta: ptr, vapour: ptr, ambientVapour: ptr, condensed: ptr, epsilon: f64): void {
  const one = splat(1), lightness = splat(1 / epsilon - 1);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const q = read(vapour + at), load = read(condensed + at), ambient = read(ambientVapour + at);
    const own = (lightness * q - load) / (one + q + load);
    write(out + at, read(ambientTheta + at) * (own - (lightness * ambient) / (one + ambient)) + read(theta + at) * own);
  }
}

/** @inline */
function laggedDifference(table: ptr, slot: i32, at: i32, along: i32): vec {
  return read(fieldAt(table, FlowSlot.Lagged + slot, at) + along) - read(fieldAt(table, FlowSlot.Lagged + slot, at) - along);
}

/**
 * The magnetic tension B·∇B / (μ ρ) on the flow, and the induction B·∇u - B ∇·u of the field, which has a table of its
 * own. `perMass` is 1 / (μ ρ). The lagged halos must be filled.
 */
export function magneticForces(begin: i32, end: i32, layout: ptr, flow: ptr, field: ptr, numbers: ptr, perMass: ptr): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1), perZ = numberAt(numbers, FlowNumber.PerWidth + 2);
  const outer = outerStep, middle = middleStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const perArea = splat(1) / areaAt(flow, at), up = perZ / valueAt(flow, FlowSlot.Metric + 2, at);
      const slopeX = valueAt(flow, FlowSlot.Metric, at), slopeY = valueAt(flow, FlowSlot.Metric + 1, at);
      const bx = valueAt(field, FlowSlot.Lagged, at), by = valueAt(field, FlowSlot.Lagged + 1, at), bz = valueAt(field, FlowSlot.Lagged + 2, at);
      const evenX = perArea * evenPart(flow, at, 0, bx, by), evenY = perArea * evenPart(flow, at, 1, by, bx);
      const a = evenX * perX, b = evenY * perY, c = (bz - evenX * slopeX - evenY * slopeY) * up;
      const ux = windDifference(flow, FlowSlot.Lagged, 0, at, CELL), uy = windDifference(flow, FlowSlot.Lagged, 0, at, middle), uz = windDifference(flow, FlowSlot.Lagged, 0, at, outer);
      const vx = windDifference(flow, FlowSlot.Lagged, 1, at, CELL), vy = windDifference(flow, FlowSlot.Lagged, 1, at, middle), vz = windDifference(flow, FlowSlot.Lagged, 1, at, outer);
      const wz = laggedDifference(flow, 2, at, outer);
      const across = trueSlope(flow, at, 0, perX * ux - slopeX * up * uz, perY * uy - slopeY * up * uz) + trueSlope(flow, at, 1, perY * vy - slopeY * up * vz, perX * vx - slopeX * up * vz);
      const spreading = perArea * across + up * wz;
      write(fieldAt(field, FlowSlot.Force, at), a * ux + b * uy + c * uz - bx * spreading);
      write(fieldAt(field, FlowSlot.Force + 1, at), a * vx + b * vy + c * vz - by * spreading);
      write(fieldAt(field, FlowSlot.Force + 2, at), a * laggedDifference(flow, 2, at, CELL) + b * laggedDifference(flow, 2, at, middle) + c * wz - bz * spreading);
      for (let i = 0; i < 3; i++) {
        write(fieldAt(flow, FlowSlot.Force + i, at), read(perMass + at) * (a * laggedDifference(field, i, at, CELL) + b * laggedDifference(field, i, at, middle) + c * laggedDifference(field, i, at, outer)));
      }
    }
  }
}
