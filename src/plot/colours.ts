import { interpolateInferno, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { type Range, linearTicks, logTicks, outline, shareOf, sideAxis } from "./axes.js";
import { type Box, raster } from "./svg.js";

const SHADES = 256;
const CLEAR = [0, 0, 0, 0];

/** The colour maps give "#rrggbb" or "rgb(r, g, b)". */
function channelsOf(colour: string): number[] {
  const channels = colour.startsWith("#") ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)) : (colour.match(/\d+/g) ?? []).map(Number);
  return [...channels, 255];
}

/** Colours for values. Below a logarithmic range there is none, so that a map shows through. */
export class ColourScale {
  private readonly shades: number[][];

  constructor(
    readonly range: Range,
    readonly logarithmic: boolean,
  ) {
    const colourOf = logarithmic ? (share: number): string => interpolateInferno(0.98 - 0.88 * share) : range[0] === -range[1] ? (share: number): string => interpolateRdBu(1 - share) : interpolateViridis;
    this.shades = Array.from({ length: SHADES }, (_, shade) => channelsOf(colourOf(shade / (SHADES - 1))));
  }

  colourOf(value: number): readonly number[] {
    const [low, high] = this.range;
    if (Number.isNaN(value) || (this.logarithmic && value < low)) return CLEAR;
    return this.shade(this.logarithmic ? Math.log(value / low) / Math.log(high / low) : shareOf(this.range, value));
  }

  bar(box: Box, title: string): string {
    const ticks = this.logarithmic ? logTicks(this.range) : linearTicks(this.range);
    return raster(box, (_, row) => this.shade(1 - row / box.height)) + outline(box) + sideAxis(box, { title, ticks }, 1);
  }

  private shade(share: number): readonly number[] {
    return this.shades[Math.max(0, Math.min(SHADES - 1, Math.floor(share * SHADES)))];
  }
}
