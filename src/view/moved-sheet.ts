// A field on a grid whose nodes follow it, at the true places of its cells.
import { tabulate, transposed } from "../base/arrays.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { Grid, Model } from "../models/model.js";
import { cellsUnder, cornerNames, evenly, movedNodes } from "../plot/moved-cells.js";
import { centreOf } from "../plot/planes.js";
import type { Sheeter } from "./sheet.js";

/** Along a line, and along each side of a plane. */
const SAMPLES = [1024, 400];

/** `even` shows the grid from which the nodes start. */
export function movedSheeter(model: Model<Grid>, { shape, coordinates }: StructuredGrid, { sheet: even }: Sheeter): Sheeter {
  const [x, y] = [even.x, even.y].map((side) => side && { ...side, cells: Math.max(side.cells, SAMPLES[shape.length - 1]) });
  const sheet = { ...even, x: x ?? even.x, y };
  const inRows = (values: ArrayLike<number>): Float64Array => transposed(values, shape, [...shape.keys()].reverse());
  return {
    sheet,
    take(values): ReturnType<Sheeter["take"]> {
      const [own, corners] = [inRows(values), coordinates.flatMap(cornerNames).map((name) => inRows(model.getField(name)))];
      if (!y) return { values: Float32Array.from(evenly(corners[0].map((low, cell) => (low + corners[1][cell]) / 2), own, sheet.x.faces, tabulate(sheet.x.cells, (cell) => centreOf(sheet.x, cell)))) };
      const ranges = [sheet.x.faces, y.faces];
      const under = cellsUnder(movedNodes(shape[0], corners, ranges), ranges, sheet.x.cells, y.cells);
      return { values: new Float32Array(under.length).map((_, pixel) => own[under[pixel]] ?? NaN) };
    },
  };
}
