// The weights that give the mean of the upwind cell's polynomial over the area that an edge sweeps in a step
// (Skamarock and Menchaca 2010, eq. 8).
import { CELL, LANES, LINK, VECTOR, below, choose, gather, lane, linkAt, ptr, quotient, read, readLink, readWord, splat, vec, write, writeLink } from "../lanes";
import { CarrySlot, GROUP, UpwindLink } from "./records";
import { rowAt } from "./rows";

/** Monomials up to an order, the constant included. @inline */
function termsOf(order: i32): i32 {
  return ((order + 1) * (order + 2)) >> 1;
}

/** Points an edge's links at its upwind cell's stencil, where the wind has turned. */
function linkUpwind(begin: i32, end: i32, record: ptr, terms: i32): void {
  const stencil = readWord(record, CarrySlot.Stencil);
  const stencils = readWord(record, CarrySlot.Stencils);
  const normal = readWord(record, CarrySlot.Normal);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const ends = linkAt(readWord(record, CarrySlot.Ends), 2 * edge);
    const links = linkAt(readWord(record, CarrySlot.Upwind), edge * (UpwindLink.Stencil + stencil));
    const wind = read(normal + edge * CELL);
    for (let index = 0; index < LANES; index++) {
      const upwind: i32 = lane(wind, index) < 0 ? 1 : 0;
      const cell = readLink(ends + upwind * LINK, index);
      if (readLink(links, index) == cell) continue;
      writeLink(links + UpwindLink.Cell * LINK, index, cell);
      writeLink(links + UpwindLink.Downwind * LINK, index, readLink(ends + (1 - upwind) * LINK, index));
      writeLink(links + UpwindLink.Fit * LINK, index, cell * stencil * terms);
      for (let k = 0; k < stencil; k++) writeLink(links + (UpwindLink.Stencil + k) * LINK, index, readWord(stencils, quotient(cell, CELL) * stencil + k));
    }
  }
}

/** @inline */
function weighed(fit: ptr, link: ptr, term: i32, a: vec, b: vec): vec {
  return a * gather(fit + term * CELL, link) + b * gather(fit + (term + 1) * CELL, link);
}

/**
 * The parallelogram is (x, y) + ξ a + η b with ξ and η from -1 to 1. Its moments are written out, which gives what
 * the paper's Gauss quadrature gives at a fraction of the work.
 * @variants {1,2,3,4}
 */
function weighStencils(order: i32, begin: i32, end: i32, record: ptr, dt: f64): void {
  const stencil = readWord(record, CarrySlot.Stencil);
  const fits = readWord(record, CarrySlot.Fits);
  const step = splat(dt);
  const two = splat(2);
  const three = splat(3);
  const third = splat(1.0 / 3.0);
  const kurtosis = splat(2.0 / 15.0);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const at = edge * CELL;
    const frames = rowAt(readWord(record, CarrySlot.Frames), edge, 8);
    const normal = read(readWord(record, CarrySlot.Normal) + at);
    const second = below(normal, splat(0));
    const ax = choose(second, read(frames + 6 * VECTOR), read(frames + 2 * VECTOR));
    const ay = choose(second, read(frames + 7 * VECTOR), read(frames + 3 * VECTOR));
    const perLength = step / read(readWord(record, CarrySlot.Lengths) + at);
    const across = normal * perLength;
    const along = read(readWord(record, CarrySlot.Tangential) + at) * perLength;
    const bx = along * ax + across * ay;
    const by = along * ay - across * ax;
    const x = choose(second, read(frames + 4 * VECTOR), read(frames)) - bx;
    const y = choose(second, read(frames + 5 * VECTOR), read(frames + VECTOR)) - by;

    const sxx = (ax * ax + bx * bx) * third;
    const sxy = (ax * ay + bx * by) * third;
    const syy = (ay * ay + by * by) * third;
    const xx = x * x + sxx;
    const xy = x * y + sxy;
    const yy = y * y + syy;
    const xxx = x * (xx + two * sxx);
    const xxy = y * xx + two * x * sxy;
    const xyy = x * yy + two * y * sxy;
    const yyy = y * (yy + two * syy);
    const xxxx = x * xxx + three * sxx * xx - kurtosis * (ax * ax * ax * ax + bx * bx * bx * bx);
    const xxxy = y * xxx + three * sxy * xx - kurtosis * (ax * ax * ax * ay + bx * bx * bx * by);
    const xxyy = y * xxy + two * sxy * xy + syy * xx - kurtosis * (ax * ax * ay * ay + bx * bx * by * by);
    const xyyy = x * yyy + three * sxy * yy - kurtosis * (ax * ay * ay * ay + bx * by * by * by);
    const yyyy = y * yyy + three * syy * yy - kurtosis * (ay * ay * ay * ay + by * by * by * by);

    const link = linkAt(readWord(record, CarrySlot.Upwind), edge * (UpwindLink.Stencil + stencil)) + UpwindLink.Fit * LINK;
    const weights = rowAt(readWord(record, CarrySlot.Weights), edge, stencil);
    for (let k = 0; k < stencil; k++) {
      const fit = fits + k * termsOf(order) * CELL;
      let weight = gather(fit, link) + weighed(fit, link, 1, x, y);
      if (order > 1) weight = weight + (weighed(fit, link, 3, xx, xy) + yy * gather(fit + 5 * CELL, link));
      if (order > 2) weight = weight + (weighed(fit, link, 6, xxx, xxy) + weighed(fit, link, 8, xyy, yyy));
      if (order > 3) weight = weight + (weighed(fit, link, 10, xxxx, xxxy) + weighed(fit, link, 12, xxyy, xyyy) + yyyy * gather(fit + 14 * CELL, link));
      write(weights + k * VECTOR, weight);
    }
  }
}

export function sweepEdges(begin: i32, end: i32, record: ptr, order: i32, dt: f64): void {
  linkUpwind(begin, end, record, termsOf(order));
  weighStencils(order, begin, end, record, dt);
}
