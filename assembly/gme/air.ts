// Between the state and the air of column physics, whose wind and temperature lie in the level that is not in use.
import { VECTOR, greater, magnitude, ptr, read, readWord, splat, squareRoot, write } from "../lanes";
import { LAYER, layerThickness, layerTop } from "./layers";
import { DiamondSlot, LeapSlot, RowSlot, Unknown, Weight } from "./records";
import { OWN, ofRow, ownRow, weightAt } from "./rows";

export function lendDiamondAir(begin: i32, end: i32, diamonds: ptr, flow: ptr, pressure: ptr, thickness: ptr): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), start = row * depth, ps = readWord(flow, LeapSlot.Now + Unknown.Pressure) + row * step;
    for (let unknown = 0; unknown < Unknown.Pressure; unknown++) {
      const now = readWord(flow, LeapSlot.Now + unknown), air = readWord(flow, LeapSlot.Next + unknown);
      for (let at = start; at < start + depth; at += VECTOR) write(air + at, read(now + at));
    }
    for (let level = start, layer = readWord(flow, LeapSlot.Layers); level < start + depth; level += step, layer += LAYER) {
      for (let i = 0; i < step; i += VECTOR) {
        const own = layerThickness(layer, read(ps + i)), middle = layerTop(layer, read(ps + i)) + splat(0.5) * own;
        write(thickness + level + i, own);
        write(pressure + level + i, middle);
      }
    }
  }
}

/** Gives the old level what the air has gained over the present one, so that the two do not drift apart. The temperature's gain also goes to `heating`, unless that is 0. */
export function shareIncrements(begin: i32, end: i32, diamonds: ptr, flow: ptr, heating: ptr): void {
  const depth = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const start = ownRow(diamonds, item) * depth;
    for (let unknown = 0; unknown < Unknown.Pressure; unknown++) {
      const old = readWord(flow, LeapSlot.Old + unknown), now = readWord(flow, LeapSlot.Now + unknown), air = readWord(flow, LeapSlot.Next + unknown);
      const kept = unknown == Unknown.Temperature && heating != 0;
      for (let at = start; at < start + depth; at += VECTOR) {
        const value = read(air + at), gain = value - read(now + at);
        write(old + at, read(old + at) + gain);
        if (kept) write(heating + at, gain);
        write(now + at, value);
      }
    }
  }
}

/**
 * The highest frequency that is treated explicitly in each column: that of a wave of speed `wave` in a wind of at least
 * `calm`, of vertical advection, or `least`.
 */
export function explicitRates(begin: i32, end: i32, diamonds: ptr, flow: ptr, out: ptr, wave: f64, calm: f64, least: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), span = ofRow(diamonds, row, RowSlot.Span), weights = ofRow(diamonds, row, RowSlot.Weights) + OWN, foot = row * step + OWN;
    const u = readWord(flow, LeapSlot.Now + Unknown.U) + row * depth + OWN, v = readWord(flow, LeapSlot.Now + Unknown.V) + row * depth + OWN;
    for (let i = 0; i < span; i += VECTOR) {
      let fastest = splat(calm * calm);
      for (let k = i; k < depth; k += step) fastest = greater(fastest, read(u + k) * read(u + k) + read(v + k) * read(v + k));
      const rate = (squareRoot(fastest) + splat(wave)) * weightAt(weights + i, step, Weight.Wavenumber) + magnitude(weightAt(weights + i, step, Weight.Coriolis));
      write(out + foot + i, greater(greater(rate, splat(least)), read(readWord(flow, LeapSlot.Crossing) + foot + i)));
    }
  }
}
