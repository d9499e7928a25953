// The schemes that MPDATA is compared with: centred fluxes, and MUSCL.
import { TINY, negative, positive } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, gather, greater, lesser, ptr, read, readWord, splat } from "../lanes";
import { GROUP } from "../mesh/records";
import { rowAt } from "../mesh/rows";
import { FaceWeight, VolumeSlot } from "./records";
import { entryAt, firstEnd, keep, own, widthAt } from "./tables";

/** The centred flux of `high`, less the upwind flux of `low` unless that is 0. */
export function centredFluxes(begin: i32, end: i32, record: ptr, flow: ptr, high: ptr, low: ptr): void {
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) {
    const first = firstEnd(record, face), crossing = read(flow + face * CELL);
    let flux = splat(0.5) * crossing * (gather(high, first) + gather(high, first + LINK));
    if (low != 0) flux = flux - positive(crossing) * gather(low, first) - negative(crossing) * gather(low, first + LINK);
    keep(record, VolumeSlot.Flux, face, flux);
  }
}

/** Turns the summed gradients into true ones, which if `limited` stay within the bounds on every face (Barth and Jespersen 1989). */
export function limitGradients(begin: i32, end: i32, record: ptr, psi: ptr, limited: i32): void {
  const dimensions = readWord(record, VolumeSlot.Dimensions), starts = readWord(record, VolumeSlot.Starts);
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const entry = entryAt(starts, site), width = limited * widthAt(starts, site), perSize = own(record, VolumeSlot.PerSize, site);
    const signs = rowAt(readWord(record, VolumeSlot.Signs), entry, 1), reaches = rowAt(readWord(record, VolumeSlot.Reaches), entry, dimensions);
    const x = perSize * own(record, VolumeSlot.Gradient, site), y = perSize * own(record, VolumeSlot.Gradient + 1, site), z = perSize * own(record, VolumeSlot.Gradient + 2, site);
    let rise = splat(TINY), fall = splat(TINY), share = splat(1);
    for (let k = 0; k < width; k++) {
      const reach = reaches + k * dimensions * VECTOR;
      let change = x * read(reach) + y * read(reach + VECTOR);
      if (dimensions == 3) change = change + z * read(reach + 2 * VECTOR);
      change = change * read(signs + k * VECTOR);
      rise = greater(rise, change);
      fall = greater(fall, splat(0) - change);
    }
    const value = read(psi + site * CELL), tiny = splat(TINY);
    if (limited != 0) share = lesser(share, lesser((own(record, VolumeSlot.Most, site) - value + tiny) / rise, (value - own(record, VolumeSlot.Least, site) + tiny) / fall));
    keep(record, VolumeSlot.Gradient, site, share * x);
    keep(record, VolumeSlot.Gradient + 1, site, share * y);
    keep(record, VolumeSlot.Gradient + 2, site, share * z);
  }
}

/** The flux of the value that the upwind site's gradient gives on the face. */
export function slopeFluxes(begin: i32, end: i32, record: ptr, flow: ptr, psi: ptr): void {
  const dimensions = readWord(record, VolumeSlot.Dimensions);
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) {
    const first = firstEnd(record, face), crossing = read(flow + face * CELL);
    const span = rowAt(readWord(record, VolumeSlot.Geometry), face, FaceWeight.Span + 2 * dimensions) + FaceWeight.Span * VECTOR;
    let a = gather(psi, first), b = gather(psi, first + LINK);
    for (let axis = 0; axis < dimensions; axis++) {
      const half = splat(0.5) * read(span + axis * VECTOR), skew = read(span + (dimensions + axis) * VECTOR), gradient = readWord(record, VolumeSlot.Gradient + axis);
      a = a + gather(gradient, first) * (skew + half);
      b = b + gather(gradient, first + LINK) * (skew - half);
    }
    keep(record, VolumeSlot.Flux, face, positive(crossing) * a + negative(crossing) * b);
  }
}
