// Where the interfaces should go (Bao et al. 2012, §8 and §9). Each stage changes `Row.New`, and never its two ends.
import { positive } from "../arithmetic";
import { mixUnstable } from "../hydrostatic/dry-adjustment";
import { CELL, VECTOR, anyLane, below, choose, greater, lesser, only, ptr, read, readWord, splat, spread, vec, write } from "../lanes";
import { FimConstant, FimSlot, Profile, Row } from "./records";
import { scratchRow } from "./remap";
import { fimConstant, profileOf } from "./tables";

/** In metres. */
const THINNEST_DIFFUSED: f64 = 0.03;
/** No least thickness exceeds this share of the air above. Otherwise thick ones stack up to the top in some columns and not in the next. */
const MOST_INFLATED: f64 = 0.1;

/** From the layer at `first` on, passes what lies beyond the `limit` to the next. `sign` is 1 for too much warmth, and -1 for too little. */
function diluteOffenders(fim: ptr, first: i32, way: i32, limit: vec, sign: f64): void {
  const theta = scratchRow(fim, Row.Mean), width = scratchRow(fim, Row.Width), last = (readWord(fim, FimSlot.Levels) - 1) * VECTOR, side = splat(sign);
  let surplus = splat(0);
  for (let at = first; at >= 0 && at <= last; at += way) {
    const beyond = side * (read(theta + at) - limit);
    if (!anyLane(below(splat(0), greater(surplus, beyond)))) return;
    const diluted = read(theta + at) + (side * surplus) / (read(width + at) + splat(1e-20));
    write(theta + at, choose(below(splat(0), side * (diluted - limit)), limit, diluted));
    surplus = positive(surplus + beyond * read(width + at));
  }
}

/** Eq. 21: each layer of `Row.Mean` shares its mass between the two targets round its θ. */
export function restep(fim: ptr): void {
  const levels = readWord(fim, FimSlot.Levels), last = (levels - 1) * VECTOR, targets = profileOf(fim, Profile.Target), perSteps = profileOf(fim, Profile.PerTargetStep);
  const theta = scratchRow(fim, Row.Mean), width = scratchRow(fim, Row.Width), old = scratchRow(fim, Row.Old), fresh = scratchRow(fim, Row.New), zero = splat(0), one = splat(1);
  mixUnstable(theta, width, levels, scratchRow(fim, Row.Pieces));
  diluteOffenders(fim, 0, VECTOR, spread(targets), 1);
  diluteOffenders(fim, last, -VECTOR, spread(targets + (levels - 1) * CELL), -1);
  write(fresh, read(old));
  write(fresh + last + VECTOR, read(old + last + VECTOR));
  let first = 0;
  for (let k = 0; k < levels - 1; k++) {
    const target = spread(targets + k * CELL), perStep = spread(perSteps + k * CELL);
    while (first <= last && !anyLane(below(read(theta + first), target))) first += VECTOR;
    let pressure = read(old + first);
    for (let at = first; at <= last; at += VECTOR) {
      const share = positive(one - positive(target - read(theta + at)) * perStep);
      if (!anyLane(below(zero, share))) break;
      pressure = pressure + share * read(width + at);
    }
    write(fresh + (k + 1) * VECTOR, pressure);
  }
}

/** For a thickness under twice the least. @inline */
function cushioned(thickness: vec, least: vec): vec {
  return least + (thickness * thickness * splat(0.25)) / least;
}

