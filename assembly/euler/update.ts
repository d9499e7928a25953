import { withoutTail } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, gather, greater, linkAt, magnitude, ptr, read, readWord, splat, squareRoot, vec, write } from "../lanes";
import { GROUP } from "../mesh/records";
import { rowAt } from "../mesh/rows";
import { strongStage } from "../steppers/runge-kutta";
import { entryAt, keep, own, widthAt } from "../volumes/tables";
import { CellSlot, Conserved, GAMMA } from "./records";
import { inner } from "./rows";

/** @inline */
function endStage(out: ptr, start: ptr, input: ptr, at: i32, share: vec, change: vec): void {
  write(out + at, withoutTail(strongStage(read(start + at), read(input + at), share, change)));
}

/** @variants {4,5} */
function advanceCells(fields: i32, begin: i32, end: i32, record: ptr, out: ptr, start: ptr, input: ptr, share: f64, dt: f64, gravity: f64): void {
  const starts = readWord(record, CellSlot.Starts), fluxes = readWord(record, CellSlot.Fluxes), fluxStep = readWord(record, CellSlot.FluxStep);
  const step = readWord(record, CellSlot.FieldStep), taken = splat(share), zero = splat(0);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const first = entryAt(starts, cell), width = widthAt(starts, cell), at = cell * CELL;
    const faces = linkAt(readWord(record, CellSlot.Faces), first), signs = rowAt(readWord(record, CellSlot.Signs), first, 1);
    let mass = zero, energy = zero, alongX = zero, upward = zero, alongY = zero, fallen = zero;
    for (let k = 0; k < width; k++) {
      const sign = read(signs + k * VECTOR), face = faces + k * LINK;
      mass = mass + sign * gather(fluxes + Conserved.Density * fluxStep, face);
      energy = energy + sign * gather(fluxes + Conserved.Energy * fluxStep, face);
      alongX = alongX + sign * gather(fluxes + Conserved.MomentumX * fluxStep, face);
      upward = upward + sign * gather(fluxes + Conserved.MomentumUp * fluxStep, face);
      if (fields > 4) alongY = alongY + sign * gather(fluxes + Conserved.MomentumY * fluxStep, face);
      fallen = fallen + magnitude(sign) * gather(fluxes + fields * fluxStep, face);
    }
    const factor = splat(-dt) * own(record, CellSlot.PerVolume, cell), weight = splat(dt * gravity) * read(input + Conserved.Density * step + at);
    endStage(out, start, input, Conserved.Density * step + at, taken, factor * mass);
    endStage(out, start, input, Conserved.Energy * step + at, taken, factor * energy);
    endStage(out, start, input, Conserved.MomentumX * step + at, taken, factor * alongX);
    endStage(out, start, input, Conserved.MomentumUp * step + at, taken, factor * upward - weight);
    if (fields > 4) endStage(out, start, input, Conserved.MomentumY * step + at, taken, factor * alongY);
    // Two cells see each face, and a wall counts its one state twice.
    keep(record, CellSlot.Fallbacks, cell, own(record, CellSlot.Fallbacks, cell) + splat(0.5) * fallen);
  }
}

/** Ends a Runge-Kutta stage with the fluxes of `input` and its weight. */
export function advanceGas(begin: i32, end: i32, record: ptr, fields: i32, out: ptr, start: ptr, input: ptr, share: f64, dt: f64, gravity: f64): void {
  advanceCells(fields, begin, end, record, out, start, input, share, dt, gravity);
}

/** The speed of sound plus the largest component of the wind, over the cell's inradius. */
export function gasWaveRate(begin: i32, end: i32, record: ptr, fields: i32, out: ptr, state: ptr): void {
  const step = readWord(record, CellSlot.FieldStep);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const at = state + cell * CELL, excess = read(at + Conserved.Density * step);
    const mx = read(at + Conserved.MomentumX * step), mz = read(at + Conserved.MomentumUp * step), my = fields > 4 ? read(at + Conserved.MomentumY * step) : mz;
    const volume = splat(1) / (own(record, CellSlot.BaseDensity, cell) + excess);
    const internal = read(at + Conserved.Energy * step) - own(record, CellSlot.Geopotential, cell) * excess - splat(0.5) * volume * inner(fields, mx, mz, my, mx, mz, my);
    const sound = squareRoot(splat(GAMMA) * volume * (own(record, CellSlot.BasePressure, cell) + splat(GAMMA - 1) * internal));
    write(out + cell * CELL, (sound + volume * greater(magnitude(mx), greater(magnitude(mz), magnitude(my)))) * own(record, CellSlot.PerRadius, cell));
  }
}
