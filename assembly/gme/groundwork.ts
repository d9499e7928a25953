// What the explicit step differentiates, on one row and one copy beyond each end. Three such rows lie in scratch.
import { binaryLog } from "../hydrostatic/power";
import { CELL, VECTOR, ptr, read, readCell, readDouble, readWord, splat, write, writeCell } from "../lanes";
import { LAYER, layerThickness, layerTop, ofLayer } from "./layers";
import { DiamondSlot, LeapSlot, GasConstant, LayerCell, RowSlot, Unknown, Weight } from "./records";
import { OWN, fetchRow, laplacianRow, ofRow, windLaplacianRow } from "./rows";

export enum Ground {
  LaplacianU,
  LaplacianV,
  LaplacianT,
  /** Φ + KE */
  Energy,
  FluxU,
  FluxV,
  /** R T_v */
  Warmth,
  Delta,
  Alpha,
  Size,
}

/** The hydrostatic integral of Simmons and Burridge (1981), and the mass fluxes. All addresses are those of the row. */
function integrateRow(out: ptr, flow: ptr, at: i32, foot: i32, span: i32, step: i32, depth: i32, levels: i32): void {
  const u = readWord(flow, LeapSlot.Now + Unknown.U) + at, v = readWord(flow, LeapSlot.Now + Unknown.V) + at, temperature = readWord(flow, LeapSlot.Now + Unknown.Temperature) + at;
  const moist = readWord(flow, LeapSlot.Vapour) != 0, vapour = readWord(flow, LeapSlot.Vapour) + at;
  const gas = readWord(flow, LeapSlot.Gas), dry = splat(readDouble(gas, GasConstant.Dry)), virtual = splat(readDouble(gas, GasConstant.Virtual));
  const one = splat(1), half = splat(0.5), lowest = readWord(flow, LeapSlot.Layers) + (levels - 1) * LAYER;
  for (let i = 0; i < span; i += VECTOR) {
    const ps = read(readWord(flow, LeapSlot.Now + Unknown.Pressure) + foot + i);
    let geopotential = read(readWord(flow, LeapSlot.Ground) + foot + i);
    for (let k = i + depth - step, layer = lowest; k >= 0; k -= step, layer -= LAYER) {
      const thickness = layerThickness(layer, ps), east = read(u + k), north = read(v + k);
      let delta = ofLayer(layer, LayerCell.Delta), alpha = ofLayer(layer, LayerCell.Alpha), warmth = dry * read(temperature + k);
      if (moist) warmth = warmth * (one + virtual * read(vapour + k));
      if (readCell(layer + LayerCell.Varies * CELL) != 0) {
        const share = thickness / layerTop(layer, ps);
        delta = splat(0.6931471805599453) * binaryLog(one + share);
        alpha = one - delta / share;
      }
      write(out + Ground.Energy * depth + k, geopotential + (alpha * warmth + half * (east * east + north * north)));
      write(out + Ground.FluxU * depth + k, east * thickness);
      write(out + Ground.FluxV * depth + k, north * thickness);
      write(out + Ground.Warmth * depth + k, warmth);
      write(out + Ground.Delta * depth + k, delta);
      write(out + Ground.Alpha * depth + k, alpha);
      geopotential = geopotential + delta * warmth;
    }
  }
}

/** Adds the neighbour that no fixed offset reaches. `home` and `other` are places in a field. */
function mendLaplacians(out: ptr, flow: ptr, home: i32, other: i32, weights: ptr, step: i32, depth: i32): void {
  const u = readWord(flow, LeapSlot.Old + Unknown.U) + other, v = readWord(flow, LeapSlot.Old + Unknown.V) + other, temperature = readWord(flow, LeapSlot.Old + Unknown.Temperature);
  const plain = readCell(weights + Weight.OddLaplacian * step), cos = readCell(weights + Weight.OddCos * step), sin = readCell(weights + Weight.OddSin * step);
  for (let k = 0; k < depth; k += step) {
    const outU = out + Ground.LaplacianU * depth + k, outV = out + Ground.LaplacianV * depth + k, outT = out + Ground.LaplacianT * depth + k;
    writeCell(outU, readCell(outU) + (cos * readCell(u + k) + sin * readCell(v + k)));
    writeCell(outV, readCell(outV) + (cos * readCell(v + k) - sin * readCell(u + k)));
    writeCell(outT, readCell(outT) + plain * (readCell(temperature + other + k) - readCell(temperature + home + k)));
  }
}

export function layGroundwork(out: ptr, diamonds: ptr, flow: ptr, row: i32): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep);
  const first = OWN - CELL, at = row * depth + first, span = ofRow(diamonds, row, RowSlot.Span) + 2 * CELL, weights = ofRow(diamonds, row, RowSlot.Weights);
  const u = readWord(flow, LeapSlot.Old + Unknown.U) + at, v = readWord(flow, LeapSlot.Old + Unknown.V) + at, temperature = readWord(flow, LeapSlot.Old + Unknown.Temperature) + at;
  for (let unknown = 0; unknown < Unknown.Pressure; unknown++) {
    fetchRow(out, readWord(flow, LeapSlot.Old + unknown) + (row + 1) * depth, depth);
    fetchRow(out, readWord(flow, LeapSlot.Now + unknown) + row * depth, depth);
  }
  windLaplacianRow(out + first + Ground.LaplacianU * depth, out + first + Ground.LaplacianV * depth, u, v, -depth, depth, weights + first, span, step, depth);
  laplacianRow(out + first + Ground.LaplacianT * depth, temperature, -depth, depth, weights + first, span, step, depth);
  const odd = ofRow(diamonds, row, RowSlot.Odd);
  if (odd != 0) mendLaplacians(out + odd, flow, row * depth + odd, (row - 1) * depth + ofRow(diamonds, row, RowSlot.OddNeighbour), weights + odd, step, depth);
  integrateRow(out + first, flow, at, row * step + first, span, step, depth, readWord(diamonds, DiamondSlot.Levels));
}
