// Flux-corrected transport of Δp under Adams-Bashforth (Bao et al. 2012, §3d; Zalesak 1979). The limiter acts on the
// present flux alone, and the two before it enter as they ended. Where Δp need not be monotone, only outflow is limited.
import { TINY, negative, positive, withoutTail } from "../arithmetic";
import { CELL, VECTOR, below, choose, greater, lesser, magnitude, ptr, quotient, read, readCell, readWord, settled, splat, vec, write } from "../lanes";
import { adamsBashforth } from "../steppers/adams-bashforth";
import { CellLink, EdgeWeight, FimSlot, KEPT_EDGES } from "./records";
import { cellLink, cellWeights, columnSum, edgeWeights, fimScratch, outThrough, weightIn } from "./tables";

/** A cell may lose this share of a layer to the limited fluxes, and through each side that share to what is restored. */
const AFFORDED: f64 = 0.9;
const MOST_RESTORED: f64 = 0.01;
/** That pattern stands 1.5 times its size above its neighbours, whose six differences from that are 1.5 times as large again. */
const SHORTEST_PATTERN: f64 = 13.5;

/** The mean of an edge's two vertices, each a mean of three cells. @inline */
export function edgeValue(weights: ptr, own: vec, beyond: vec, left: vec, right: vec): vec {
  return own + (weightIn(weights, EdgeWeight.Shares) * (beyond - own) + weightIn(weights, EdgeWeight.Shares + 1) * (left - own) + weightIn(weights, EdgeWeight.Shares + 2) * (right - own));
}

/** The share of what is wanted that there is room for. @inline */
export function shareWithin(room: vec, wanted: vec): vec {
  return lesser(room, wanted) / (wanted + splat(TINY));
}

/** @inline */
export function leastOfThree(a: ptr, b: ptr, c: ptr): vec {
  return lesser(lesser(read(a), read(b)), read(c));
}

/** @inline */
export function mostOfThree(a: ptr, b: ptr, c: ptr): vec {
  return greater(greater(read(a), read(b)), read(c));
}

/** What leaves through three sides, from the `first` on. @inline */
export function outflowOfThree(weights: ptr, first: i32, a: ptr, b: ptr, c: ptr): vec {
  return positive(outThrough(weights, first, a)) + positive(outThrough(weights, first + 1, b)) + positive(outThrough(weights, first + 2, c));
}

/** @inline */
function normalPart(weights: ptr, which: i32, u: ptr, v: ptr): vec {
  return weightIn(weights, 2 * which) * read(u) + weightIn(weights, 2 * which + 1) * read(v);
}

/**
 * The high-order flux has the mean over the slab that is swept. If Δp is to be `monotone`, the upwind flux takes the place of the
 * older one and the rest is a correction. @variants {0,1}
 */
function massFluxesOf(monotone: i32, begin: i32, end: i32, fim: ptr, ofNow: f64, ofLast: f64, ofOlder: f64, dt: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, u = readWord(fim, FimSlot.U), v = readWord(fim, FimSlot.V), thickness = readWord(fim, FimSlot.Thickness);
  const crossing = readWord(fim, FimSlot.Crossing), correction = readWord(fim, FimSlot.Correction), last = readWord(fim, FimSlot.FluxLast), older = readWord(fim, FimSlot.FluxOlder);
  const now = splat(ofNow), before = splat(ofLast), earlier = splat(ofOlder);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep);
    for (let kept = 0; kept < KEPT_EDGES; kept++) {
      const beyond = cellLink(fim, cell, CellLink.Kept + 3 * kept), left = cellLink(fim, cell, CellLink.Kept + 3 * kept + 1), right = cellLink(fim, cell, CellLink.Kept + 3 * kept + 2);
      const edge = own + kept * readWord(fim, FimSlot.EdgeStep), weights = edgeWeights(fim, cell, kept);
      const sweep = weightIn(weights, EdgeWeight.PerRectangle) * splat(dt);
      for (let k = 0; k < span; k += VECTOR) {
        const near = settled(crossing + edge + k, normalPart(weights, 0, u + own + k, v + own + k) + normalPart(weights, 1, u + beyond + k, v + beyond + k));
        const flow = settled(crossing + edge + k, near + (normalPart(weights, 2, u + left + k, v + left + k) + normalPart(weights, 3, u + right + k, v + right + k)));
        const here = read(thickness + own + k), there = read(thickness + beyond + k), upstream = choose(below(flow, splat(0)), there, here);
        const excess = (edgeValue(weights, here, there, read(thickness + left + k), read(thickness + right + k)) - upstream) * (splat(1) - magnitude(flow) * sweep);
        if (monotone != 0) write(correction + edge + k, now * flow * excess);
        write(crossing + edge + k, adamsBashforth(flow * (monotone != 0 ? upstream : upstream + excess), last + edge + k, older + edge + k, now, before, earlier));
      }
    }
  }
}

