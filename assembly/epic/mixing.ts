// Diffusion by the eddies: explicit along the layers, and implicit through them (Dowling et al. 2006, eqs. 5.4 and 5.5).
import { withoutTail } from "../arithmetic";
import { CELL, VECTOR, greater, lesser, ptr, read, readWord, settled, splat, vec, write } from "../lanes";
import { fillLine, heldRow, layerCount, levelsAway, lineStep, ofRing, realRow, ringStep, spareLine, sparePlane, useFrame } from "./frame";
import { EddySlot, Held, Ring, Stirred } from "./records";
import { upwindChange } from "./theta";

/** The most of a cell that goes through one face in a call, by diffusion and by the wind. It binds near the poles. */
const MOST_MIXED: f64 = 0.125;
const MOST_BLOWN: f64 = 0.25;

/**
 * x + toOver (x - x_over) + toUnder (x - x_under) = the old x, by Thomas's algorithm. It overwrites `toUnder`. The solver of
 * elliptic/thomas.ts stores factors for many solves and copies lines into bundles; each matrix here is used once, where it lies.
 */
export function solveEddyColumns(x: ptr, toOver: ptr, toUnder: ptr): void {
  const span = lineStep, last = (layerCount - 1) * span, one = splat(1);
  for (let k = 0; k < layerCount; k++) {
    const over = levelsAway(k, -1);
    for (let at = k * span, stop = at + span; at < stop; at += VECTOR) {
      const pivot = one / (one + read(toUnder + at) + read(toOver + at) * (one - read(toUnder + at + over)));
      write(x + at, pivot * (read(x + at) + read(toOver + at) * read(x + at + over)));
      write(toUnder + at, pivot * read(toUnder + at));
    }
  }
  for (let at = last - VECTOR; at >= 0; at -= VECTOR) write(x + at, withoutTail(read(x + at) + read(toUnder + at) * read(x + at + span)));
}

/** What one neighbour gives, times the area and Δp. @inline */
function mixedIn(x: ptr, viscosity: ptr, mass: ptr, away: i32, own: vec, other: vec, opening: vec, most: vec): vec {
  return lesser(opening * (own * read(viscosity) + other * read(viscosity + away)), most) * lesser(read(mass), read(mass + away)) * (read(x + away) - read(x));
}

/** A face's diffusivity is `ofOwn` times that of the cell and `ofOther` times that of its neighbour, which both hold the time. */
export function mixAlongLayers(begin: i32, end: i32, frame: ptr, first: i32, out: ptr, x: ptr, viscosity: ptr, ofOwn: f64, ofOther: f64): void {
  useFrame(frame);
  const mass = heldRow(Held.Thickness, 0), own = splat(ofOwn), other = splat(ofOther);
  for (let row = first + begin; row < first + end; row++) {
    const south = (realRow(row - 1) - row) * ringStep, north = (realRow(row + 1) - row) * ringStep, area = splat(ofRing(row, Ring.Area)), most = splat(MOST_MIXED) * area;
    const mostSouth = lesser(most, splat(MOST_MIXED) * splat(ofRing(realRow(row - 1), Ring.Area))), mostNorth = lesser(most, splat(MOST_MIXED) * splat(ofRing(realRow(row + 1), Ring.Area)));
    const side = splat(ofRing(row, Ring.Height) / ofRing(row, Ring.Dx));
    const toSouth = splat(ofRing(row - 1, Ring.Opening) / ofRing(row - 1, Ring.Dy)), toNorth = splat(ofRing(row, Ring.Opening) / ofRing(row, Ring.Dy));
    for (let at = row * ringStep, stop = at + layerCount * lineStep; at < stop; at += VECTOR) {
      const zonal = settled(out + at, mixedIn(x + at, viscosity + at, mass + at, -CELL, own, other, side, most) + mixedIn(x + at, viscosity + at, mass + at, CELL, own, other, side, most));
      const meridional = mixedIn(x + at, viscosity + at, mass + at, south, own, other, toSouth, mostSouth) + mixedIn(x + at, viscosity + at, mass + at, north, own, other, toNorth, mostNorth);
      write(out + at, read(x + at) + (zonal + meridional) / (area * read(mass + at)));
    }
  }
}

/** Adds the horizontal advection of ν̃ to `out`. */
export function blowEddies(begin: i32, end: i32, frame: ptr, first: i32, eddies: ptr, out: ptr, dt: f64): void {
  useFrame(frame);
  const eddy = readWord(eddies, EddySlot.Eddy), u = readWord(eddies, EddySlot.U), v = readWord(eddies, EddySlot.V), most = splat(MOST_BLOWN);
  for (let row = first + begin; row < first + end; row++) {
    const south = (realRow(row - 1) - row) * ringStep, north = (realRow(row + 1) - row) * ringStep;
    const eastward = splat(dt / ofRing(row, Ring.Dx)), northward = splat((2 * dt) / (ofRing(row, Ring.Dy) + ofRing(row - 1, Ring.Dy)));
    for (let at = row * ringStep, stop = at + layerCount * lineStep; at < stop; at += VECTOR) {
      const x = greater(lesser(eastward * read(u + at), most), -most), y = greater(lesser(northward * read(v + at), most), -most), here = read(eddy + at);
      write(out + at, read(out + at) + (upwindChange(x, read(eddy + at - CELL), here, read(eddy + at + CELL)) + upwindChange(y, read(eddy + at + south), here, read(eddy + at + north))));
    }
  }
}

/** An interface has half the mass of each of its layers. A wind also feels the ground. */
export function mixThroughLayers(begin: i32, end: i32, frame: ptr, first: i32, eddies: ptr, field: ptr, kind: i32): void {
  useFrame(frame);
  const span = lineStep, toOver = sparePlane(0), toUnder = sparePlane(1), zeros = fillLine(spareLine(0), 0), last = (layerCount - 1) * span;
  for (let row = first + begin; row < first + end; row++) {
    const x = field + row * ringStep, exchange = readWord(eddies, kind == Stirred.Theta ? EddySlot.HeatExchange : EddySlot.Exchange) + row * ringStep;
    const mass = heldRow(Held.Thickness, row), drag = readWord(eddies, EddySlot.Drag) + row * span;
    for (let k = 0; k < layerCount; k++) {
      const exchangeOver = k > 0 ? exchange - span : zeros, other = kind != Stirred.Theta ? mass : k < layerCount - 1 ? mass + span : zeros - last;
      for (let at = k * span, stop = at + span; at < stop; at += VECTOR) {
        const perMass = splat(2) / (read(mass + at) + read(other + at));
        write(toOver + at, perMass * read(exchangeOver + at));
        write(toUnder + at, perMass * read(exchange + at));
      }
    }
    for (let at = 0; at < span && kind == Stirred.Wind; at += VECTOR) {
      const kept = splat(1) / (splat(1) + read(drag + at));
      write(x + last + at, kept * read(x + last + at));
      write(toOver + last + at, kept * read(toOver + last + at));
    }
    solveEddyColumns(x, toOver, toUnder);
  }
}
