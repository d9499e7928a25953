// The limiters of Mittal and Skamarock 2010. Each turns the edges' changes q_e - q_upwind into limited values q_e.
import { TINY, negative, positive } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, below, choose, gather, greater, lesser, linkAt, ptr, read, readWord, splat, vec, write } from "../lanes";
import { CarrySlot, GROUP, UpwindLink } from "./records";
import { rowAt } from "./rows";

/** @inline */
function upwindLinks(record: ptr, edge: i32): ptr {
  return linkAt(readWord(record, CarrySlot.Upwind), edge * (UpwindLink.Stencil + readWord(record, CarrySlot.Stencil)));
}

/** The share of `wanted` for which there is room. @inline */
function share(room: vec, wanted: vec): vec {
  return lesser(splat(1), room / (wanted + splat(TINY)));
}

/** Zalesak 1979: the upwind solution, and the bounds from it and from the old field round the cell. */
export function upwindGuess(begin: i32, end: i32, record: ptr, q: ptr): void {
  const sides = readWord(record, CarrySlot.Sides);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const at = cell * CELL;
    const links = linkAt(readWord(record, CarrySlot.SideLinks), 2 * cell * sides);
    const outflows = rowAt(readWord(record, CarrySlot.Outflows), cell, sides);
    const own = read(q + at);
    let least = own;
    let most = own;
    let loss = splat(0);
    for (let k = 0; k < sides; k++) {
      const beyond = gather(q, links + (2 * k + 1) * LINK);
      loss = loss + negative(read(outflows + k * VECTOR)) * (beyond - own);
      least = lesser(least, beyond);
      most = greater(most, beyond);
    }
    write(readWord(record, CarrySlot.Guess) + at, own - loss / read(readWord(record, CarrySlot.NewMass) + at));
    write(readWord(record, CarrySlot.Least) + at, least);
    write(readWord(record, CarrySlot.Most) + at, most);
  }
}

/** Replaces the bounds by the shares of the antidiffusive flux that may leave and enter. */
export function fluxShares(begin: i32, end: i32, record: ptr): void {
  const sides = readWord(record, CarrySlot.Sides);
  const guesses = readWord(record, CarrySlot.Guess);
  const changes = readWord(record, CarrySlot.Values);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const at = cell * CELL;
    const links = linkAt(readWord(record, CarrySlot.SideLinks), 2 * cell * sides);
    const outflows = rowAt(readWord(record, CarrySlot.Outflows), cell, sides);
    const guess = read(guesses + at);
    let least = lesser(guess, read(readWord(record, CarrySlot.Least) + at));
    let most = greater(guess, read(readWord(record, CarrySlot.Most) + at));
    let leaving = splat(0);
    let entering = splat(0);
    for (let k = 0; k < sides; k++) {
      const flux = read(outflows + k * VECTOR) * gather(changes, links + 2 * k * LINK);
      const beyond = gather(guesses, links + (2 * k + 1) * LINK);
      leaving = leaving + positive(flux);
      entering = entering - negative(flux);
      least = lesser(least, beyond);
      most = greater(most, beyond);
    }
    const mass = read(readWord(record, CarrySlot.NewMass) + at);
    write(readWord(record, CarrySlot.Least) + at, share(mass * (guess - least), leaving));
    write(readWord(record, CarrySlot.Most) + at, share(mass * (most - guess), entering));
  }
}

export function correctFluxes(begin: i32, end: i32, record: ptr, q: ptr): void {
  const mayLeave = readWord(record, CarrySlot.Least);
  const mayEnter = readWord(record, CarrySlot.Most);
  const values = readWord(record, CarrySlot.Values);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const up = upwindLinks(record, edge);
    const down = up + UpwindLink.Downwind * LINK;
    const change = read(values + edge * CELL);
    const kept = choose(below(change, splat(0)), lesser(gather(mayEnter, up), gather(mayLeave, down)), lesser(gather(mayLeave, up), gather(mayEnter, down)));
    write(values + edge * CELL, gather(q, up) + kept * change);
  }
}