export function fimMassFluxes(begin: i32, end: i32, fim: ptr, monotone: i32, ofNow: f64, ofLast: f64, ofOlder: f64, dt: f64): void {
  massFluxesOf(monotone, begin, end, fim, ofNow, ofLast, ofOlder, dt);
}

/** out = from - div(crossing), with no less than `floor`. */
function drained(begin: i32, end: i32, fim: ptr, out: ptr, from: ptr, floor: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, crossing = readWord(fim, FimSlot.Crossing), least = splat(floor);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell);
    const e0 = cellLink(fim, cell, CellLink.Edge + 0), e1 = cellLink(fim, cell, CellLink.Edge + 1), e2 = cellLink(fim, cell, CellLink.Edge + 2);
    const e3 = cellLink(fim, cell, CellLink.Edge + 3), e4 = cellLink(fim, cell, CellLink.Edge + 4), e5 = cellLink(fim, cell, CellLink.Edge + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const half = outThrough(weights, 0, crossing + e0 + k) + outThrough(weights, 1, crossing + e1 + k) + outThrough(weights, 2, crossing + e2 + k);
      const net = half + (outThrough(weights, 3, crossing + e3 + k) + outThrough(weights, 4, crossing + e4 + k) + outThrough(weights, 5, crossing + e5 + k));
      write(out + own + k, withoutTail(greater(read(from + own + k) - net, least)));
    }
  }
}

export function fimLowThickness(begin: i32, end: i32, fim: ptr): void {
  drained(begin, end, fim, readWord(fim, FimSlot.Guess), readWord(fim, FimSlot.Thickness), -Infinity);
}

/** No cell gives more than it has, so only round-off meets the floor. */
export function fimNewThickness(begin: i32, end: i32, fim: ptr, from: ptr): void {
  drained(begin, end, fim, readWord(fim, FimSlot.NewThickness), from, 0);
}

/** The most that can leave through a side. @inline */
function worstOutflow(weights: ptr, side: i32, crossing: ptr, correction: vec, fall: vec): vec {
  return positive(outThrough(weights, side, crossing) + fall * positive(correction));
}

