// The nonlinear mean of the stencils' polynomials (Tsoutsanis and Drikakis 2016, eqs. 31 to 36). In the basis of the
// tables a polynomial's smoothness indicator is the sum of the squares of its coefficients.
import { VECTOR, lesser, ptr, read, splat, vec, write } from "../lanes";
import { WenoScratch } from "./records";
import { entry, setFields, thirdEntry } from "./rows";

/**
 * Leaves ε plus the indicator of each stencil and field among the weights.
 * @variants {4,5}
 */
export function measureRoughness(fields: i32, scratch: ptr, stencils: i32, terms: i32): void {
  const step = fields * VECTOR, epsilon = entry(scratch, WenoScratch.Epsilon);
  let at = scratch + WenoScratch.Polynomials * VECTOR;
  for (let stencil = 0; stencil < stencils; stencil++) {
    let r0 = epsilon, r1 = epsilon, r2 = epsilon, r3 = epsilon, r4 = epsilon;
    for (const end = at + terms * step; at != end; at += step) {
      const c0 = entry(at, 0), c1 = entry(at, 1), c2 = entry(at, 2), c3 = entry(at, 3), c4 = thirdEntry(fields, at, 4);
      r0 = r0 + c0 * c0;
      r1 = r1 + c1 * c1;
      r2 = r2 + c2 * c2;
      r3 = r3 + c3 * c3;
      if (fields > 4) r4 = r4 + c4 * c4;
    }
    setFields(fields, scratch + WenoScratch.Weights * VECTOR + stencil * step, r0, r1, r2, r3, r4);
  }
}

/** The lesser of `least` and the roughness of stencil `s`, if there is one. @inline */
function smoothest(stencils: i32, s: i32, least: vec, roughness: ptr, step: i32): vec {
  return s < stencils ? lesser(least, read(roughness + s * step)) : least;
}

/** Eq. 35, relative to the smoothest stencil, which keeps it within single precision. @inline */
function weightOf(stencils: i32, s: i32, least: vec, roughness: ptr, step: i32): vec {
  if (s >= stencils) return splat(0);
  const ratio = least / read(roughness + s * step);
  const square = ratio * ratio;
  return square * square;
}

/** @inline */
function plusWeight(stencils: i32, s: i32, sum: vec, weight: vec): vec {
  return s < stencils ? sum + weight : sum;
}

/** @inline */
function plusTerm(stencils: i32, s: i32, sum: vec, weight: vec, at: ptr, size: i32): vec {
  return s < stencils ? sum + weight * read(at + s * size) : sum;
}

/**
 * Each field has its own weights, which stay in registers.
 * @variants {2,3,4,5,6,7}
 */
export function blendStencils(stencils: i32, scratch: ptr, polynomials: ptr, fields: i32, terms: i32): void {
  const step = fields * VECTOR, size = terms * step;
  for (let field = 0; field < step; field += VECTOR) {
    const rough = scratch + WenoScratch.Weights * VECTOR + field;
    const ofFour = smoothest(stencils, 3, smoothest(stencils, 2, smoothest(stencils, 1, read(rough), rough, step), rough, step), rough, step);
    const least = smoothest(stencils, 6, smoothest(stencils, 5, smoothest(stencils, 4, ofFour, rough, step), rough, step), rough, step);
    const w0 = entry(scratch, WenoScratch.CentralWeight) * weightOf(stencils, 0, least, rough, step);
    const w1 = weightOf(stencils, 1, least, rough, step), w2 = weightOf(stencils, 2, least, rough, step), w3 = weightOf(stencils, 3, least, rough, step);
    const w4 = weightOf(stencils, 4, least, rough, step), w5 = weightOf(stencils, 5, least, rough, step), w6 = weightOf(stencils, 6, least, rough, step);
    const firstFour = plusWeight(stencils, 3, plusWeight(stencils, 2, plusWeight(stencils, 1, w0, w1), w2), w3);
    const perTotal = splat(1) / plusWeight(stencils, 6, plusWeight(stencils, 5, plusWeight(stencils, 4, firstFour, w4), w5), w6);
    const from = polynomials + field, to = scratch + WenoScratch.Blend * VECTOR + field;
    for (let term = 0; term < size; term += step) {
      const at = from + term;
      const some = plusTerm(stencils, 3, plusTerm(stencils, 2, plusTerm(stencils, 1, w0 * read(at), w1, at, size), w2, at, size), w3, at, size);
      write(to + term, perTotal * plusTerm(stencils, 6, plusTerm(stencils, 5, plusTerm(stencils, 4, some, w4, at, size), w5, at, size), w6, at, size));
    }
  }
}
