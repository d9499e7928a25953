// The wind's tendency (Bao et al. 2012, eq. 5), by line integrals round each cell on its own stereographic plane.
import { TINY, positive } from "../arithmetic";
import { CELL, LANES, VECTOR, greater, lane, only, ptr, read, readCell, readWord, settled, splat, squareRoot, vec, within, write, writeCell } from "../lanes";
import { adamsBashforth } from "../steppers/adams-bashforth";
import { isobaricGradient } from "./hydrostatics";
import { CellLink, CellWeight, FimSlot, PADDING, Profile, SIDES } from "./records";
import { cellLink, cellWeights, fimScratch, profileOf, weightIn } from "./tables";

/** The top layer's speed above which the drag sets in, in m/s. */
const DRAG_SPEED: f64 = 90;

/** A neighbour's vector in this cell's frame. @inline */
function eastInFrame(weights: ptr, side: i32, east: ptr, north: ptr): vec {
  return weightIn(weights, CellWeight.Cosine + side) * read(east) - weightIn(weights, CellWeight.Sine + side) * read(north);
}

/** @inline */
function northInFrame(weights: ptr, side: i32, east: ptr, north: ptr): vec {
  return weightIn(weights, CellWeight.Sine + side) * read(east) + weightIn(weights, CellWeight.Cosine + side) * read(north);
}

/** @inline */
function circulationOf(weights: ptr, side: i32, east: vec, north: vec): vec {
  return weightIn(weights, CellWeight.East + side) * north - weightIn(weights, CellWeight.North + side) * east;
}

/** The vorticity, and the wind less `roughness` times the mean of its neighbours. */
export function fimSpin(begin: i32, end: i32, fim: ptr, roughness: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, u = readWord(fim, FimSlot.U), v = readWord(fim, FimSlot.V);
  const vorticity = readWord(fim, FimSlot.Vorticity), roughU = readWord(fim, FimSlot.RoughU), roughV = readWord(fim, FimSlot.RoughV);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell), share = weightIn(weights, CellWeight.PerSides) * splat(roughness);
    const n0 = cellLink(fim, cell, CellLink.Neighbour + 0), n1 = cellLink(fim, cell, CellLink.Neighbour + 1), n2 = cellLink(fim, cell, CellLink.Neighbour + 2);
    const n3 = cellLink(fim, cell, CellLink.Neighbour + 3), n4 = cellLink(fim, cell, CellLink.Neighbour + 4), n5 = cellLink(fim, cell, CellLink.Neighbour + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const u0 = eastInFrame(weights, 0, u + n0 + k, v + n0 + k), v0 = northInFrame(weights, 0, u + n0 + k, v + n0 + k);
      const u1 = eastInFrame(weights, 1, u + n1 + k, v + n1 + k), v1 = northInFrame(weights, 1, u + n1 + k, v + n1 + k);
      let east = u0 + u1, north = v0 + v1, spin = settled(vorticity + own + k, circulationOf(weights, 0, u0, v0) + circulationOf(weights, 1, u1, v1));
      const u2 = eastInFrame(weights, 2, u + n2 + k, v + n2 + k), v2 = northInFrame(weights, 2, u + n2 + k, v + n2 + k);
      const u3 = eastInFrame(weights, 3, u + n3 + k, v + n3 + k), v3 = northInFrame(weights, 3, u + n3 + k, v + n3 + k);
      east = east + (u2 + u3);
      north = north + (v2 + v3);
      spin = settled(vorticity + own + k, spin + (circulationOf(weights, 2, u2, v2) + circulationOf(weights, 3, u3, v3)));
      const u4 = eastInFrame(weights, 4, u + n4 + k, v + n4 + k), v4 = northInFrame(weights, 4, u + n4 + k, v + n4 + k);
      const u5 = eastInFrame(weights, 5, u + n5 + k, v + n5 + k), v5 = northInFrame(weights, 5, u + n5 + k, v + n5 + k);
      const inner = weightIn(weights, CellWeight.OwnEast) * read(v + own + k) - weightIn(weights, CellWeight.OwnNorth) * read(u + own + k);
      write(vorticity + own + k, spin + inner + (circulationOf(weights, 4, u4, v4) + circulationOf(weights, 5, u5, v5)));
      write(roughU + own + k, read(u + own + k) - share * (east + (u4 + u5)));
      write(roughV + own + k, read(v + own + k) - share * (north + (v4 + v5)));
    }
  }
}

/** The rise of M + v²/2 to a neighbour, less Π̄ times that of θ. Differences come first, since M is large. @inline */
function headTo(theirBernoulli: ptr, theirTheta: ptr, bernoulli: vec, theta: vec, exner: vec): vec {
  return read(theirBernoulli) - bernoulli - exner * (read(theirTheta) - theta);
}

/** @inline */
function alongThree(weights: ptr, first: i32, a: vec, b: vec, c: vec): vec {
  return weightIn(weights, first) * a + weightIn(weights, first + 1) * b + weightIn(weights, first + 2) * c;
}

/** Rows of Σ (length / area) (harmonic Δp / own Δp) (w of the neighbour - own w), for the two components. */
function stressesOn(fim: ptr, cell: i32, east: ptr, north: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell);
  const thickness = readWord(fim, FimSlot.Thickness), u = readWord(fim, FimSlot.RoughU), v = readWord(fim, FimSlot.RoughV);
  for (let k = 0; k < span; k += VECTOR) {
    write(east + k, splat(0));
    write(north + k, splat(0));
  }
  for (let side = 0; side < SIDES; side++) {
    const beyond = cellLink(fim, cell, CellLink.Neighbour + side), contact = weightIn(weights, CellWeight.Contact + side);
    const cosine = weightIn(weights, CellWeight.Cosine + side), sine = weightIn(weights, CellWeight.Sine + side);
    for (let k = 0; k < span; k += VECTOR) {
      const grip = (contact * read(thickness + beyond + k)) / (read(thickness + beyond + k) + read(thickness + own + k) + splat(TINY));
      const theirU = read(u + beyond + k), theirV = read(v + beyond + k);
      write(east + k, read(east + k) + grip * (cosine * theirU - sine * theirV - read(u + own + k)));
      write(north + k, read(north + k) + grip * (sine * theirU + cosine * theirV - read(v + own + k)));
    }
  }
}