/** The shares of the antidiffusive inflow and outflow that keep a cell within bounds, and of all outflow that it can afford. */
export function fimThicknessShares(begin: i32, end: i32, fim: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, old = readWord(fim, FimSlot.Thickness), guess = readWord(fim, FimSlot.Guess);
  const crossing = readWord(fim, FimSlot.Crossing), correction = readWord(fim, FimSlot.Correction);
  const rise = readWord(fim, FimSlot.Rise), fall = readWord(fim, FimSlot.Fall), allowance = readWord(fim, FimSlot.Allowance);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell);
    const n0 = cellLink(fim, cell, CellLink.Neighbour + 0), n1 = cellLink(fim, cell, CellLink.Neighbour + 1), n2 = cellLink(fim, cell, CellLink.Neighbour + 2);
    const n3 = cellLink(fim, cell, CellLink.Neighbour + 3), n4 = cellLink(fim, cell, CellLink.Neighbour + 4), n5 = cellLink(fim, cell, CellLink.Neighbour + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const low = read(guess + own + k), here = read(old + own + k);
      const least = lesser(lesser(leastOfThree(old + n0 + k, old + n1 + k, old + n2 + k), leastOfThree(old + n3 + k, old + n4 + k, old + n5 + k)), lesser(here, low));
      const most = settled(rise + own + k, greater(greater(mostOfThree(old + n0 + k, old + n1 + k, old + n2 + k), mostOfThree(old + n3 + k, old + n4 + k, old + n5 + k)), greater(here, low)));
      const lowest = lesser(least, lesser(leastOfThree(guess + n0 + k, guess + n1 + k, guess + n2 + k), leastOfThree(guess + n3 + k, guess + n4 + k, guess + n5 + k)));
      write(rise + own + k, greater(most, greater(mostOfThree(guess + n0 + k, guess + n1 + k, guess + n2 + k), mostOfThree(guess + n3 + k, guess + n4 + k, guess + n5 + k))) - low);
      write(fall + own + k, positive(low - positive(lowest)));
    }
    const e0 = cellLink(fim, cell, CellLink.Edge + 0), e1 = cellLink(fim, cell, CellLink.Edge + 1), e2 = cellLink(fim, cell, CellLink.Edge + 2);
    const e3 = cellLink(fim, cell, CellLink.Edge + 3), e4 = cellLink(fim, cell, CellLink.Edge + 4), e5 = cellLink(fim, cell, CellLink.Edge + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const a0 = outThrough(weights, 0, correction + e0 + k), a1 = outThrough(weights, 1, correction + e1 + k), a2 = outThrough(weights, 2, correction + e2 + k);
      const a3 = outThrough(weights, 3, correction + e3 + k), a4 = outThrough(weights, 4, correction + e4 + k), a5 = outThrough(weights, 5, correction + e5 + k);
      const falling = shareWithin(read(fall + own + k), positive(a0) + positive(a1) + positive(a2) + (positive(a3) + positive(a4) + positive(a5)));
      write(fall + own + k, falling);
      write(rise + own + k, shareWithin(read(rise + own + k), magnitude(negative(a0) + negative(a1) + negative(a2) + (negative(a3) + negative(a4) + negative(a5)))));
      const half = worstOutflow(weights, 0, crossing + e0 + k, a0, falling) + worstOutflow(weights, 1, crossing + e1 + k, a1, falling) + worstOutflow(weights, 2, crossing + e2 + k, a2, falling);
      const rest = worstOutflow(weights, 3, crossing + e3 + k, a3, falling) + worstOutflow(weights, 4, crossing + e4 + k, a4, falling) + worstOutflow(weights, 5, crossing + e5 + k, a5, falling);
      write(allowance + own + k, shareWithin(splat(AFFORDED) * read(old + own + k), half + rest));
    }
  }
}

/** The share of its outflow that a cell can afford, where that is all that limits Δp. */
export function fimAllowance(begin: i32, end: i32, fim: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, old = readWord(fim, FimSlot.Thickness), crossing = readWord(fim, FimSlot.Crossing), allowance = readWord(fim, FimSlot.Allowance);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), weights = cellWeights(fim, cell);
    const e0 = cellLink(fim, cell, CellLink.Edge + 0), e1 = cellLink(fim, cell, CellLink.Edge + 1), e2 = cellLink(fim, cell, CellLink.Edge + 2);
    const e3 = cellLink(fim, cell, CellLink.Edge + 3), e4 = cellLink(fim, cell, CellLink.Edge + 4), e5 = cellLink(fim, cell, CellLink.Edge + 5);
    for (let k = 0; k < span; k += VECTOR) {
      const leaving = outflowOfThree(weights, 0, crossing + e0 + k, crossing + e1 + k, crossing + e2 + k) + outflowOfThree(weights, 3, crossing + e3 + k, crossing + e4 + k, crossing + e5 + k);
      write(allowance + own + k, shareWithin(splat(AFFORDED) * read(old + own + k), leaving));
    }
  }
}

/**
 * The share of each layer of the cell upstream that makes up a column's `lost` flux. The wind cannot feel the
 * shortest pattern in ps, so a biharmonic flux takes `smoothing` / spacing of it.
 */
