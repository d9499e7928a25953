// The HLLC flux (Toro et al. 1994), with Einfeldt's wave speeds, summed over the Gauss points of each face. It is written
// as what the contact carries plus the work of its pressure, so that the base pressure drops out to the last bit.
import { TINY } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, below, choose, gather, greater, lane, lesser, linkAt, mask, only, ptr, readWord, splat, squareRoot, vec, write } from "../lanes";
import { GROUP } from "../mesh/records";
import { rowAt } from "../mesh/rows";
import { ownScratch } from "../thread";
import { Conserved, FluxSlot, FrameRow, GAMMA, GasSlot } from "./records";
import { along, entry, inner, setEntry } from "./rows";

const GAS: i32 = GasSlot.Size * VECTOR;

/** The distance between the rows of Gauss points: an area, and a frame up to its normal. @inline */
function pointStep(fields: i32): i32 {
  return (fields + 2) * VECTOR;
}

/** Of the density and the pressure. @inline */
function leastOfGas(gas: ptr, frame: ptr): vec {
  return lesser(entry(gas, GasSlot.Density), entry(frame, FrameRow.BasePressure) + entry(gas, GasSlot.Pressure));
}

/** The gas of a state whose fields are `step` apart. Returns the lesser of its density and its pressure. @inline */
function takeGas(fields: i32, gas: ptr, frame: ptr, state: ptr, step: i32, link: ptr): vec {
  const excess = gather(state + Conserved.Density * step, link), basePressure = entry(frame, FrameRow.BasePressure);
  const mx = gather(state + Conserved.MomentumX * step, link), mz = gather(state + Conserved.MomentumUp * step, link);
  const my = fields > 4 ? gather(state + Conserved.MomentumY * step, link) : mz;
  const energy = gather(state + Conserved.Energy * step, link) - entry(frame, FrameRow.Geopotential) * excess;
  const density = entry(frame, FrameRow.BaseDensity) + excess, volume = splat(1) / density;
  const u = volume * mx, w = volume * mz, v = fields > 4 ? volume * my : w;
  const pressure = splat(GAMMA - 1) * (energy - splat(0.5) * inner(fields, u, w, v, mx, mz, my));
  setEntry(gas, GasSlot.Density, density);
  setEntry(gas, GasSlot.Pressure, pressure);
  setEntry(gas, GasSlot.Energy, splat(1 / (GAMMA - 1)) * basePressure + energy);
  setEntry(gas, GasSlot.Sound, squareRoot(splat(GAMMA) * (basePressure + pressure) * volume));
  setEntry(gas, GasSlot.VelocityX, u);
  setEntry(gas, GasSlot.VelocityUp, w);
  if (fields > 4) setEntry(gas, GasSlot.VelocityY, v);
  setEntry(gas, GasSlot.Normal, along(fields, frame, FrameRow.NormalX, u, w, v));
  return lesser(density, basePressure + pressure);
}

/** Gives the cell's mean to each state without a positive density and pressure, and writes their number to `count`. */
function fallBack(fields: i32, count: ptr, record: ptr, scratch: ptr, row: ptr, cells: ptr, state: ptr): void {
  const points = readWord(record, FluxSlot.Points), mean = scratch + 2 * points * GAS;
  let fallen = splat(0);
  for (let k = 0; k < 2 * points; k++) {
    const gas = scratch + k * GAS, frame = row + 2 * VECTOR + (k >> 1) * pointStep(fields);
    const unfit = below(leastOfGas(gas, frame), splat(TINY));
    takeGas(fields, mean, frame, state, readWord(record, FluxSlot.FieldStep), cells + (k & 1) * LINK);
    for (let slot = 0; slot < GasSlot.Size; slot++) setEntry(gas, slot, choose(unfit, entry(mean, slot), entry(gas, slot)));
    fallen = fallen + only(unfit, splat(1));
  }
  write(count, fallen);
}

/** @inline */
function anyBelow(a: vec, limit: vec): bool {
  const flags = only(below(a, limit), splat(1));
  return (LANES > 2 ? lane(flags, 0) + lane(flags, 1) + lane(flags, 2) + lane(flags, 3) : lane(flags, 0) + lane(flags, 1)) > 0;
}

/** @inline */
function upwind(backward: mask, left: ptr, slot: i32): vec {
  return choose(backward, entry(left + GAS, slot), entry(left, slot));
}

