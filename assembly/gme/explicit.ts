// The explicit leapfrog step of eqs. 3.1 to 3.4 of Majewski et al. (2002), with the vertical differences of Simmons and
// Burridge (1981). It goes through memory once: all that lies between the old state and the new one stays in scratch.
import { VECTOR, greater, magnitude, ptr, read, readDouble, readWord, splat, write } from "../lanes";
import { Ground, layGroundwork } from "./groundwork";
import { LAYER, layerThickness, ofLayer } from "./layers";
import { projectRow } from "./modes";
import { DiamondSlot, LeapSlot, GasConstant, LayerCell, RowSlot, Unknown, Weight } from "./records";
import { OWN, divergenceRow, fetchRow, gradientRow, laplacianRow, ofRow, ownRow, rowScratch, weightAt, windLaplacianRow } from "./rows";

/** Rows of scratch. The last two have one level. */
enum Term {
  BiharmonicU,
  BiharmonicV,
  BiharmonicT,
  EnergyX,
  EnergyY,
  TemperatureX,
  TemperatureY,
  /** ∇·(v Δp), and later η̇ ∂p/∂η under the layer. */
  Outflow,
  Vorticity,
  PressureX,
  PressureY,
}

/**
 * Continuity, and the terms that depend on it and on ∇ln p. It adds the pressure force to `EnergyX` and `EnergyY`, and leaves
 * the temperature's tendency in `TemperatureX` and 1 / 2Δp in `TemperatureY`.
 */
function massTerms(terms: ptr, ground: ptr, flow: ptr, at: i32, foot: i32, span: i32, step: i32, depth: i32, interval: f64): void {
  const u = readWord(flow, LeapSlot.Now + Unknown.U) + at, v = readWord(flow, LeapSlot.Now + Unknown.V) + at;
  const outflow = terms + Term.Outflow * depth, perHeat = splat(readDouble(readWord(flow, LeapSlot.Gas), GasConstant.PerHeatCapacity));
  for (let i = 0; i < span; i += VECTOR) {
    const ps = read(readWord(flow, LeapSlot.Now + Unknown.Pressure) + foot + i), slopeX = read(terms + Term.PressureX * depth + i), slopeY = read(terms + Term.PressureY * depth + i);
    let total = splat(0), above = splat(0), crossing = splat(0);
    for (let k = i; k < depth; k += step) total = total + read(outflow + k);
    for (let k = i, layer = readWord(flow, LeapSlot.Layers); k < depth; k += step, layer += LAYER) {
      const perThickness = splat(1) / layerThickness(layer, ps), own = read(outflow + k);
      const delta = read(ground + Ground.Delta * depth + k), alpha = read(ground + Ground.Alpha * depth + k), warmth = read(ground + Ground.Warmth * depth + k) * perThickness;
      const push = warmth * (delta * ofLayer(layer, LayerCell.TopB) + alpha * ofLayer(layer, LayerCell.SlopeB)), expansion = warmth * (delta * above + alpha * own);
      above = above + own;
      const descent = ofLayer(layer, LayerCell.BottomB) * total - above, pushX = push * slopeX, pushY = push * slopeY;
      write(outflow + k, descent);
      crossing = greater(crossing, magnitude(descent) * perThickness);
      write(terms + Term.EnergyX * depth + k, read(terms + Term.EnergyX * depth + k) + pushX);
      write(terms + Term.EnergyY * depth + k, read(terms + Term.EnergyY * depth + k) + pushY);
      const east = read(u + k), north = read(v + k), carried = east * read(terms + Term.TemperatureX * depth + k) + north * read(terms + Term.TemperatureY * depth + k);
      write(terms + Term.TemperatureX * depth + k, perHeat * (east * pushX + north * pushY - expansion) - carried);
      write(terms + Term.TemperatureY * depth + k, splat(0.5) * perThickness);
    }
    write(readWord(flow, LeapSlot.Next + Unknown.Pressure) + foot + i, read(readWord(flow, LeapSlot.Old + Unknown.Pressure) + foot + i) - splat(interval) * total);
    write(readWord(flow, LeapSlot.Crossing) + foot + i, crossing);
  }
}