/** Eq. 22 with its cushion, from the ground and then from the top. */
export function inflate(fim: ptr): void {
  const levels = readWord(fim, FimSlot.Levels), fresh = scratchRow(fim, Row.New), fromBelow = profileOf(fim, Profile.LeastBelow), fromAbove = profileOf(fim, Profile.LeastAbove);
  const ground = read(fresh + levels * VECTOR), one = splat(1);
  const terrain = greater((ground - splat(fimConstant(fim, FimConstant.SigmaTop))) * splat(fimConstant(fim, FimConstant.PerSigmaDepth)), splat(0.01));
  let under = ground, ceiling = ground, scale = one;
  for (let k = levels - 1; k > 0; k--) {
    const least = lesser(spread(fromBelow + k * CELL) * terrain * scale, splat(MOST_INFLATED) * positive(under - read(fresh)) + splat(1e-10));
    ceiling = ceiling - least;
    const wanted = lesser(read(fresh + k * VECTOR), ceiling), thickness = positive(under - wanted), thin = below(thickness, least + least);
    under = anyLane(thin) ? choose(thin, under - cushioned(thickness, least), wanted) : wanted;
    write(fresh + k * VECTOR, under);
    // Above the first layer that needs none, inflation falls to 0.4, 0.2, 0.1 and 0.05.
    scale = choose(below(scale, one), greater(scale * splat(0.5), splat(0.05)), choose(thin, one, splat(0.4)));
  }
  let over = read(fresh);
  for (let k = 1; k < levels; k++) {
    const least = spread(fromAbove + (k - 1) * CELL), wanted = read(fresh + k * VECTOR), thickness = positive(wanted - over), thin = below(thickness, least + least);
    over = anyLane(thin) ? choose(thin, over + cushioned(thickness, least), wanted) : wanted;
    write(fresh + k * VECTOR, over);
  }
}

/** §8f: a thin layer between two that are thicker than their other neighbours draws on both, and keeps its θ. */
export function smoothZigZags(fim: ptr): void {
  const levels = readWord(fim, FimSlot.Levels), fresh = scratchRow(fim, Row.New), shares = profileOf(fim, Profile.FromAbove), zero = splat(0), one = splat(1);
  for (let k = levels - 3; k >= 2; k--) {
    const at = fresh + k * VECTOR, top = read(at), bottom = read(at + VECTOR), higher = read(at - VECTOR), deeper = read(at + 2 * VECTOR);
    const own = bottom - top, above = top - higher, beneath = deeper - bottom;
    const zigZags = below(zero, lesser(lesser(above, beneath) - own, lesser(above - (higher - read(at - 2 * VECTOR)), beneath - (read(at + 3 * VECTOR) - deeper))));
    if (!anyLane(zigZags)) continue;
    const share = spread(shares + k * CELL), drawn = only(zigZags, lesser((above - own) / (one + share), (beneath - own) / (splat(2) - share)));
    write(at, top - share * drawn);
    write(at + VECTOR, bottom + (one - share) * drawn);
  }
}

/** §9: the flux of heat through each layer moves its interfaces. It is 0 in the end layers. `Row.OldExner` has p^κ. */
export function diffuseInterfaces(fim: ptr, inEnergy: bool): void {
  const levels = readWord(fim, FimSlot.Levels), fresh = scratchRow(fim, Row.New), old = scratchRow(fim, Row.Old), exner = scratchRow(fim, Row.OldExner), theta = scratchRow(fim, Row.Mean);
  const diffusion = profileOf(fim, Profile.Diffusion), weights = profileOf(fim, Profile.InterfaceWeight), densities = scratchRow(fim, Row.Slope), fluxes = scratchRow(fim, Row.Curve);
  const lapse = splat(2 * fimConstant(fim, FimConstant.Lapse)), half = splat(0.5);
  // ρ g
  for (let at = VECTOR; at < levels * VECTOR; at += VECTOR) write(densities + at, (lapse * read(old + at)) / (read(exner + at) * (read(theta + at - VECTOR) + read(theta + at))));
  write(fluxes, splat(0));
  write(fluxes + (levels - 1) * VECTOR, splat(0));
  for (let k = 1; k < levels - 1; k++) {
    const at = k * VECTOR, density = half * (read(densities + at) + read(densities + at + VECTOR));
    const flux = (spread(diffusion + k * CELL) * density) / greater(read(fresh + at + VECTOR) - read(fresh + at), splat(THINNEST_DIFFUSED) * density + splat(1e-30));
    write(fluxes + at, inEnergy ? flux * half * (read(old + at) + read(old + at + VECTOR)) : flux);
  }
  for (let k = 1; k < levels; k++) {
    const at = k * VECTOR, moved = spread(weights + k * CELL) * read(densities + at) * (read(fluxes + at - VECTOR) - read(fluxes + at));
    write(fresh + at, read(fresh + at) + (inEnergy ? moved / (read(old + at) + splat(1e-30)) : moved));
  }
}
