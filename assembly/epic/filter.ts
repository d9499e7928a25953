// The polar filter and the hyperviscosity (Dowling et al. 2006, §5.1 and §5.2).
import { withoutTail } from "../arithmetic";
import { HALF_SPAN } from "../elliptic/bundles";
import { transformBundle, useRoots } from "../elliptic/fourier";
import { CELL, VECTOR, anyLane, below, lesser, ptr, quotient, read, readAcross, readDouble, readWord, splat, write, writeAcross } from "../lanes";
import { BUNDLE } from "../records";
import { ownScratch } from "../thread";
import { fillLine, layerCount, lineStep, ofRing, realRow, ringCells, ringStep, useFrame } from "./frame";
import { FilterSlot, GHOST_COLUMNS } from "./records";

/** Even lines become real parts, and odd lines imaginary ones. */
function gatherLines(x: ptr, imaginary: i32, lines: ptr): void {
  const odd = lineStep, apart = 2 * lineStep, stop = ringCells * HALF_SPAN;
  for (let lane = 0; lane < HALF_SPAN; lane += VECTOR) {
    for (let at = lane, from = lines + quotient(lane, CELL) * apart; at < stop; at += HALF_SPAN, from += CELL) {
      write(x + at, readAcross(from, apart));
      write(x + at + imaginary, readAcross(from + odd, apart));
    }
  }
}

/** A second forward transform has given the lines backward. */
function subtractLines(lines: ptr, x: ptr, imaginary: i32): void {
  const odd = lineStep, apart = 2 * lineStep, stop = ringCells * HALF_SPAN;
  for (let lane = 0; lane < HALF_SPAN; lane += VECTOR) {
    write(x + stop + lane, read(x + lane));
    write(x + stop + lane + imaginary, read(x + lane + imaginary));
    for (let at = stop + lane, to = lines + quotient(lane, CELL) * apart; at >= HALF_SPAN; at -= HALF_SPAN, to += CELL) {
      writeAcross(to, apart, withoutTail(readAcross(to, apart) - read(x + at)));
      writeAcross(to + odd, apart, withoutTail(readAcross(to + odd, apart) - read(x + at + imaginary)));
    }
  }
}

/** Leaves the part of each wave that is to go, so that the zonal mean is never touched. */
function keepLosses(x: ptr, imaginary: i32, modes: ptr, reach: ptr, weight: ptr, strength: f64): void {
  const one = splat(1), perCell = splat(1.0 / ringCells);
  for (let at = 0; at < HALF_SPAN; at += VECTOR) {
    write(x + at, splat(0));
    write(x + at + imaginary, splat(0));
  }
  for (let m = 1; 2 * m <= ringCells; m++) {
    const mode = x + m * HALF_SPAN, mirror = x + (ringCells - m) * HALF_SPAN;
    const perSine = splat(1 / readDouble(modes, 2 * m)), damping = splat(strength * readDouble(modes, 2 * m + 1));
    for (let at = 0; at < HALF_SPAN; at += VECTOR) {
      const loss = perCell - (perCell * lesser(read(reach + at) * perSine, one)) / (one + damping * read(weight + at));
      const a = loss * read(mode + at), b = loss * read(mode + at + imaginary), c = loss * read(mirror + at), d = loss * read(mirror + at + imaginary);
      write(mode + at, a);
      write(mode + at + imaginary, b);
      write(mirror + at, c);
      write(mirror + at + imaginary, d);
    }
  }
}

function reachesAll(reach: ptr): bool {
  for (let at = 0; at < HALF_SPAN; at += VECTOR) if (anyLane(below(read(reach + at), splat(1)))) return false;
  return true;
}

/**
 * Multiplies each wave by min(1, reach / sin²) / (1 + strength weight sinⁿ). `lines` is the first of the rank's own, and the
 * two tables have an entry for each pair of them.
 */
export function filterCircles(begin: i32, end: i32, frame: ptr, filter: ptr, lines: ptr, reach: ptr, weight: ptr, strength: f64): void {
  useFrame(frame);
  const radices = readWord(filter, FilterSlot.Radices), imaginary = useRoots(readWord(filter, FilterSlot.Roots), ringCells), depth = quotient(ringStep, lineStep);
  const first = ownScratch(readWord(filter, FilterSlot.Scratch), readWord(filter, FilterSlot.ScratchSize)), second = first + 2 * imaginary;
  for (let bundle = begin; bundle < end; bundle++) {
    const own = lines + bundle * BUNDLE * lineStep, pairs = bundle * HALF_SPAN;
    if (strength == 0 && reachesAll(reach + pairs)) continue;
    gatherLines(first, imaginary, own + GHOST_COLUMNS * CELL);
    const waves = transformBundle(first, second, radices, ringCells);
    keepLosses(waves, imaginary, readWord(filter, FilterSlot.Modes), reach + pairs, weight + pairs, strength);
    subtractLines(own + GHOST_COLUMNS * CELL, transformBundle(waves, waves == first ? second : first, radices, ringCells), imaginary);
    // The partner of an odd last level must not keep round-off that no checkpoint holds.
    for (let line = 1; line < BUNDLE && depth > layerCount; line += 2) if ((bundle * BUNDLE + line) % depth == layerCount) fillLine(own + line * lineStep, 0);
  }
}

/** Adds the meridional hyperviscosity of `field` to a row of `out`. `stencil` is its entry in `Ring`. */
export function smoothRow(out: ptr, field: ptr, row: i32, stencil: i32, strength: f64): void {
  const to = out + row * ringStep, x = field + row * ringStep, stop = layerCount * lineStep;
  for (let near = 1; near < 5; near += 2) {
    const south = field + realRow(row - near) * ringStep, north = field + realRow(row + near) * ringStep;
    const farSouth = field + realRow(row - near - 1) * ringStep, farNorth = field + realRow(row + near + 1) * ringStep;
    const a = splat(strength * ofRing(row, stencil + 4 - near)), b = splat(strength * ofRing(row, stencil + 4 + near));
    const c = splat(strength * ofRing(row, stencil + 3 - near)), d = splat(strength * ofRing(row, stencil + 5 + near));
    for (let at = 0; at < stop; at += VECTOR) {
      const here = read(x + at);
      write(to + at, read(to + at) + (a * (read(south + at) - here) + b * (read(north + at) - here) + (c * (read(farSouth + at) - here) + d * (read(farNorth + at) - here))));
    }
  }
}

export function smoothMeridians(begin: i32, end: i32, frame: ptr, first: i32, out: ptr, field: ptr, stencil: i32, strength: f64): void {
  useFrame(frame);
  for (let row = first + begin; row < first + end; row++) smoothRow(out, field, row, stencil, strength);
}