/** Thuburn 1996: a value lies within those of the cells that touch its edge. */
export function boundEdges(begin: i32, end: i32, record: ptr, q: ptr): void {
  const width = readWord(record, CarrySlot.LimitsWidth);
  const values = readWord(record, CarrySlot.Values);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const at = edge * CELL;
    const links = linkAt(readWord(record, CarrySlot.Limits), edge * width);
    let low = gather(q, links);
    let high = low;
    for (let k = 1; k < width; k++) {
      const near = gather(q, links + k * LINK);
      low = lesser(low, near);
      high = greater(high, near);
    }
    write(values + at, lesser(greater(read(values + at), low), high));
    write(readWord(record, CarrySlot.Low) + at, low);
    write(readWord(record, CarrySlot.High) + at, high);
  }
}

/** The least and the greatest outflow value that keep a cell within the bounds of its inflow edges. */
export function boundOutflow(begin: i32, end: i32, record: ptr, q: ptr): void {
  const sides = readWord(record, CarrySlot.Sides);
  const lows = readWord(record, CarrySlot.Low);
  const highs = readWord(record, CarrySlot.High);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const at = cell * CELL;
    const links = linkAt(readWord(record, CarrySlot.SideLinks), 2 * cell * sides);
    const outflows = rowAt(readWord(record, CarrySlot.Outflows), cell, sides);
    const own = read(q + at);
    let least = splat(0);
    let most = splat(0);
    let leastGain = splat(0);
    let mostGain = splat(0);
    let leaving = splat(TINY);
    for (let k = 0; k < sides; k++) {
      const outflow = read(outflows + k * VECTOR);
      const low = choose(below(outflow, splat(0)), gather(lows, links + 2 * k * LINK) - own, splat(0));
      const high = choose(below(outflow, splat(0)), gather(highs, links + 2 * k * LINK) - own, splat(0));
      least = lesser(least, low);
      most = greater(most, high);
      leastGain = leastGain - outflow * low;
      mostGain = mostGain - outflow * high;
      leaving = leaving + positive(outflow);
    }
    const mass = read(readWord(record, CarrySlot.NewMass) + at);
    write(readWord(record, CarrySlot.Least) + at, own + (mostGain - mass * most) / leaving);
    write(readWord(record, CarrySlot.Most) + at, own + (leastGain - mass * least) / leaving);
  }
}

export function clipEdges(begin: i32, end: i32, record: ptr): void {
  const least = readWord(record, CarrySlot.Least);
  const most = readWord(record, CarrySlot.Most);
  const values = readWord(record, CarrySlot.Values);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const up = upwindLinks(record, edge);
    write(values + edge * CELL, lesser(greater(read(values + edge * CELL), gather(least, up)), gather(most, up)));
  }
}

/** Dukowicz and Kodis 1987: the share of the slope that keeps a cell's corners within its neighbours' values. */
export function limitSlopes(begin: i32, end: i32, record: ptr, q: ptr): void {
  const sides = readWord(record, CarrySlot.Sides);
  const stencil = readWord(record, CarrySlot.Stencil);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const links = linkAt(readWord(record, CarrySlot.Limits), cell * stencil);
    const slopes = rowAt(readWord(record, CarrySlot.Slopes), cell, 2 * (stencil + sides));
    const corners = slopes + 2 * stencil * VECTOR;
    const own = read(q + cell * CELL);
    let least = splat(0);
    let most = splat(0);
    let x = splat(0);
    let y = splat(0);
    for (let k = 0; k < stencil; k++) {
      const rise = gather(q, links + k * LINK) - own;
      x = x + read(slopes + 2 * k * VECTOR) * rise;
      y = y + read(slopes + (2 * k + 1) * VECTOR) * rise;
      least = lesser(least, rise);
      most = greater(most, rise);
    }
    let lowest = splat(0);
    let highest = splat(0);
    for (let k = 0; k < sides; k++) {
      const rise = x * read(corners + 2 * k * VECTOR) + y * read(corners + (2 * k + 1) * VECTOR);
      lowest = lesser(lowest, rise);
      highest = greater(highest, rise);
    }
    write(readWord(record, CarrySlot.Most) + cell * CELL, lesser(share(most, highest), share(splat(0) - least, splat(0) - lowest)));
  }
}

export function scaleSlopes(begin: i32, end: i32, record: ptr, q: ptr): void {
  const shares = readWord(record, CarrySlot.Most);
  const values = readWord(record, CarrySlot.Values);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const up = upwindLinks(record, edge);
    write(values + edge * CELL, gather(q, up) + gather(shares, up) * read(values + edge * CELL));
  }
}
