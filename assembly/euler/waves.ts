// Characteristic variables along the normal of a face, for the gas midway between its two cells. They are, in this order,
// the two sound waves and the entropy wave in units of density, and the shear waves in units of momentum.
import { LINK, VECTOR, gather, ptr, splat, squareRoot, vec } from "../lanes";
import { Conserved, FrameRow, FrozenSlot, GAMMA, WenoScratch } from "./records";
import { along, entry, inner, setEntry, setFields, thirdEntry } from "./rows";

/** @inline */
export function frameStep(fields: i32): i32 {
  return (fields > 4 ? FrameRow.Size : FrameRow.NormalY) * VECTOR;
}

/** @inline */
export function frozenAt(rows: ptr, face: i32): ptr {
  return rows + face * FrozenSlot.Size * VECTOR;
}

/** @inline */
function midway(scratch: ptr, state: ptr, fieldStep: i32, beyond: ptr, field: i32): vec {
  return splat(0.5) * (entry(scratch, WenoScratch.Mean + field) + gather(state + field * fieldStep, beyond));
}

/** @inline */
function freezeGas(fields: i32, frozen: ptr, scratch: ptr, frame: ptr, state: ptr, fieldStep: i32, beyond: ptr): void {
  const excess = midway(scratch, state, fieldStep, beyond, Conserved.Density);
  const volume = splat(1) / (entry(frame, FrameRow.BaseDensity) + excess), geopotential = entry(frame, FrameRow.Geopotential);
  const u = volume * midway(scratch, state, fieldStep, beyond, Conserved.MomentumX);
  const w = volume * midway(scratch, state, fieldStep, beyond, Conserved.MomentumUp);
  const v = fields > 4 ? volume * midway(scratch, state, fieldStep, beyond, Conserved.MomentumY) : splat(0);
  const kinetic = splat(0.5) * inner(fields, u, w, v, u, w, v);
  const energy = midway(scratch, state, fieldStep, beyond, Conserved.Energy) - geopotential * excess;
  const sound = squareRoot(splat(GAMMA) * (volume * (entry(frame, FrameRow.BasePressure) + splat(GAMMA - 1) * energy) - splat(GAMMA - 1) * kinetic));
  const perMomentum = splat(0.5) / sound;
  setEntry(frozen, FrozenSlot.VelocityX, u);
  setEntry(frozen, FrozenSlot.VelocityUp, w);
  setEntry(frozen, FrozenSlot.VelocityY, v);
  setEntry(frozen, FrozenSlot.Kinetic, kinetic);
  setEntry(frozen, FrozenSlot.Sound, sound);
  setEntry(frozen, FrozenSlot.PerMomentum, perMomentum);
  setEntry(frozen, FrozenSlot.PerEnergy, splat(2 * (GAMMA - 1)) * perMomentum * perMomentum);
}

/**
 * All faces at once, so that the processor overlaps their divisions and roots.
 * @variants {4,5}
 */
export function freezeFaces(fields: i32, rows: ptr, scratch: ptr, frames: ptr, state: ptr, fieldStep: i32, beyond: ptr, faces: i32): void {
  for (let face = 0; face < faces; face++) freezeGas(fields, frozenAt(rows, face), scratch, frames + face * frameStep(fields), state, fieldStep, beyond + face * LINK);
}

/**
 * Turns every coefficient into waves, and leaves ε plus the indicator of each stencil and wave among the weights.
 * @variants {4,5}
 */
