// Flux-corrected transport of θ and tracers on the final fluxes of mass (Bao et al. 2012, §3d and §3f). The limiter holds
// the concentration within the old range of a cell and its neighbours.
import { TINY, negative, positive, withoutTail } from "../arithmetic";
import { CELL, SINGLE, VECTOR, below, choose, greater, lesser, magnitude, ptr, read, readCell, readWord, settled, splat, vec, write, writeCell } from "../lanes";
import { adamsBashforth } from "../steppers/adams-bashforth";
import { edgeValue, leastOfThree, mostOfThree, outflowOfThree, shareWithin } from "./continuity";
import { CellLink, EdgeWeight, FimSlot, KEPT_EDGES } from "./records";
import { cellLink, cellWeights, columnSum, edgeWeights, fimScratch, outThrough, weightIn } from "./tables";

/** Round-off must not carry a cell past its bound. */
const ALMOST_ALL: f64 = SINGLE ? 1 - 1e-6 : 1 - 2e-15;
/** In Pa. What is divided by it stays finite. */
const NO_MASS: f64 = 1e-20;

/** A long step is centred, and a short one takes the mean over the slab of mass that is swept. @variants {0,1} */
function tracerFluxesOf(long: i32, begin: i32, end: i32, fim: ptr, tracer: ptr, ofNow: f64, dt: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, thickness = readWord(fim, FimSlot.Thickness), correction = readWord(fim, FimSlot.Correction);
  const fluxes = readWord(fim, long != 0 ? FimSlot.Crossing : FimSlot.FluxOlder), now = splat(ofNow);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep);
    for (let kept = 0; kept < KEPT_EDGES; kept++) {
      const beyond = cellLink(fim, cell, CellLink.Kept + 3 * kept), left = cellLink(fim, cell, CellLink.Kept + 3 * kept + 1), right = cellLink(fim, cell, CellLink.Kept + 3 * kept + 2);
      const edge = own + kept * readWord(fim, FimSlot.EdgeStep), weights = edgeWeights(fim, cell, kept), sweep = weightIn(weights, EdgeWeight.PerRectangle) * splat(dt);
      for (let k = 0; k < span; k += VECTOR) {
        const flux = read(fluxes + edge + k), here = read(tracer + own + k), there = read(tracer + beyond + k);
        if (long != 0) {
          write(correction + edge + k, splat(0.5) * magnitude(flux) * (there - here));
        } else {
          const backward = below(flux, splat(0)), mass = choose(backward, read(thickness + beyond + k), read(thickness + own + k));
          const excess = edgeValue(weights, here, there, read(tracer + left + k), read(tracer + right + k)) - choose(backward, there, here);
          write(correction + edge + k, now * flux * excess * (positive(mass - magnitude(flux) * sweep) / (mass + splat(TINY))));
        }
      }
    }
  }
}

/** `ofNow` is 0 for a long step. */
export function fimTracerFluxes(begin: i32, end: i32, fim: ptr, tracer: ptr, ofNow: f64, dt: f64): void {
  tracerFluxesOf(ofNow == 0 ? 1 : 0, begin, end, fim, tracer, ofNow, dt);
}

/** @inline */
function carriedOut(weights: ptr, side: i32, flux: ptr, here: vec, there: ptr): vec {
  const out = outThrough(weights, side, flux);
  return positive(out) * here + negative(out) * read(there);
}

