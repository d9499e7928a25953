// What happens to a tracer within a column.
import { positive } from "../arithmetic";
import { VECTOR, greater, lesser, magnitude, ptr, read, readWord, splat, write } from "../lanes";
import { LAYER, layerThickness } from "./layers";
import { Clip, DiamondSlot, LeapSlot, RowSlot, Unknown } from "./records";
import { OWN, ofRow, ownRow, rowScratch } from "./rows";

/** Vectors of scratch for each level of a column. */
enum Column {
  FromAbove,
  FromBelow,
  Start,
  Stage,
  Size,
}

const COLUMN_LEVEL: i32 = Column.Size * VECTOR;

/** Stage = Start + `share` of the step's change at Stage. */
function liftStage(column: ptr, end: ptr, share: f64): void {
  let over = read(column + Column.Stage * VECTOR);
  for (let at = column; at < end; at += COLUMN_LEVEL) {
    const own = read(at + Column.Stage * VECTOR), change = read(at + Column.FromAbove * VECTOR) * (over - own) + read(at + Column.FromBelow * VECTOR) * (own - read(at + COLUMN_LEVEL + Column.Stage * VECTOR));
    write(at + Column.Stage * VECTOR, read(at + Column.Start * VECTOR) + splat(share) * change);
    over = own;
  }
}

/** The centred differences in three stages, which are stable where one forward step is not. It clips as the horizontal step does. */
export function carryAcrossLayers(begin: i32, end: i32, diamonds: ptr, flow: ptr, out: ptr, field: ptr, clip: i32, dt: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep), descent = readWord(flow, LeapSlot.Descent);
  const column = rowScratch(diamonds), under = column + readWord(diamonds, DiamondSlot.Levels) * COLUMN_LEVEL;
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), span = ofRow(diamonds, row, RowSlot.Span), start = row * depth + OWN;
    for (let i = 0; i < span; i += VECTOR) {
      const ps = read(readWord(flow, LeapSlot.Old + Unknown.Pressure) + row * step + OWN + i);
      let over = splat(0), last = splat(0);
      for (let at = start + i, level = column, layer = readWord(flow, LeapSlot.Layers); level < under; at += step, level += COLUMN_LEVEL, layer += LAYER) {
        const share = splat(0.5 * dt) / layerThickness(layer, ps), down = read(descent + at);
        last = read(field + at);
        write(level + Column.FromAbove * VECTOR, share * over);
        write(level + Column.FromBelow * VECTOR, share * down);
        write(level + Column.Start * VECTOR, last);
        write(level + Column.Stage * VECTOR, last);
        over = down;
      }
      write(under + Column.Start * VECTOR, last);
      write(under + Column.Stage * VECTOR, last);
      for (let stage = 3; stage > 0; stage--) liftStage(column, under, stage == 3 ? 1.0 / 3.0 : stage == 2 ? 0.5 : 1.0);
      over = read(column + Column.Start * VECTOR);
      for (let at = start + i, level = column; level < under; at += step, level += COLUMN_LEVEL) {
        const own = read(level + Column.Start * VECTOR), next = read(level + COLUMN_LEVEL + Column.Start * VECTOR);
        let value = read(level + Column.Stage * VECTOR);
        if (clip == Clip.Monotone) value = greater(lesser(value, greater(own, greater(over, next))), lesser(own, lesser(over, next)));
        write(out + at, clip == Clip.Positive ? positive(value) : value);
        over = own;
      }
    }
  }
}

/** q -= `damping` times `rough`. What is then below 0 is filled up, and counted in `filled`. */
export function smoothAndFill(begin: i32, end: i32, diamonds: ptr, flow: ptr, field: ptr, rough: ptr, filled: ptr, damping: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), span = ofRow(diamonds, row, RowSlot.Span), start = row * depth + OWN;
    for (let i = 0; i < span; i += VECTOR) {
      const foot = row * step + OWN + i, ps = read(readWord(flow, LeapSlot.Now + Unknown.Pressure) + foot);
      let added = splat(0);
      for (let at = start + i, layer = readWord(flow, LeapSlot.Layers); at < start + depth; at += step, layer += LAYER) {
        const value = read(field + at) - splat(damping) * read(rough + at), kept = positive(value);
        write(field + at, kept);
        added = added + (kept - value) * layerThickness(layer, ps);
      }
      write(filled + foot, read(filled + foot) + added);
    }
  }
}

/** q += `growth` |q|, and then Σ q Δp and Σ |q| Δp for each column. */
export function weighTracer(begin: i32, end: i32, diamonds: ptr, flow: ptr, field: ptr, totals: ptr, sizes: ptr, growth: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), span = ofRow(diamonds, row, RowSlot.Span), start = row * depth + OWN;
    for (let i = 0; i < span; i += VECTOR) {
      const foot = row * step + OWN + i, ps = read(readWord(flow, LeapSlot.Now + Unknown.Pressure) + foot);
      let total = splat(0), size = splat(0);
      for (let at = start + i, layer = readWord(flow, LeapSlot.Layers); at < start + depth; at += step, layer += LAYER) {
        const value = read(field + at) + splat(growth) * magnitude(read(field + at)), thickness = layerThickness(layer, ps);
        if (growth != 0) write(field + at, value);
        total = total + value * thickness;
        size = size + magnitude(value) * thickness;
      }
      write(totals + foot, total);
      write(sizes + foot, size);
    }
  }
}