/** @variants {4,5} */
function fluxOfFaces(fields: i32, record: ptr, face: i32, scratch: ptr, state: ptr): void {
  const points = readWord(record, FluxSlot.Points), links = linkAt(readWord(record, FluxSlot.Links), 4 * face);
  const row = rowAt(readWord(record, FluxSlot.Rows), face, 1 + points * (fields + 2)), values = readWord(record, FluxSlot.Values);
  const out = readWord(record, FluxSlot.Fluxes) + face * CELL, fluxStep = readWord(record, FluxSlot.FluxStep), zero = splat(0);
  let least = splat(1);
  for (let point = 0; point < points; point++) {
    const frame = row + 2 * VECTOR + point * pointStep(fields), atPoint = values + point * fields * VECTOR, gas = scratch + 2 * point * GAS;
    least = lesser(least, takeGas(fields, gas, frame, atPoint, VECTOR, links));
    least = lesser(least, takeGas(fields, gas + GAS, frame, atPoint, VECTOR, links + LINK));
  }
  write(out + fields * fluxStep, zero);
  if (anyBelow(least, splat(TINY))) fallBack(fields, out + fields * fluxStep, record, scratch, row, links + 2 * LINK, state);

  let massFlux = zero, energyFlux = zero, fluxX = zero, fluxUp = zero, fluxY = zero;
  for (let point = 0; point < points; point++) {
    const frame = row + 2 * VECTOR + point * pointStep(fields), left = scratch + 2 * point * GAS, right = left + GAS;
    const rhoLeft = entry(left, GasSlot.Density), uLeft = entry(left, GasSlot.Normal), aLeft = entry(left, GasSlot.Sound);
    // A wall mirrors the state before it.
    const rhoRight = entry(right, GasSlot.Density), uRight = entry(row, 0) * entry(right, GasSlot.Normal), aRight = entry(right, GasSlot.Sound);
    const root = squareRoot(rhoRight / rhoLeft), shareLeft = splat(1) / (splat(1) + root), shareRight = root * shareLeft, jump = uRight - uLeft;
    const uRoe = shareLeft * uLeft + shareRight * uRight;
    const aRoe = squareRoot(shareLeft * aLeft * aLeft + shareRight * aRight * aRight + splat(0.5) * shareLeft * shareRight * jump * jump);
    const slowest = lesser(uLeft - aLeft, uRoe - aRoe), fastest = greater(uRight + aRight, uRoe + aRoe);
    const cLeft = rhoLeft * (slowest - uLeft), cRight = rhoRight * (fastest - uRight);
    const pLeft = entry(left, GasSlot.Pressure), pRight = entry(right, GasSlot.Pressure);
    const contact = (pRight - pLeft + (cLeft * uLeft - cRight * uRight)) / (cLeft - cRight);

    const backward = below(contact, zero);
    const wave = choose(backward, fastest, slowest), u = choose(backward, uRight, uLeft), c = choose(backward, cRight, cLeft), p = choose(backward, pRight, pLeft);
    // Where every wave runs one way, the face lies in the gas upstream.
    const speed = choose(below(slowest * fastest, zero), contact, u), kick = speed - u;
    const area = entry(frame, -1), basePressure = entry(frame, FrameRow.BasePressure);
    const pressure = p + c * kick, work = (basePressure + pressure) * speed, swept = (area * speed) / (wave - speed), mass = swept * c;
    const energy = (wave - u) * upwind(backward, left, GasSlot.Energy) + (work - (basePressure + p) * u);
    const push = mass * kick + area * pressure;
    massFlux = massFlux + mass;
    energyFlux = energyFlux + (swept * energy + area * work + entry(frame, FrameRow.Geopotential) * mass);
    fluxX = fluxX + (mass * upwind(backward, left, GasSlot.VelocityX) + push * entry(frame, FrameRow.NormalX));
    fluxUp = fluxUp + (mass * upwind(backward, left, GasSlot.VelocityUp) + push * entry(frame, FrameRow.NormalUp));
    if (fields > 4) fluxY = fluxY + (mass * upwind(backward, left, GasSlot.VelocityY) + push * entry(frame, FrameRow.NormalY));
  }
  write(out + Conserved.Density * fluxStep, massFlux);
  write(out + Conserved.Energy * fluxStep, energyFlux);
  write(out + Conserved.MomentumX * fluxStep, fluxX);
  write(out + Conserved.MomentumUp * fluxStep, fluxUp);
  if (fields > 4) write(out + Conserved.MomentumY * fluxStep, fluxY);
}

/** `state` holds the cells' means. */
export function hllcFluxes(begin: i32, end: i32, record: ptr, fields: i32, state: ptr): void {
  const scratch = ownScratch(readWord(record, FluxSlot.Scratch), readWord(record, FluxSlot.ScratchSize));
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) fluxOfFaces(fields, record, face, scratch, state);
}
