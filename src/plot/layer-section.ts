// Vertical sections through layers of uneven depth, for pictures and for the view.
import { bracketOf, tabulate } from "../base/arrays.js";
import { type Extent, lengthExtent } from "./extent.js";

const ROWS = 260;

export interface LayerSection {
  readonly y: Extent;
  /** From a row for each layer to even rows. A layer has one value through its depth, as in the model. */
  resample(values: ArrayLike<number>): Float64Array;
}

/** Up to the top of the lowest `shown` layers. `faces` are the heights of all. */
export function layerSection(faces: ArrayLike<number>, shown: number = faces.length - 1): LayerSection {
  const [ground, top] = [faces[0], faces[shown]];
  const layers = tabulate(ROWS, (row) => bracketOf(faces, ground + ((row + 0.5) * (top - ground)) / ROWS)[0]);
  return {
    y: lengthExtent("height", ROWS, [ground, top]),
    resample(values): Float64Array {
      const columns = values.length / (faces.length - 1);
      return tabulate(ROWS * columns, (flat) => values[layers[Math.floor(flat / columns)] * columns + (flat % columns)]);
    },
  };
}
