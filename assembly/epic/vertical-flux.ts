// Hsu and Arakawa's transport through the interfaces.
import { positive, withoutTail } from "../arithmetic";
import { VECTOR, below, choose, magnitude, ptr, read, settled, splat, write } from "../lanes";
import { fillLine, heldRow, layerCount, levelsAway, lineStep, ringStep, spareLine, sparePlane, useFrame } from "./frame";
import { donated, sharpening, sharpness } from "./hsu-arakawa";
import { EPIC_LINES, EPIC_PLANES, Held } from "./records";

/**
 * The flux of `x` through the first `count` interfaces, by what has `swept` up through each, which is 0 at the ground. The layers
 * have one `size` before the step and one `after` it. It uses the last plane of scratch.
 */
export function fluxUpward(flux: ptr, x: ptr, swept: ptr, size: ptr, after: ptr, count: i32): void {
  const span = lineStep, guess = sparePlane(EPIC_PLANES - 1), zeros = fillLine(spareLine(EPIC_LINES - 1), 0);
  for (let k = 0; k < layerCount; k++) {
    const over = levelsAway(k, -1), under = levelsAway(k, 1), sweptOver = k > 0 ? swept - span : zeros;
    for (let at = k * span, stop = at + span; at < stop; at += VECTOR) {
      const gained = donated(read(swept + at), read(x + at + under), read(x + at)) - donated(read(sweptOver + at), read(x + at), read(x + at + over));
      write(guess + at, (read(size + at) * read(x + at) + gained) / read(after + at));
    }
  }
  for (let k = 0; k < count; k++) {
    const over = levelsAway(k, -1), farUnder = levelsAway(k, 2), sweptOver = k > 0 ? swept - span : zeros;
    for (let at = k * span, stop = at + span; at < stop; at += VECTOR) {
      const through = read(swept + at), far = read(x + at + farUnder), a = read(x + at + span), b = read(x + at), beyond = read(x + at + over);
      const share = settled(flux + at, sharpness(through, far, a, b, beyond, splat(0)));
      const courant = magnitude(through) / choose(below(through, splat(0)), read(size + at), read(size + at + span));
      write(flux + at, donated(through, a, b) + share * sharpening(through, read(swept + at + span), read(sweptOver + at), courant, far, a, b, beyond, read(guess + at + span), read(guess + at)));
    }
  }
}

/** Ends a tracer's step: from its carried Δp q to its new mixing ratio. If it is `clipped`, what that adds goes to `fixed`. */
export function liftTracer(begin: i32, end: i32, frame: ptr, first: i32, out: ptr, load: ptr, fixed: ptr, clipped: i32): void {
  useFrame(frame);
  const span = lineStep, before = sparePlane(0), ratio = sparePlane(1), flux = sparePlane(2), zeros = fillLine(spareLine(0), 0);
  fillLine(flux + (layerCount - 1) * span, 0);
  for (let row = first + begin; row < first + end; row++) {
    const mass = heldRow(Held.Carried, row), upward = heldRow(Held.Upward, row), amount = load + row * ringStep, to = out + row * ringStep, account = fixed + row * span;
    for (let k = 0; k < layerCount; k++) {
      const over = k > 0 ? upward - span : zeros;
      for (let at = k * span, stop = at + span; at < stop; at += VECTOR) {
        const size = read(mass + at) - (read(upward + at) - read(over + at));
        write(before + at, size);
        write(ratio + at, read(amount + at) / size);
      }
    }
    fluxUpward(flux, ratio, upward, before, mass, layerCount - 1);
    for (let k = 0; k < layerCount; k++) {
      const line = k * span, over = k > 0 ? flux + line - span : zeros;
      for (let at = 0; at < span; at += VECTOR) {
        const found = read(amount + line + at) + (read(flux + line + at) - read(over + at)), kept = clipped != 0 ? positive(found) : found;
        write(account + at, read(account + at) + (kept - found));
        write(to + line + at, withoutTail(kept / read(mass + line + at)));
      }
    }
  }
}
