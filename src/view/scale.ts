// The range of the colours while a run goes on.
import { extremes } from "../base/arrays.js";
import { ColourScale, DECADES } from "../plot/colours.js";
import { type Range, balanced, widened } from "../plot/ticks.js";

/** A range stays until the values leave it, or fill less than this share of it. */
const LEAST_FILL = 0.4;
/** Overshoots up to this share of the range saturate, so that round-off moves no scale. */
const OVERSHOOT = 0.02;

function roundedOut([low, high]: Range): Range {
  const step = 10 ** Math.floor(Math.log10((high - low) / 3));
  return [step * Math.floor(low / step + OVERSHOOT), step * Math.ceil(high / step - OVERSHOOT)];
}

export function scaleFor(values: Float32Array, logarithmic: boolean, last?: ColourScale, sandy: boolean = false): ColourScale {
  const [least, greatest] = extremes(values);
  if (logarithmic) {
    const top = greatest > 0 ? 10 ** (Math.ceil(2 * Math.log10(greatest)) / 2) : 1;
    return last?.range[1] === top ? last : new ColourScale([top / 10 ** (DECADES + 0.5), top], true);
  }
  const [low, high] = balanced(widened([least, greatest]));
  const [from, to] = last?.range ?? [NaN, NaN];
  const slack = OVERSHOOT * (to - from);
  const fits = least >= from - slack && greatest <= to + slack && (greatest - least > LEAST_FILL * (to - from) || (least === greatest && high - low >= LEAST_FILL * (to - from)));
  if (last && fits) return last;
  // A field that has had both signs keeps its colours while it has any of each.
  const reach = Math.max(-low, high);
  const range = roundedOut(from === -to && Math.min(-least, greatest) > reach / 20 ? [-reach, reach] : [low, high]);
  return range[0] === from && range[1] === to ? (last as ColourScale) : new ColourScale(range, false, sandy);
}
