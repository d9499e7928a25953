import { BoxSlot } from "../../assembly/records.js";
import { product } from "../base/arrays.js";
import { type Placement, SHARED, imageOf, longitudeAxis } from "./boundary.js";
import type { Layout } from "./layout.js";

/** What a field holds, as far as its ghost cells are concerned. */
export type Quantity =
  | { readonly kind: "scalar" | "horizontal" }
  /** A vector's component along `axis`: at cell centres, or the advector on the faces of that axis. */
  | { readonly kind: "component" | "advector"; readonly axis: number };

export const SCALAR: Quantity = { kind: "scalar" };

interface Box {
  target: number[];
  source: number[];
  cells: number[];
  factor: number;
}

function placementOn(axis: number, quantity: Quantity): Placement {
  if (quantity.kind === "advector") return quantity.axis === axis ? "normal" : "tangential";
  return quantity.kind === "component" && quantity.axis === axis ? "along" : quantity.kind === "horizontal" ? "horizontal" : "scalar";
}

/**
 * The copies that fill the ghosts of one axis, over the range `first` to `first + extent` of the others. Where ranks
 * share the longitudes, the ghosts beyond a pole are left `unturned`.
 */
function boxesAlong(layout: Layout, axis: number, width: number, quantity: Quantity, first: number[], extent: number[]): { boxes: Box[]; unturned: number[] } {
  const { shape, boundary, whole } = layout.grid;
  const placement = placementOn(axis, quantity);
  const cells = shape[axis];
  // The end faces obey their edges too, and the outermost ghost cell needs its far face.
  const onFaces = Number(placement === "normal");
  const low = Array.from({ length: width + onFaces }, (_, k) => k - width);
  const high = Array.from({ length: width + onFaces }, (_, k) => cells + k);
  const [boxes, unturned, longitude]: [Box[], number[], number] = [[], [], longitudeAxis(whole.boundary, axis)];
  for (const ghost of [low, high].flatMap((ghosts, end) => (boundary[axis][end] === SHARED ? [] : ghosts))) {
    const { index, factor, turned } = imageOf(ghost, cells, boundary[axis], placement);
    if (index === ghost && factor === 1) continue;
    const box: Box = { target: first.with(axis, ghost), source: first.with(axis, index), cells: extent.with(axis, 1), factor };
    const previous = boxes.at(-1);
    if (turned && shape[longitude] < whole.shape[longitude]) {
      boxes.push(box);
      unturned.push(ghost);
    } else if (turned) {
      const half = shape[longitude] / 2;
      for (const start of [0, half]) {
        const [target, source] = [box.target.with(longitude, start), box.source.with(longitude, half - start)];
        boxes.push({ target, source, cells: box.cells.with(longitude, half), factor });
      }
    } else if (previous && axis === shape.length - 1 && boundary[axis][0] === "periodic" && continues(previous, box, axis)) {
      previous.cells[axis]++;
    } else {
      boxes.push(box);
    }
  }
  return { boxes, unturned };
}

function continues(run: Box, next: Box, axis: number): boolean {
  return run.target[axis] + run.cells[axis] === next.target[axis] && run.source[axis] + run.cells[axis] === next.source[axis];
}

/**
 * How to fill `width` ghost cells, as records of `BoxSlot` with one list for each axis. The boxes of a list are
 * independent of each other; a later list covers the ghosts of earlier ones, which fills the corners.
 */
export function haloBoxes(layout: Layout, width: number, quantity: Quantity, cell: number, onlyAxis?: number): { axis: number; words: number[]; boxes: number; cells: number; unturned: number[] }[] {
  const { shape, whole } = layout.grid;
  const first = shape.map(() => 0);
  const extent = quantity.kind === "advector" ? layout.grid.faceShape(quantity.axis) : [...shape];
  const offset = (index: number[]): number => index.reduce((sum, i, axis) => sum + i * layout.strides[axis] * cell, 0);
  // Poles first: they read real longitudes only.
  const order = [...shape.keys()].reverse().sort((a, b) => Number(whole.boundary[b].includes("polar")) - Number(whole.boundary[a].includes("polar")));
  return (onlyAxis === undefined ? order : [onlyAxis]).map((axis) => {
    const { boxes, unturned } = boxesAlong(layout, axis, width, quantity, first, extent);
    first[axis] -= width;
    extent[axis] += 2 * width;
    const words = boxes.flatMap((box) => [offset(box.target), offset(box.source), ...layout.inMemoryOrder(box.cells, 1), box.factor]);
    const cells = boxes.reduce((sum, box) => sum + product(box.cells), 0);
    return { axis, words, boxes: words.length / BoxSlot.Size, cells, unturned };
  });
}
