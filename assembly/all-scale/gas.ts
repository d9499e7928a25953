// Compressible air. φ = cp θ0 π, and ξ = R / cv.
import { exponential, logarithm } from "../functions";
import { CELL, VECTOR, ptr, read, splat, write } from "../lanes";
import { BLOCK } from "../records";

/** φ′ from the gas law, as a departure from the ambient state so that rest stays exact (Smolarkiewicz et al. 2019, eq. 2). */
export function gasLaw(begin: i32, end: i32, out: ptr, rho: ptr, ambientRho: ptr, theta: ptr, ambientTheta: ptr, ambientPhi: ptr, xi: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const ratio = (read(rho + at) / read(ambientRho + at)) * (splat(1) + read(theta + at) / read(ambientTheta + at));
    write(out + at, read(ambientPhi + at) * (exponential(splat(xi) * logarithm(ratio)) - splat(1)));
  }
}

/** The factors of the pressure equation: b = 1 / (δt ξ φ), and `share` = φa / (ξ φ). */
export function stiffness(begin: i32, end: i32, b: ptr, share: ptr, phi: ptr, ambientPhi: ptr, xi: f64, dt: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const softness = splat(1 / xi) / (read(ambientPhi + at) + read(phi + at));
    write(b + at, softness * splat(1 / dt));
    write(share + at, softness * read(ambientPhi + at));
  }
}

/** Raises φ′ as the gas law does when θ and the vapour change at constant density. */
export function pressurise(begin: i32, end: i32, phi: ptr, ambientPhi: ptr, theta: ptr, warming: ptr, vapour: ptr, moistening: ptr, epsilon: f64, xi: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const share = read(warming + at) / read(theta + at) + read(moistening + at) / (splat(epsilon) + read(vapour + at));
    write(phi + at, read(phi + at) + splat(xi) * share * (read(ambientPhi + at) + read(phi + at)));
  }
}
