// What the momentum equations take from the neighbourhood: kinetic energy, mass fluxes and potential vorticity.
import { CELL, VECTOR, greater, magnitude, ptr, read, splat, vec, write } from "../lanes";
import { fillLine, heldRow, heldSurface, layerCount, lineStep, ofRing, realRow, ringMean, ringStep, southRow, useFrame } from "./frame";
import { Held, Ring } from "./records";

/** Two thirds of a wind's square and one third of that of its neighbours' mean, against the instability of Hollingsworth et al. (1983). @inline */
function blendedSquare(wind: vec, neighbours: vec): vec {
  return splat(2.0 / 3.0) * wind * wind + splat(1.0 / 12.0) * neighbours * neighbours;
}

function findKinetic(row: i32): void {
  const kinetic = heldRow(Held.Kinetic, row), u = heldRow(Held.U, row), v = heldRow(Held.V, row), vSouth = heldRow(Held.V, row - 1), stop = layerCount * lineStep;
  // A wall is a mirror. A polar row has only itself.
  const polar = ofRing(row, Ring.Pole) + ofRing(row - 1, Ring.Pole) > 0;
  const before = polar ? u : heldRow(Held.U, realRow(row - 1)), beyond = polar ? u : heldRow(Held.U, realRow(row + 1));
  const north = splat(0.5 * ofRing(row, Ring.NorthWeight)), south = splat(0.5 * ofRing(row, Ring.SouthWeight));
  for (let at = 0; at < stop; at += VECTOR) {
    const east = blendedSquare(read(u + at), read(before + at) + read(beyond + at)), west = blendedSquare(read(u + at - CELL), read(before + at - CELL) + read(beyond + at - CELL));
    const meridional = north * blendedSquare(read(v + at), read(v + at - CELL) + read(v + at + CELL)) + south * blendedSquare(read(vSouth + at), read(vSouth + at - CELL) + read(vSouth + at + CELL));
    write(kinetic + at, splat(0.25) * (east + west) + meridional);
  }
}

/** Divergence damping is a gradient, so it joins the geopotential. */
function dampDivergence(row: i32, u: ptr, v: ptr, viscosity: f64): void {
  const potential = heldRow(Held.Geopotential, row), perArea = viscosity / ofRing(row, Ring.Area), step = ringStep;
  const side = splat(perArea * ofRing(row, Ring.Height)), north = splat(perArea * ofRing(row, Ring.Opening)), south = splat(perArea * ofRing(row - 1, Ring.Opening));
  for (let at = 0, stop = layerCount * lineStep; at < stop; at += VECTOR) {
    write(potential + at, read(potential + at) - (side * (read(u + at) - read(u + at - CELL)) + (north * read(v + at) - south * read(v + at - step))));
  }
}

function findFlux(flux: ptr, wind: ptr, mass: ptr, neighbour: ptr, length: f64): void {
  const half = splat(0.5 * length);
  for (let at = 0, stop = layerCount * lineStep; at < stop; at += VECTOR) write(flux + at, half * read(wind + at) * (read(mass + at) + read(neighbour + at)));
}

/** (f + ξ) / Δp at the north-eastern corners. A wall is slippery, and has no ξ. */
function findPv(row: i32): void {
  const u = heldRow(Held.U, row), v = heldRow(Held.V, row), step = ringStep, perArea: f64 = ofRing(row, Ring.Opening) > 0 ? 1 / ofRing(row, Ring.CornerArea) : 0;
  const side = splat(perArea * ofRing(row, Ring.Dy)), south = splat(perArea * ofRing(row, Ring.Dx)), north = splat(perArea * ofRing(row + 1, Ring.Dx));
  const pv = heldRow(Held.Pv, row), mass = heldRow(Held.Thickness, realRow(row)), massNorth = heldRow(Held.Thickness, realRow(row + 1)), coriolis = splat(ofRing(row, Ring.Coriolis));
  for (let at = 0, stop = layerCount * lineStep; at < stop; at += VECTOR) {
    const vorticity = side * (read(v + at + CELL) - read(v + at)) + (south * read(u + at) - north * read(u + at + step));
    write(pv + at, (splat(4) * (coriolis + vorticity)) / (read(mass + at) + read(mass + at + CELL) + (read(massNorth + at) + read(massNorth + at + CELL))));
  }
}

/** From the circulation round the nearest circle. */
function findPolarPv(row: i32): void {
  const circle = realRow(row), turning = (row == circle ? ofRing(circle, Ring.Dx) : -ofRing(circle, Ring.Dx)) / ofRing(row, Ring.CornerArea);
  for (let line = 0; line < layerCount * lineStep; line += lineStep) {
    fillLine(heldRow(Held.Pv, row) + line, (ofRing(row, Ring.Coriolis) + turning * ringMean(heldRow(Held.U, circle) + line)) / ringMean(heldRow(Held.Thickness, circle) + line));
  }
}

/** It may start one row south of the grid. The winds `u` and `v` are damped, by a `viscosity` of at most `limit` times a row's Δx² or `shortest`². */
export function prepareForces(begin: i32, end: i32, frame: ptr, first: i32, u: ptr, v: ptr, viscosity: f64, limit: f64, shortest: f64): void {
  useFrame(frame);
  for (let row = first + begin; row < first + end; row++) {
    const mass = heldRow(Held.Thickness, row), dx = ofRing(row, Ring.Dx), safe = limit * (dx > shortest ? dx * dx : shortest * shortest);
    if (ofRing(row, Ring.Pole) != 0) findPolarPv(row);
    else findPv(row);
    findFlux(heldRow(Held.NorthFlux, row), heldRow(Held.V, row), mass, heldRow(Held.Thickness, realRow(row + 1)), ofRing(row, Ring.Opening));
    if (row < southRow) continue;
    findFlux(heldRow(Held.EastFlux, row), heldRow(Held.U, row), mass, mass + CELL, ofRing(row, Ring.Height));
    findKinetic(row);
    if (viscosity > 0) dampDivergence(row, u + row * ringStep, v + row * ringStep, viscosity < safe ? viscosity : safe);
  }
}

/** The Courant number of a second in each column, and at least `slowest`. `margin` weighs the wind against gravity waves. */
export function columnRates(begin: i32, end: i32, frame: ptr, first: i32, out: ptr, margin: f64, slowest: f64): void {
  useFrame(frame);
  for (let row = first + begin; row < first + end; row++) {
    const span = lineStep, rates = fillLine(out + row * span, 0), u = heldRow(Held.U, row), v = heldRow(Held.V, row), speed = heldSurface(Held.WaveSpeed, row);
    const eastward = splat(margin * ofRing(row, Ring.ZonalRate)), northward = splat(margin / ofRing(row, Ring.Dy)), waves = splat(ofRing(row, Ring.WaveRate));
    for (let line = 0; line < layerCount * span; line += span) {
      for (let at = 0; at < span; at += VECTOR) write(rates + at, greater(read(rates + at), eastward * magnitude(read(u + line + at)) + northward * magnitude(read(v + line + at))));
    }
    for (let at = 0; at < span; at += VECTOR) write(rates + at, greater(splat(slowest), read(rates + at) + waves * read(speed + at)));
  }
}
