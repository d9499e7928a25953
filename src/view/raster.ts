// A sheet's values as pixels.
import { type ColourScale, SHADES } from "../plot/colours.js";
import { Orthographic } from "../plot/orthographic.js";
import type { Side } from "../plot/planes.js";
import { shareOf } from "../plot/ticks.js";
import type { Sheet } from "./sheet.js";

/** The shade of an empty cell on a logarithmic scale, low enough that its neighbours fade out within a cell. */
const EMPTY = -SHADES / 4;
/** Pixels along a side of a plane. A finer grid is thinned. */
const MOST_PIXELS = 1024;

export class Raster {
  readonly canvas: HTMLCanvasElement = document.createElement("canvas");
  private image: ImageData | undefined;
  private palette: { scale: ColourScale; colours: Uint32Array } | undefined;
  /** Where each pixel of a globe lies: degrees east of the middle, and a row of the sheet. Turning about the axis changes neither. */
  private lookup: { key: string; easts: Float32Array; rows: Float32Array } | undefined;

  plane({ x, y, light }: Sheet, values: Float32Array, scale: ColourScale): void {
    const [columns, rows] = [x.cells, y?.cells ?? 1];
    const [width, height] = [Math.min(columns, MOST_PIXELS), Math.min(rows, MOST_PIXELS)];
    this.fill(width, height, scale, (pixels, colourOf) => {
      for (let top = 0; top < height; top++) {
        const start = (rows - 1 - Math.floor(((top + 0.5) * rows) / height)) * columns;
        for (let left = 0; left < width; left++) {
          const cell = start + Math.floor(((left + 0.5) * columns) / width);
          const colour = colourOf(shadeOf(values[cell], scale));
          pixels[top * width + left] = light ? lit(colour, light[cell]) : colour;
        }
      }
    });
  }

  globe(sheet: Sheet, values: Float32Array, scale: ColourScale, [lon, lat]: readonly number[], size: number): void {
    const [x, y] = [sheet.x, sheet.y as Side];
    const { easts, rows } = this.lookupFor(y, lat, size);
    const shades = scale.logarithmic ? values.map((value) => shadeOf(value, scale)) : values;
    const [gain, offset] = scale.logarithmic ? [1, 0] : [SHADES / (scale.range[1] - scale.range[0]), scale.range[0]];
    const columns = x.cells;
    const perDegree = columns / (x.faces[1] - x.faces[0]);
    const turn = 360 * perDegree;
    const wraps = turn < columns + 0.01;
    const middle = (lon - x.faces[0] - 360 * Math.floor((lon - x.faces[0]) / 360)) * perDegree - 0.5;
    const lastRow = y.cells - 1;
    this.fill(size, size, scale, (pixels, colourOf) => {
      for (let pixel = 0; pixel < pixels.length; pixel++) {
        const row = rows[pixel];
        let column = middle + easts[pixel] * perDegree;
        column += column < 0 ? turn : column >= turn ? -turn : 0;
        if (!(row >= 0) || (!wraps && column > columns - 1)) {
          pixels[pixel] = 0;
          continue;
        }
        const west = column | 0;
        const east = west + 1 < columns ? west + 1 : 0;
        const south = (row | 0) * columns;
        const north = row < lastRow ? south + columns : south;
        const below = shades[south + west] + (column - west) * (shades[south + east] - shades[south + west]);
        const above = shades[north + west] + (column - west) * (shades[north + east] - shades[north + west]);
        pixels[pixel] = colourOf((below + (row - (row | 0)) * (above - below) - offset) * gain);
      }
    });
  }

  private lookupFor(y: Side, lat: number, size: number): { easts: Float32Array; rows: Float32Array } {
    const key = [lat, size, y.cells, ...y.faces].join();
    if (this.lookup?.key === key) return this.lookup;
    const [easts, rows, r] = [new Float32Array(size * size), new Float32Array(size * size).fill(NaN), size / 2];
    const globe = new Orthographic([0, lat], { cx: r, cy: r, r });
    for (let top = 0; top < size; top++) {
      // Pixels just off the rim take its colour, and the page clips them smoothly. The right half mirrors the left.
      for (let left = 0; left < r; left++) {
        const radius = Math.sqrt((left + 0.5 - r) ** 2 + (top + 0.5 - r) ** 2);
        if (radius > r + 2) continue;
        const inward = Math.min(1, (r - 0.01) / radius);
        const place = globe.at(r + (left + 0.5 - r) * inward, r + (top + 0.5 - r) * inward);
        const share = shareOf(y.faces, place[1]);
        const mirror = top * size + size - 1 - left;
        easts[mirror] = -(easts[top * size + left] = place[0]);
        rows[mirror] = rows[top * size + left] = share < 0 || share > 1 ? NaN : Math.max(0, Math.min(y.cells - 1, share * y.cells - 0.5));
      }
    }
    this.lookup = { key, easts, rows };
    return this.lookup;
  }

  private fill(width: number, height: number, scale: ColourScale, shade: (pixels: Uint32Array, colourOf: (shade: number) => number) => void): void {
    if (this.image?.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
      Object.assign(this.canvas, { width, height });
    }
    if (this.palette?.scale !== scale) this.palette = { scale, colours: new Uint32Array(Uint8Array.from(scale.shades.flat()).buffer) };
    const { colours } = this.palette;
    const under = scale.logarithmic ? 0 : colours[0];
    shade(new Uint32Array(this.image.data.buffer), (index) => (index >= SHADES ? colours[SHADES - 1] : index >= 0 ? colours[index | 0] : index < 0 ? under : 0));
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
  }
}

function lit(colour: number, factor: number): number {
  const channel = (shift: number): number => Math.min(255, ((colour >> shift) & 255) * factor) << shift;
  return (colour & 0xff000000) | channel(16) | channel(8) | channel(0);
}

function shadeOf(value: number, scale: ColourScale): number {
  return scale.logarithmic ? (value > scale.range[0] / 10 ? SHADES * scale.shareOf(value) : EMPTY) : SHADES * scale.shareOf(value);
}