/** @variants {0,1} */
function tracerSharesOf(long: i32, begin: i32, end: i32, fim: ptr, tracer: ptr, last: ptr, older: ptr, clipped: ptr, ofNow: f64, ofLast: f64, ofOlder: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, before = readWord(fim, FimSlot.Thickness), after = readWord(fim, FimSlot.NewThickness), correction = readWord(fim, FimSlot.Correction);
  const guess = readWord(fim, FimSlot.Guess), rise = readWord(fim, FimSlot.Rise), fall = readWord(fim, FimSlot.Fall), made = fimScratch(fim);
  const fluxes = readWord(fim, long != 0 ? FimSlot.Crossing : FimSlot.FluxOlder), now = splat(ofNow), earlier = splat(ofLast), earliest = splat(ofOlder);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell);
    const n0 = cellLink(fim, cell, CellLink.Neighbour + 0), n1 = cellLink(fim, cell, CellLink.Neighbour + 1), n2 = cellLink(fim, cell, CellLink.Neighbour + 2);
    const n3 = cellLink(fim, cell, CellLink.Neighbour + 3), n4 = cellLink(fim, cell, CellLink.Neighbour + 4), n5 = cellLink(fim, cell, CellLink.Neighbour + 5);
    const e0 = cellLink(fim, cell, CellLink.Edge + 0), e1 = cellLink(fim, cell, CellLink.Edge + 1), e2 = cellLink(fim, cell, CellLink.Edge + 2);
    const e3 = cellLink(fim, cell, CellLink.Edge + 3), e4 = cellLink(fim, cell, CellLink.Edge + 4), e5 = cellLink(fim, cell, CellLink.Edge + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const here = read(tracer + own + k);
      const half = carriedOut(weights, 0, fluxes + e0 + k, here, tracer + n0 + k) + carriedOut(weights, 1, fluxes + e1 + k, here, tracer + n1 + k) + carriedOut(weights, 2, fluxes + e2 + k, here, tracer + n2 + k);
      const low = lesser(here, leastOfThree(tracer + n0 + k, tracer + n1 + k, tracer + n2 + k));
      const high = settled(made + k, greater(here, mostOfThree(tracer + n0 + k, tracer + n1 + k, tracer + n2 + k)));
      const rest = carriedOut(weights, 3, fluxes + e3 + k, here, tracer + n3 + k) + carriedOut(weights, 4, fluxes + e4 + k, here, tracer + n4 + k) + carriedOut(weights, 5, fluxes + e5 + k, here, tracer + n5 + k);
      const least = lesser(low, leastOfThree(tracer + n3 + k, tracer + n4 + k, tracer + n5 + k));
      const most = settled(made + k, greater(high, mostOfThree(tracer + n3 + k, tracer + n4 + k, tracer + n5 + k)));
      const change = long != 0 ? -(half + rest) : adamsBashforth(-(half + rest), last + own + k, older + own + k, now, earlier, earliest);
      const mass = read(after + own + k), gain = change + here * (read(before + own + k) - mass);
      const value = lesser(greater(here + gain / (mass + splat(NO_MASS)), least), most), room = mass * splat(ALMOST_ALL);
      write(made + k, (value - here) * mass - gain);
      write(guess + own + k, value);
      write(rise + own + k, (most - value) * room);
      write(fall + own + k, (value - least) * room);
    }
    for (let k = 0; k < span; k += VECTOR) {
      const a0 = outThrough(weights, 0, correction + e0 + k), a1 = outThrough(weights, 1, correction + e1 + k), a2 = outThrough(weights, 2, correction + e2 + k);
      const a3 = outThrough(weights, 3, correction + e3 + k), a4 = outThrough(weights, 4, correction + e4 + k), a5 = outThrough(weights, 5, correction + e5 + k);
      write(fall + own + k, shareWithin(read(fall + own + k), positive(a0) + positive(a1) + positive(a2) + (positive(a3) + positive(a4) + positive(a5))));
      write(rise + own + k, shareWithin(read(rise + own + k), magnitude(negative(a0) + negative(a1) + negative(a2) + (negative(a3) + negative(a4) + negative(a5)))));
    }
    writeCell(clipped + cell * CELL, readCell(clipped + cell * CELL) + columnSum(made, span));
  }
}

/** The upwind solution, clipped to its bounds, and the shares of the antidiffusive fluxes that fit. What clipping makes goes to `clipped`. A long step has no `last`. */
export function fimTracerShares(begin: i32, end: i32, fim: ptr, tracer: ptr, last: ptr, older: ptr, clipped: ptr, ofNow: f64, ofLast: f64, ofOlder: f64): void {
  tracerSharesOf(last == 0 ? 1 : 0, begin, end, fim, tracer, last, older, clipped, ofNow, ofLast, ofOlder);
}

