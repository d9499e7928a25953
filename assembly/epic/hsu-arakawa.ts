// The predictor-corrector flux of Hsu and Arakawa (1990), as the upwind flux plus 1 - γ times a correction. `swept` is what
// crosses the face from left to right in the step, and a guess is a value after one upwind step.
import { TINY, negative, positive } from "../arithmetic";
import { below, choose, splat, squareRoot, vec } from "../lanes";

/** @inline */
export function donated(swept: vec, left: vec, right: vec): vec {
  return positive(swept) * left + negative(swept) * right;
}

/** 1 - γ: 1 where the field is smooth, and 0 where a cell is at its floor. @inline */
export function sharpness(swept: vec, behind: vec, left: vec, right: vec, ahead: vec, floor: vec): vec {
  const bend = choose(below(swept, splat(0)), left + ahead - (right + right), behind + right - (left + left));
  const fullness = positive((left - floor) * (right - floor));
  const root = splat(1) - fullness / (bend * bend + fullness + splat(TINY));
  return splat(1) - root * root;
}

/** It makes the flux third order. `courant` is the magnitude of the face's Courant number. @inline */
export function sharpening(swept: vec, sweptBehind: vec, sweptAhead: vec, courant: vec, behind: vec, left: vec, right: vec, ahead: vec, leftGuess: vec, rightGuess: vec): vec {
  const back = below(swept, splat(0)), weight = splat(1.0 / 6.0) + splat(1.0 / 6.0) * courant;
  const feeding = squareRoot(positive(swept * choose(back, sweptAhead, sweptBehind)));
  return swept * (splat(0.5) - weight) * choose(back, leftGuess - right, rightGuess - left) + weight * feeding * choose(back, ahead - rightGuess, leftGuess - behind);
}
