import { interpolateInferno, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { type Range, type Tick, linearTicks, logTicks, shareOf } from "./ticks.js";

/** Of a logarithmic scale, under the greatest value. */
export const DECADES = 3;
export const SHADES = 256;
const CLEAR = [0, 0, 0, 0];

/** The colour maps give "#rrggbb" or "rgb(r, g, b)". */
function channelsOf(colour: string): number[] {
  const channels = colour.startsWith("#") ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)) : (colour.match(/\d+/g) ?? []).map(Number);
  return [...channels, 255];
}

/** The variable that is drawn as a lit surface, in the colours of sand. */
export const SAND = "sand_depth";
export const [ROCK_COLOUR, SAND_COLOUR] = ["#6b6259", "#d9a95f"];

/** From bare ground, through thin sand, to a crest. None is so pale that light cannot brighten it. */
function sandColour(share: number): string {
  const cover = Math.min(1, 12 * share);
  return `rgb(${[[222, 232, 205], [220, 200, 132], [214, 142, 52]].map(([bare, thin, deep]) => Math.round(bare + cover * (thin - bare) + share * (deep - thin))).join()})`;
}

/** Colours for values. Below a logarithmic range there is none, so that a map shows through. */
export class ColourScale {
  readonly shades: number[][];

  constructor(
    readonly range: Range,
    readonly logarithmic: boolean,
    readonly sandy: boolean = false,
  ) {
    const colourOf = logarithmic ? (share: number): string => interpolateInferno(0.98 - 0.88 * share) : sandy ? sandColour : range[0] === -range[1] ? (share: number): string => interpolateRdBu(1 - share) : interpolateViridis;
    this.shades = Array.from({ length: SHADES }, (_, shade) => channelsOf(colourOf(shade / (SHADES - 1))));
  }

  colourOf(value: number): readonly number[] {
    return Number.isNaN(value) || (this.logarithmic && value < this.range[0]) ? CLEAR : this.shade(this.shareOf(value));
  }

  /** From 0 to 1 over the range. */
  shareOf(value: number): number {
    const { range } = this;
    return this.logarithmic ? Math.log(value / range[0]) / Math.log(range[1] / range[0]) : shareOf(range, value);
  }

  ticks(most?: number): Tick[] {
    return this.logarithmic ? logTicks(this.range) : linearTicks(this.range, most);
  }

  shade(share: number): readonly number[] {
    return this.shades[Math.max(0, Math.min(SHADES - 1, Math.floor(share * SHADES)))];
  }
}