/** Nothing crosses the ground, so what is read under the lowest layer does not count. */
function leapRow(terms: ptr, flow: ptr, weights: ptr, at: i32, span: i32, step: i32, depth: i32, interval: f64, damping: f64): void {
  const u = readWord(flow, LeapSlot.Now + Unknown.U) + at, v = readWord(flow, LeapSlot.Now + Unknown.V) + at, temperature = readWord(flow, LeapSlot.Now + Unknown.Temperature) + at;
  const oldU = readWord(flow, LeapSlot.Old + Unknown.U) + at, oldV = readWord(flow, LeapSlot.Old + Unknown.V) + at, oldT = readWord(flow, LeapSlot.Old + Unknown.Temperature) + at;
  const nextU = readWord(flow, LeapSlot.Next + Unknown.U) + at, nextV = readWord(flow, LeapSlot.Next + Unknown.V) + at, nextT = readWord(flow, LeapSlot.Next + Unknown.Temperature) + at;
  const reference = readWord(flow, LeapSlot.Reference) + at, dt = splat(interval), smoothing = splat(damping);
  const descent = terms + Term.Outflow * depth, halfPerThickness = terms + Term.TemperatureY * depth;
  for (let i = 0; i < span; i += VECTOR) {
    const coriolis = weightAt(weights + i, step, Weight.Coriolis);
    let overU = splat(0), overV = splat(0), overT = splat(0);
    for (let k = i; k < depth; k += step) {
      const down = read(descent + k), share = read(halfPerThickness + k), spin = read(terms + Term.Vorticity * depth + k) + coriolis, east = read(u + k), north = read(v + k);
      const underU = down * (read(u + k + step) - east);
      write(nextU + k, read(oldU + k) + (dt * (spin * north - read(terms + Term.EnergyX * depth + k) - share * (overU + underU)) - smoothing * read(terms + Term.BiharmonicU * depth + k)));
      const underV = down * (read(v + k + step) - north);
      write(nextV + k, read(oldV + k) - (dt * (spin * east + read(terms + Term.EnergyY * depth + k) + share * (overV + underV)) + smoothing * read(terms + Term.BiharmonicV * depth + k)));
      const underT = down * (read(temperature + k + step) - read(temperature + k)), roughness = read(terms + Term.BiharmonicT * depth + k) - read(reference + k);
      write(nextT + k, read(oldT + k) + (dt * (read(terms + Term.TemperatureX * depth + k) - share * (overT + underT)) - smoothing * roughness));
      overU = underU;
      overV = underV;
      overT = underT;
    }
  }
}

function copyRow(out: ptr, x: ptr, depth: i32): void {
  for (let k = 0; k < depth; k += VECTOR) write(out + k, read(x + k));
}

/** `interval` leads from the old level to the next, and `damping` is its length times K₄. `implicit` is the weight of the next level. */
export function stepExplicitly(begin: i32, end: i32, diamonds: ptr, flow: ptr, interval: f64, damping: f64, implicit: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep);
  const ring = rowScratch(diamonds), size = Ground.Size * depth, terms = ring + 3 * size + OWN;
  for (let item = begin, laid = -1; item < end; item++) {
    const row = ownRow(diamonds, item), at = row * depth + OWN, foot = row * step + OWN;
    for (let next = laid == row ? row + 1 : row - 1; next <= row + 1; next++) layGroundwork(ring + (next % 3) * size, diamonds, flow, next);
    laid = row + 1;
    const ground = ring + (row % 3) * size + OWN, down = (((row + 2) % 3) - (row % 3)) * size, up = (((row + 1) % 3) - (row % 3)) * size;
    const weights = ofRow(diamonds, row, RowSlot.Weights) + OWN, span = ofRow(diamonds, row, RowSlot.Span);
    const u = readWord(flow, LeapSlot.Now + Unknown.U) + at, v = readWord(flow, LeapSlot.Now + Unknown.V) + at;
    windLaplacianRow(terms + Term.BiharmonicU * depth, terms + Term.BiharmonicV * depth, ground + Ground.LaplacianU * depth, ground + Ground.LaplacianV * depth, down, up, weights, span, step, depth);
    laplacianRow(terms + Term.BiharmonicT * depth, ground + Ground.LaplacianT * depth, down, up, weights, span, step, depth);
    divergenceRow(terms + Term.Vorticity * depth, v, u, splat(-1), -depth, depth, weights, span, step, depth);
    divergenceRow(terms + Term.Outflow * depth, ground + Ground.FluxU * depth, ground + Ground.FluxV * depth, splat(1), down, up, weights, span, step, depth);
    gradientRow(terms + Term.EnergyX * depth, terms + Term.EnergyY * depth, ground + Ground.Energy * depth, down, up, weights, span, step, depth);
    gradientRow(terms + Term.TemperatureX * depth, terms + Term.TemperatureY * depth, readWord(flow, LeapSlot.Now + Unknown.Temperature) + at, -depth, depth, weights, span, step, depth);
    gradientRow(terms + Term.PressureX * depth, terms + Term.PressureY * depth, readWord(flow, LeapSlot.Now + Unknown.Pressure) + foot, -step, step, weights, span, step, step);
    massTerms(terms, ground, flow, at, foot, span, step, depth, interval);
    for (let unknown = 0; unknown < Unknown.Pressure; unknown++) fetchRow(terms + Term.PressureX * depth, readWord(flow, LeapSlot.Next + unknown) + at, depth);
    fetchRow(terms + Term.PressureX * depth, readWord(flow, LeapSlot.Reference) + at, depth);
    leapRow(terms, flow, weights, at, span, step, depth, interval, damping);
    if (readWord(flow, LeapSlot.Descent) != 0) copyRow(readWord(flow, LeapSlot.Descent) + at - OWN, terms + Term.Outflow * depth - OWN, depth);
    projectRow(diamonds, flow, row, implicit);
  }
}
