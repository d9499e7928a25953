// Between the staggered state and the air that physics sees, which lies at the centres of the layers.
import { AirSlot } from "../hydrostatic/records";
import { CELL, VECTOR, ptr, read, readWord, splat, squareRoot, vec, write } from "../lanes";
import { epicConstant, fillLine, heldRow, layerCount, levelsAway, lineStep, northRow, ofRing, ringStep, spareLine, sparePlane, useFrame } from "./frame";
import { EpicConstant, Held, Ring } from "./records";

/** Sets the air's wind to that of the state, or with `keep` 1 to how far it has come from that. */
function centreWinds(air: ptr, row: i32, keep: i32): void {
  const start = row * ringStep, east = readWord(air, AirSlot.U) + start, north = readWord(air, AirSlot.V) + start, u = heldRow(Held.U, row), v = heldRow(Held.V, row), step = ringStep;
  const northWeight = splat(ofRing(row, Ring.NorthWeight)), southWeight = splat(ofRing(row, Ring.SouthWeight));
  for (let at = 0, stop = layerCount * lineStep; at < stop; at += VECTOR) {
    const zonal = splat(0.5) * (read(u + at) + read(u + at - CELL)), meridional = northWeight * read(v + at) + southWeight * read(v + at - step);
    write(east + at, keep == 1 ? read(east + at) - zonal : zonal);
    write(north + at, keep == 1 ? read(north + at) - meridional : meridional);
  }
}

/** The virtual temperature over the true one, divided by the Exner function. @inline */
function thetaPerKelvin(vapour: ptr, exner: ptr, at: i32, virtual: vec): vec {
  return (vapour == 0 ? splat(1) : splat(1) + virtual * read(vapour + at)) / read(exner + at);
}

/** The air's temperature includes the heating that waits. */
export function loadEpicAir(begin: i32, end: i32, frame: ptr, first: i32, air: ptr): void {
  useFrame(frame);
  const span = lineStep, zeros = fillLine(spareLine(0), 0), top = fillLine(spareLine(1), epicConstant(EpicConstant.TopPressure)), virtual = splat(epicConstant(EpicConstant.Virtual));
  const vapour = readWord(air, AirSlot.Vapour), temperature = readWord(air, AirSlot.Temperature), middle = readWord(air, AirSlot.Pressure);
  const theta = heldRow(Held.LayerTheta, 0), heating = heldRow(Held.Heating, 0), pressure = heldRow(Held.Pressure, 0), exner = heldRow(Held.Exner, 0);
  for (let row = first + begin; row < first + end; row++) {
    const start = row * ringStep, surface = readWord(air, AirSlot.SurfacePressure) + row * span;
    centreWinds(air, row, 0);
    for (let k = 0; k < layerCount; k++) {
      const heatingOver = k > 0 ? heating - span : zeros - start, pressureOver = k > 0 ? pressure - span : top - start;
      for (let at = start + k * span, stop = at + span; at < stop; at += VECTOR) {
        write(temperature + at, (read(theta + at) + splat(0.5) * (read(heating + at) + read(heatingOver + at))) / thetaPerKelvin(vapour, exner, at, virtual));
        write(middle + at, squareRoot(read(pressure + at) * read(pressureOver + at)));
      }
    }
    for (let at = 0; at < span; at += VECTOR) write(surface + at, read(pressure + start + (layerCount - 1) * span + at));
  }
}

/** The heating of two layers goes to the interface between them, by their mass. The air's winds become their own changes. */
export function takeEpicAir(begin: i32, end: i32, frame: ptr, first: i32, air: ptr): void {
  useFrame(frame);
  const span = lineStep, zeros = fillLine(spareLine(0), 0), virtual = splat(epicConstant(EpicConstant.Virtual)), vapour = readWord(air, AirSlot.Vapour), temperature = readWord(air, AirSlot.Temperature);
  const theta = heldRow(Held.LayerTheta, 0), heating = heldRow(Held.Heating, 0), mass = heldRow(Held.Thickness, 0), exner = heldRow(Held.Exner, 0);
  for (let row = first + begin; row < first + end; row++) {
    const start = row * ringStep, heat = sparePlane(0) - start;
    centreWinds(air, row, 1);
    for (let k = 0; k < layerCount; k++) {
      const heatingOver = k > 0 ? heating - span : zeros - start;
      for (let at = start + k * span, stop = at + span; at < stop; at += VECTOR) {
        const before = read(theta + at) + splat(0.5) * (read(heating + at) + read(heatingOver + at));
        write(heat + at, read(mass + at) * (read(temperature + at) * thetaPerKelvin(vapour, exner, at, virtual) - before));
      }
    }
    for (let k = 0; k < layerCount; k++) {
      const under = levelsAway(k, 1);
      for (let at = start + k * span, stop = at + span; at < stop; at += VECTOR) {
        write(heating + at, read(heating + at) + (read(heat + at) + read(heat + at + under)) / (read(mass + at) + read(mass + at + under)));
      }
    }
  }
}

/** Adds changes at the centres to the winds on the faces. */
export function spreadToFaces(begin: i32, end: i32, frame: ptr, first: i32, u: ptr, v: ptr, east: ptr, north: ptr): void {
  useFrame(frame);
  const half = splat(0.5), step = ringStep;
  for (let row = first + begin; row < first + end; row++) {
    const start = row * step, stop = start + layerCount * lineStep;
    for (let at = start; at < stop; at += VECTOR) write(u + at, read(u + at) + half * (read(east + at) + read(east + at + CELL)));
    if (row < northRow) for (let at = start; at < stop; at += VECTOR) write(v + at, read(v + at) + half * (read(north + at) + read(north + at + step)));
  }
}