/** @inline */
function limitedOut(weights: ptr, side: i32, correction: ptr, rise: vec, fall: vec, theirRise: ptr, theirFall: ptr): vec {
  const out = outThrough(weights, side, correction);
  return positive(out) * lesser(fall, read(theirRise)) + negative(out) * lesser(rise, read(theirFall));
}

/** `tendency` gets the correction too, unless it is 0. */
export function fimCorrectTracer(begin: i32, end: i32, fim: ptr, tracer: ptr, tendency: ptr, ofNow: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, after = readWord(fim, FimSlot.NewThickness), correction = readWord(fim, FimSlot.Correction);
  const guess = readWord(fim, FimSlot.Guess), rise = readWord(fim, FimSlot.Rise), fall = readWord(fim, FimSlot.Fall), lost = fimScratch(fim), perWeight = splat(1 / ofNow);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell);
    const n0 = cellLink(fim, cell, CellLink.Neighbour + 0), n1 = cellLink(fim, cell, CellLink.Neighbour + 1), n2 = cellLink(fim, cell, CellLink.Neighbour + 2);
    const n3 = cellLink(fim, cell, CellLink.Neighbour + 3), n4 = cellLink(fim, cell, CellLink.Neighbour + 4), n5 = cellLink(fim, cell, CellLink.Neighbour + 5);
    const e0 = cellLink(fim, cell, CellLink.Edge + 0), e1 = cellLink(fim, cell, CellLink.Edge + 1), e2 = cellLink(fim, cell, CellLink.Edge + 2);
    const e3 = cellLink(fim, cell, CellLink.Edge + 3), e4 = cellLink(fim, cell, CellLink.Edge + 4), e5 = cellLink(fim, cell, CellLink.Edge + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const up = read(rise + own + k), down = read(fall + own + k);
      let out = settled(lost + k, limitedOut(weights, 0, correction + e0 + k, up, down, rise + n0 + k, fall + n0 + k) + limitedOut(weights, 1, correction + e1 + k, up, down, rise + n1 + k, fall + n1 + k));
      out = settled(lost + k, out + (limitedOut(weights, 2, correction + e2 + k, up, down, rise + n2 + k, fall + n2 + k) + limitedOut(weights, 3, correction + e3 + k, up, down, rise + n3 + k, fall + n3 + k)));
      out = out + (limitedOut(weights, 4, correction + e4 + k, up, down, rise + n4 + k, fall + n4 + k) + limitedOut(weights, 5, correction + e5 + k, up, down, rise + n5 + k, fall + n5 + k));
      write(tracer + own + k, withoutTail(read(guess + own + k) - out / (read(after + own + k) + splat(NO_MASS))));
      write(lost + k, out);
    }
    if (tendency != 0) for (let k = 0; k < span; k += VECTOR) write(tendency + own + k, read(tendency + own + k) - read(lost + k) * perWeight);
  }
}

/** What leaves each cell through `fluxes`, over the lesser of two thicknesses. Layers under a pascal do not count. */
export function fimOutflowShare(begin: i32, end: i32, fim: ptr, out: ptr, fluxes: ptr, first: ptr, second: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL;
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell);
    const e0 = cellLink(fim, cell, CellLink.Edge + 0), e1 = cellLink(fim, cell, CellLink.Edge + 1), e2 = cellLink(fim, cell, CellLink.Edge + 2);
    const e3 = cellLink(fim, cell, CellLink.Edge + 3), e4 = cellLink(fim, cell, CellLink.Edge + 4), e5 = cellLink(fim, cell, CellLink.Edge + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const leaving = outflowOfThree(weights, 0, fluxes + e0 + k, fluxes + e1 + k, fluxes + e2 + k) + outflowOfThree(weights, 3, fluxes + e3 + k, fluxes + e4 + k, fluxes + e5 + k);
      write(out + own + k, leaving / greater(lesser(read(first + own + k), read(second + own + k)), splat(1)));
    }
  }
}