/** The damping and the drag are a forward step beside the Adams-Bashforth one. */
export function fimAccelerate(begin: i32, end: i32, fim: ptr, ofNow: f64, ofLast: f64, ofOlder: f64, dt: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, u = readWord(fim, FimSlot.U), v = readWord(fim, FimSlot.V), theta = readWord(fim, FimSlot.Theta);
  const bernoulli = readWord(fim, FimSlot.Bernoulli), vorticity = readWord(fim, FimSlot.Vorticity), row = readWord(fim, FimSlot.PaddedStep);
  const uLast = readWord(fim, FimSlot.ULast), uOlder = readWord(fim, FimSlot.UOlder), vLast = readWord(fim, FimSlot.VLast), vOlder = readWord(fim, FimSlot.VOlder);
  const isobaric = profileOf(fim, Profile.Isobaric), damping = profileOf(fim, Profile.Damping), drag = profileOf(fim, Profile.Drag);
  const slopeEast = fimScratch(fim), slopeNorth = slopeEast + row, stressEast = slopeNorth + row, stressNorth = stressEast + row, pushEast = stressNorth + row, pushNorth = pushEast + row;
  const now = splat(ofNow), before = splat(ofLast), earlier = splat(ofOlder), step = splat(dt);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell), exner = readWord(fim, FimSlot.Exner) + cell * row + PADDING * CELL;
    isobaricGradient(fim, cell, slopeEast, slopeNorth, pushEast);
    stressesOn(fim, cell, stressEast, stressNorth);
    const n0 = cellLink(fim, cell, CellLink.Neighbour + 0), n1 = cellLink(fim, cell, CellLink.Neighbour + 1), n2 = cellLink(fim, cell, CellLink.Neighbour + 2);
    const n3 = cellLink(fim, cell, CellLink.Neighbour + 3), n4 = cellLink(fim, cell, CellLink.Neighbour + 4), n5 = cellLink(fim, cell, CellLink.Neighbour + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const head = read(bernoulli + own + k), warmth = read(theta + own + k), share = splat(0.5) * read(isobaric + k);
      const mean = settled(pushEast + k, (splat(0.5) - share) * (read(exner + k) + read(exner + k + CELL)));
      const d0 = headTo(bernoulli + n0 + k, theta + n0 + k, head, warmth, mean), d1 = headTo(bernoulli + n1 + k, theta + n1 + k, head, warmth, mean), d2 = headTo(bernoulli + n2 + k, theta + n2 + k, head, warmth, mean);
      const east = alongThree(weights, CellWeight.East, d0, d1, d2), north = settled(pushNorth + k, alongThree(weights, CellWeight.North, d0, d1, d2));
      const d3 = headTo(bernoulli + n3 + k, theta + n3 + k, head, warmth, mean), d4 = headTo(bernoulli + n4 + k, theta + n4 + k, head, warmth, mean), d5 = headTo(bernoulli + n5 + k, theta + n5 + k, head, warmth, mean);
      write(pushEast + k, east + alongThree(weights, CellWeight.East + 3, d3, d4, d5) + share * (read(slopeEast + k) + read(slopeEast + k + CELL)));
      write(pushNorth + k, north + alongThree(weights, CellWeight.North + 3, d3, d4, d5) + share * (read(slopeNorth + k) + read(slopeNorth + k + CELL)));
    }
    const excess = splat((readCell(u + own) * readCell(u + own) + readCell(v + own) * readCell(v + own)) / (DRAG_SPEED * DRAG_SPEED));
    const braking = squareRoot(excess * positive(excess - splat(1))), coriolis = weightIn(weights, CellWeight.Coriolis);
    for (let k = 0; k < span; k += VECTOR) {
      const east = read(u + own + k), north = read(v + own + k), spin = read(vorticity + own + k) + coriolis;
      const friction = step * read(damping + k), kept = splat(1) - step * braking * read(drag + k);
      write(u + own + k, kept * east + friction * read(stressEast + k) + adamsBashforth(spin * north - read(pushEast + k), uLast + own + k, uOlder + own + k, now, before, earlier));
      write(v + own + k, kept * north + friction * read(stressNorth + k) + adamsBashforth(-(spin * east) - read(pushNorth + k), vLast + own + k, vOlder + own + k, now, before, earlier));
    }
  }
}

/** (`wave` + `share` of the column's greatest speed) / spacing, and that speed itself. */
export function fimWaveRate(begin: i32, end: i32, fim: ptr, rates: ptr, speeds: ptr, wave: f64, share: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, u = readWord(fim, FimSlot.U), v = readWord(fim, FimSlot.V);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep);
    let squared = splat(0);
    for (let k = 0; k < span; k += VECTOR) squared = greater(squared, only(within(span - k), read(u + own + k) * read(u + own + k) + read(v + own + k) * read(v + own + k)));
    const roots = squareRoot(squared);
    let speed: f64 = 0;
    for (let index = 0; index < LANES; index++) if (lane(roots, index) > speed) speed = lane(roots, index);
    writeCell(speeds + cell * CELL, speed);
    writeCell(rates + cell * CELL, (wave + share * speed) * readCell(cellWeights(fim, cell) + CellWeight.PerSpacing * CELL));
  }
}
