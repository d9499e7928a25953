import { CELL, ptr, spread, vec } from "../lanes";
import { LayerCell } from "./records";

export const LAYER: i32 = LayerCell.Size * CELL;

/** @inline */
export function ofLayer(layer: ptr, cell: i32): vec {
  return spread(layer + cell * CELL);
}

/** @inline */
export function layerThickness(layer: ptr, ps: vec): vec {
  return ofLayer(layer, LayerCell.ThicknessA) + ofLayer(layer, LayerCell.ThicknessB) * ps;
}

/** @inline */
export function layerTop(layer: ptr, ps: vec): vec {
  return ofLayer(layer, LayerCell.TopA) + ofLayer(layer, LayerCell.TopB) * ps;
}