function restoredShare(fim: ptr, cell: i32, kept: i32, beyond: i32, lost: f64, smoothing: f64): f64 {
  const other = quotient(beyond, readWord(fim, FimSlot.ColumnStep)), peaks = readWord(fim, FimSlot.Peaks);
  const perRectangle = readCell(edgeWeights(fim, cell, kept) + EdgeWeight.PerRectangle * CELL);
  // Of a regular hexagon with this edge, so that it does not matter which of the two cells keeps it.
  const area = perRectangle > 0 ? 1.5 / perRectangle : 0, areaPerSpacing = Math.sqrt(0.5 * Math.sqrt(3) * area);
  const lacking = lost + ((smoothing * areaPerSpacing) / SHORTEST_PATTERN) * (readCell(peaks + cell * CELL) - readCell(peaks + other * CELL));
  const share = lacking / (readCell(readWord(fim, FimSlot.Masses) + (lacking > 0 ? cell : other) * CELL) + 1e-20), most = MOST_RESTORED * area;
  return share > most ? most : share < -most ? -most : share;
}

/**
 * The negative weight of the last step can overdraw a layer that empties, so its outflow is scaled down. With `restores`,
 * what the limiter took from a column's flux is given back in proportion to the thickness upstream, as FIM's source has done.
 * Both go into the present flux too, and Δp stays the exact sum of the final fluxes. `summed` gathers what crosses, unless it is 0.
 * @variants {0,1}
 */
function limitFluxesOf(monotone: i32, begin: i32, end: i32, fim: ptr, summed: ptr, restores: i32, smoothingSpeed: f64, ofNow: f64): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, crossing = readWord(fim, FimSlot.Crossing), correction = readWord(fim, FimSlot.Correction), flux = readWord(fim, FimSlot.FluxOlder);
  const rise = readWord(fim, FimSlot.Rise), fall = readWord(fim, FimSlot.Fall), allowance = readWord(fim, FimSlot.Allowance), perWeight = splat(1 / ofNow);
  const thickness = readWord(fim, FimSlot.Thickness), row = readWord(fim, FimSlot.PaddedStep), totals = fimScratch(fim), lacks = totals + KEPT_EDGES * row;
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep);
    for (let kept = 0; monotone != 0 && kept < KEPT_EDGES; kept++) {
      const beyond = cellLink(fim, cell, CellLink.Kept + 3 * kept), edge = own + kept * readWord(fim, FimSlot.EdgeStep), at = kept * row;
      for (let k = 0; k < span; k += VECTOR) {
        const low = read(crossing + edge + k), wanted = read(correction + edge + k);
        const applied = positive(wanted) * lesser(read(fall + own + k), read(rise + beyond + k)) + negative(wanted) * lesser(read(rise + own + k), read(fall + beyond + k));
        write(totals + at + k, low + applied);
        write(lacks + at + k, wanted - applied);
      }
    }
    for (let kept = 0; kept < KEPT_EDGES; kept++) {
      const beyond = cellLink(fim, cell, CellLink.Kept + 3 * kept), edge = own + kept * readWord(fim, FimSlot.EdgeStep), at = kept * row;
      const lost = monotone != 0 ? columnSum(lacks + at, span) : 0;
      const restored = restores != 0 ? restoredShare(fim, cell, kept, beyond, lost, smoothingSpeed * ofNow) : 0, share = splat(restored), donor = thickness + (restored > 0 ? own : beyond);
      for (let k = 0; k < span; k += VECTOR) {
        const limited = monotone != 0 ? read(totals + at + k) : read(crossing + edge + k);
        const total = positive(limited) * read(allowance + own + k) + negative(limited) * read(allowance + beyond + k) + share * read(donor + k);
        write(flux + edge + k, withoutTail(read(flux + edge + k) + (total - read(crossing + edge + k)) * perWeight));
        write(crossing + edge + k, total);
      }
      if (summed != 0) for (let k = 0; k < span; k += VECTOR) write(summed + edge + k, read(summed + edge + k) + read(crossing + edge + k));
    }
  }
}

export function fimLimitFluxes(begin: i32, end: i32, fim: ptr, monotone: i32, summed: ptr, restores: i32, smoothingSpeed: f64, ofNow: f64): void {
  limitFluxesOf(monotone, begin, end, fim, summed, restores, smoothingSpeed, ofNow);
}
