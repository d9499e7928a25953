// The vertical part of a step on columns, whose sites lie together from the ground up. What the explicit scheme has no
// room for is upwind and implicit (Wicker and Skamarock 2020), as is diffusion.
import { TINY, negative, positive, withoutTail } from "../arithmetic";
import { CELL, LANES, VECTOR, below, gather, greater, lane, lesser, linkAt, magnitude, only, ptr, read, readLink, readWord, splat, vec, write, writeCell } from "../lanes";
import { GROUP } from "../mesh/records";
import { ownScratch } from "../thread";
import { StackSlot, VolumeSlot } from "./records";
import { keep, own } from "./tables";

/** Where `courant` holds the share of a site that leaves it, only the horizontal part stays. The vertical part may fill it up to `most`. */
export function shareVertical(begin: i32, end: i32, record: ptr, stack: ptr, courant: ptr, most: f64): void {
  const up = readWord(stack, StackSlot.Upward);
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL;
    const vertical = (positive(read(up + at)) - negative(read(up + at - CELL))) * own(record, VolumeSlot.PerMass, site);
    const horizontal = positive(read(courant + at) - vertical), wanted = vertical + splat(TINY);
    write(courant + at, horizontal);
    keep(stack, StackSlot.Share, site, splat(1) - lesser(positive(splat(most) - horizontal), wanted) / wanted);
  }
}

/** The implicit part of the flow through the top of the site at `at`. @inline */
function implicitPart(stack: ptr, at: i32): vec {
  const up = read(readWord(stack, StackSlot.Upward) + at), share = readWord(stack, StackSlot.Share) + at;
  return positive(up) * read(share) + negative(up) * read(share + CELL);
}

/**
 * Sets the mass that the explicit part of the step ends with. Where the whole flow keeps a constant, so does each part.
 * Elsewhere it stays between the last mass and what the explicit flow would leave, both of which are positive.
 */
export function splitVertical(begin: i32, end: i32, record: ptr, stack: ptr, before: ptr, after: ptr): void {
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL, above = implicitPart(stack, at), last = read(after + at);
    const outflow = above - implicitPart(stack, at - CELL);
    const carried = read(before + at) - own(record, VolumeSlot.Net, site) + outflow;
    keep(stack, StackSlot.Implicit, site, above);
    keep(stack, StackSlot.Midway, site, greater(lesser(last + outflow, greater(last, carried)), lesser(last, carried)));
  }
}

/** Backward Euler by Thomas's algorithm, with neighbouring columns in the lanes. Sites that are not free keep their values. */
export function solveColumns(begin: i32, end: i32, record: ptr, stack: ptr, out: ptr, psi: ptr, after: ptr): void {
  const height = readWord(stack, StackSlot.Height), rows = ownScratch(readWord(stack, StackSlot.Scratch), readWord(stack, StackSlot.ScratchSize));
  for (let column = begin * GROUP; column < end * GROUP; column += LANES) {
    const link = linkAt(readWord(stack, StackSlot.Bottoms), column);
    let rising = splat(0), sinking = splat(0), coupling = splat(0), value = splat(0);
    for (let k = 0; k < height; k++) {
      const at = k * CELL, flow = gather(readWord(stack, StackSlot.Implicit) + at, link), mixed = gather(readWord(stack, StackSlot.Exchange) + at, link);
      const free = gather(readWord(record, VolumeSlot.Free) + at, link), given = gather(psi + at, link), toAbove = positive(flow) + mixed;
      const pivot = free / (gather(after + at, link) + gather(readWord(stack, StackSlot.Sink) + at, link) + toAbove + (sinking - rising * coupling));
      value = withoutTail(pivot * (gather(readWord(stack, StackSlot.Midway) + at, link) * given + rising * value) + (splat(1) - free) * given);
      rising = toAbove;
      sinking = mixed - negative(flow);
      coupling = pivot * sinking;
      write(rows + 2 * k * VECTOR, value);
      write(rows + (2 * k + 1) * VECTOR, coupling);
    }
    for (let k = height - 1; k >= 0; k--) {
      value = withoutTail(read(rows + 2 * k * VECTOR) + read(rows + (2 * k + 1) * VECTOR) * value);
      for (let index = 0; index < LANES; index++) writeCell(out + k * CELL + readLink(link, index), lane(value, index));
    }
  }
}

/** What the solve has sent up from the site at `at`. @inline */
function solvedFlux(stack: ptr, psi: ptr, at: i32): vec {
  const flow = read(readWord(stack, StackSlot.Implicit) + at), mixed = read(readWord(stack, StackSlot.Exchange) + at);
  // The halo may hold anything.
  return only(below(splat(0), magnitude(flow) + mixed), (positive(flow) + mixed) * read(psi + at) + (negative(flow) - mixed) * read(psi + at + CELL));
}

/** Adds to `left` what the sinks have taken, and what it took to hold the sites that are not free. */
export function countColumnLosses(begin: i32, end: i32, record: ptr, stack: ptr, left: ptr, psi: ptr, after: ptr): void {
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL, value = read(psi + at), free = own(record, VolumeSlot.Free, site);
    const held = (own(stack, StackSlot.Midway, site) - read(after + at)) * value - solvedFlux(stack, psi, at) + solvedFlux(stack, psi, at - CELL);
    write(left + at, read(left + at) + free * own(stack, StackSlot.Sink, site) * value + (splat(1) - free) * held);
  }
}