export function splitIntoWaves(fields: i32, scratch: ptr, frozen: ptr, frame: ptr, stencils: i32, terms: i32): void {
  const step = fields * VECTOR, epsilon = entry(scratch, WenoScratch.Epsilon);
  const u = entry(frozen, FrozenSlot.VelocityX), w = entry(frozen, FrozenSlot.VelocityUp), v = thirdEntry(fields, frozen, FrozenSlot.VelocityY);
  const nx = entry(frame, FrameRow.NormalX), nz = entry(frame, FrameRow.NormalUp), ny = thirdEntry(fields, frame, FrameRow.NormalY);
  const ofDensity = entry(frozen, FrozenSlot.Kinetic) - entry(frame, FrameRow.Geopotential);
  const perMomentum = entry(frozen, FrozenSlot.PerMomentum), perEnergy = entry(frozen, FrozenSlot.PerEnergy);
  let at = scratch + WenoScratch.Polynomials * VECTOR;
  for (let stencil = 0; stencil < stencils; stencil++) {
    let r0 = epsilon, r1 = epsilon, r2 = epsilon, r3 = epsilon, r4 = epsilon;
    for (const end = at + terms * step; at != end; at += step) {
      const density = entry(at, Conserved.Density), mx = entry(at, Conserved.MomentumX), mz = entry(at, Conserved.MomentumUp), my = thirdEntry(fields, at, Conserved.MomentumY);
      const pressure = perEnergy * (entry(at, Conserved.Energy) + ofDensity * density - inner(fields, u, w, v, mx, mz, my));
      const jx = mx - u * density, jz = mz - w * density, jy = fields > 4 ? my - v * density : my;
      const push = perMomentum * inner(fields, nx, nz, ny, jx, jz, jy);
      const back = pressure - push, forth = pressure + push, entropy = density - (pressure + pressure);
      const shear = fields > 4 ? along(fields, frame, FrameRow.Tangents, jx, jz, jy) : nx * jz - nz * jx;
      const cross = fields > 4 ? along(fields, frame, FrameRow.Tangents + 3, jx, jz, jy) : shear;
      setFields(fields, at + (WenoScratch.Waves - WenoScratch.Polynomials) * VECTOR, back, forth, entropy, shear, cross);
      r0 = r0 + back * back;
      r1 = r1 + forth * forth;
      r2 = r2 + entropy * entropy;
      r3 = r3 + shear * shear;
      if (fields > 4) r4 = r4 + cross * cross;
    }
    setFields(fields, scratch + WenoScratch.Weights * VECTOR + stencil * step, r0, r1, r2, r3, r4);
  }
}

/** One component of the momentum that waves in three dimensions carry, relative to the gas. @inline */
function carried(frame: ptr, axis: i32, push: vec, shear: vec, cross: vec): vec {
  return push * entry(frame, FrameRow.NormalX + axis) + shear * entry(frame, FrameRow.Tangents + axis) + cross * entry(frame, FrameRow.Tangents + 3 + axis);
}

/**
 * Replaces the waves at the Gauss points by the state there, with the right eigenvectors.
 * @variants {4,5}
 */
export function joinWaves(fields: i32, values: ptr, scratch: ptr, frozen: ptr, frame: ptr, points: i32): void {
  const u = entry(frozen, FrozenSlot.VelocityX), w = entry(frozen, FrozenSlot.VelocityUp), v = thirdEntry(fields, frozen, FrozenSlot.VelocityY);
  const nx = entry(frame, FrameRow.NormalX), nz = entry(frame, FrameRow.NormalUp), sound = entry(frozen, FrozenSlot.Sound);
  const ofDensity = entry(frozen, FrozenSlot.Kinetic) + entry(frame, FrameRow.Geopotential), enthalpy = splat(1 / (GAMMA - 1)) * sound * sound;
  const mean = scratch + WenoScratch.Mean * VECTOR, end = values + points * fields * VECTOR;
  for (let at = values; at != end; at += fields * VECTOR) {
    const back = entry(at, 0), forth = entry(at, 1), shear = entry(at, 3), cross = thirdEntry(fields, at, 4);
    const compression = back + forth, density = compression + entry(at, 2), push = sound * (forth - back);
    const jx = fields > 4 ? carried(frame, 0, push, shear, cross) : push * nx - shear * nz;
    const jz = fields > 4 ? carried(frame, 1, push, shear, cross) : push * nz + shear * nx;
    const jy = fields > 4 ? carried(frame, 2, push, shear, cross) : cross;
    setEntry(at, Conserved.Density, entry(mean, Conserved.Density) + density);
    setEntry(at, Conserved.Energy, entry(mean, Conserved.Energy) + (ofDensity * density + enthalpy * compression + inner(fields, u, w, v, jx, jz, jy)));
    setEntry(at, Conserved.MomentumX, entry(mean, Conserved.MomentumX) + (u * density + jx));
    setEntry(at, Conserved.MomentumUp, entry(mean, Conserved.MomentumUp) + (w * density + jz));
    if (fields > 4) setEntry(at, Conserved.MomentumY, entry(mean, Conserved.MomentumY) + (v * density + jy));
  }
}
