// The reversible interpolation and averaging of Clark and Farley (1984), along one axis. Indices count from the same
// face on both grids, and face i lies below cell i.

/** The weights of neighbouring values, from the index `first` on. */
export interface Taps {
  readonly first: number;
  readonly weights: readonly number[];
}

/** What an index of the target takes from the source. All indices take equally many values. */
export type Rule = (index: number) => Taps;

/** The coarse cells that there are. Stencils turn one-sided at these ends. */
export type Limits = readonly [first: number, end: number];

export const UNLIMITED: Limits = [-Infinity, Infinity];

const within = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

/** Each fine cell has the value of the coarse one. */
export const repeating = (ratio: number): Rule => (index) => ({ first: Math.floor(index / ratio), weights: [1] });

/** The means over fine cells of the parabola that has three coarse means. */
export function refiningCells(ratio: number, [low, end]: Limits = UNLIMITED): Rule {
  if (ratio === 1) return repeating(1);
  const alpha = (1 / ratio ** 2 - 1) / 24;
  return (index) => {
    const middle = within(Math.floor(index / ratio), low + 1, end - 2);
    const e = (2 * (index - middle * ratio) + 1 - ratio) / (2 * ratio);
    return { first: middle - 1, weights: [(e * (e - 1)) / 2 + alpha, 1 - e * e - 2 * alpha, (e * (e + 1)) / 2 + alpha] };
  };
}

/** The cubic through four faces. Its differences are `refiningCells` of the coarse ones, so it adds no divergence. */
export function refiningFaces(ratio: number, [low, end]: Limits = UNLIMITED): Rule {
  if (ratio === 1) return repeating(1);
  return (index) => {
    const face = within(Math.floor(index / ratio), low + 1, end - 2);
    const s = (index - face * ratio) / ratio;
    return { first: face - 1, weights: [(-s * (s - 1) * (s - 2)) / 6, ((s + 1) * (s - 1) * (s - 2)) / 2, (-(s + 1) * s * (s - 2)) / 2, ((s + 1) * s * (s - 1)) / 6] };
  };
}

export const coarseningCells = (ratio: number): Rule => (index) => ({ first: index * ratio, weights: Array(ratio).fill(1 / ratio) });

export const coarseningFaces = (ratio: number): Rule => (index) => ({ first: index * ratio, weights: [1] });
