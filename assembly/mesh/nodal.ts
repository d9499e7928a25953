// Finite volumes with every unknown at the nodes and a Cartesian velocity (Pudykiewicz, eqs. 2 to 5).
// Field 0 of a stage is the depth or a tracer, and fields 1 to 3 are the velocity.
import { CELL, LANES, LINK, VECTOR, gather, linkAt, ptr, read, readWord, splat, squareRoot, vec, write } from "../lanes";
import { advance, stageField } from "../steppers/runge-kutta";
import { GROUP, NodalSlot, StageSlot } from "./records";
import { rowAt } from "./rows";

/** @inline */
function squaredAt(x: ptr, y: ptr, z: ptr): vec {
  return read(x) * read(x) + read(y) * read(y) + read(z) * read(z);
}

/** @inline */
function dotWith(vector: ptr, x: vec, y: vec, z: vec): vec {
  return read(vector) * x + read(vector + VECTOR) * y + read(vector + 2 * VECTOR) * z;
}

export function nodalBernoulli(begin: i32, end: i32, out: ptr, h: ptr, bottom: ptr, x: ptr, y: ptr, z: ptr, gravity: f64): void {
  const g = splat(gravity);
  for (let at = begin * GROUP * CELL; at < end * GROUP * CELL; at += VECTOR) write(out + at, g * (read(h + at) + read(bottom + at)) + splat(0.5) * squaredAt(x + at, y + at, z + at));
}

/** The speed of the fastest wave over the spacing. */
export function nodalWaveRate(begin: i32, end: i32, out: ptr, h: ptr, perSpacing: ptr, x: ptr, y: ptr, z: ptr, gravity: f64): void {
  const g = splat(gravity);
  for (let at = begin * GROUP * CELL; at < end * GROUP * CELL; at += VECTOR) {
    write(out + at, (squareRoot(squaredAt(x + at, y + at, z + at)) + squareRoot(g * read(h + at))) * read(perSpacing + at));
  }
}

/**
 * The Hermite face value, gradients included, is one weighted sum over the nodes round an edge. It gives the flux of
 * h u, and with `momentum` the circulation of u and the Bernoulli function.
 * @variants {0,1}
 */
function facesOf(momentum: i32, begin: i32, end: i32, record: ptr, h: ptr, x: ptr, y: ptr, z: ptr): void {
  const stencil = readWord(record, NodalSlot.Stencil);
  const bernoulli = readWord(record, NodalSlot.Bernoulli);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const links = linkAt(readWord(record, NodalSlot.FaceLinks), edge * stencil);
    const weights = rowAt(readWord(record, NodalSlot.FaceWeights), edge, stencil);
    const gradientWeights = rowAt(readWord(record, NodalSlot.GradientWeights), edge, stencil);
    const vectors = rowAt(readWord(record, NodalSlot.FaceVectors), edge, 6);
    let flux = splat(0);
    let circulation = splat(0);
    let face = splat(0);
    for (let k = 0; k < stencil; k++) {
      const link = links + k * LINK;
      const weight = read(weights + k * VECTOR);
      const ux = gather(x, link);
      const uy = gather(y, link);
      const uz = gather(z, link);
      flux = flux + weight * gather(h, link) * dotWith(vectors, ux, uy, uz);
      if (momentum != 0) {
        circulation = circulation + weight * dotWith(vectors + 3 * VECTOR, ux, uy, uz);
        face = face + read(gradientWeights + k * VECTOR) * gather(bernoulli, link);
      }
    }
    write(readWord(record, NodalSlot.Flux) + edge * CELL, flux);
    if (momentum != 0) {
      write(readWord(record, NodalSlot.Circulation) + edge * CELL, circulation);
      write(readWord(record, NodalSlot.FaceBernoulli) + edge * CELL, face);
    }
  }
}

export function nodalFaces(begin: i32, end: i32, record: ptr, momentum: i32, h: ptr, x: ptr, y: ptr, z: ptr): void {
  facesOf(momentum, begin, end, record, h, x, y, z);
}

/** @variants {0,1} */
function nodesOf(momentum: i32, begin: i32, end: i32, record: ptr, stage: ptr, toNext: f64, toSum: f64): void {
  const sides = readWord(record, NodalSlot.Sides);
  const component = readWord(record, NodalSlot.Component);
  const flux = readWord(record, NodalSlot.Flux);
  const circulation = readWord(record, NodalSlot.Circulation);
  const faces = readWord(record, NodalSlot.FaceBernoulli);
  const a = splat(toNext);
  const b = splat(toSum);
  for (let node = begin * GROUP; node < end * GROUP; node += LANES) {
    const at = node * CELL;
    const links = linkAt(readWord(record, NodalSlot.CellLinks), node * sides);
    const weights = rowAt(readWord(record, NodalSlot.CellWeights), node, 4 * sides);
    const bernoulli = read(readWord(record, NodalSlot.Bernoulli) + at);
    let rise = splat(0);
    let vorticity = splat(0);
    let x = splat(0);
    let y = splat(0);
    let z = splat(0);
    for (let k = 0; k < sides; k++) {
      const side = weights + 4 * k * VECTOR;
      rise = rise - read(side) * gather(flux, links + k * LINK);
      if (momentum != 0) {
        const fall = bernoulli - gather(faces, links + k * LINK);
        vorticity = vorticity + read(side) * gather(circulation, links + k * LINK);
        x = x + read(side + VECTOR) * fall;
        y = y + read(side + 2 * VECTOR) * fall;
        z = z + read(side + 3 * VECTOR) * fall;
      }
    }
    advance(stage, 0, at, a * rise, b * rise);
    if (momentum == 0) continue;
    write(readWord(record, NodalSlot.Vorticity) + at, vorticity);
    const spin = vorticity + read(readWord(record, NodalSlot.Coriolis) + at);
    const up = readWord(record, NodalSlot.Up) + at;
    const damping = readWord(record, NodalSlot.Damping) + at;
    const kx = read(up);
    const ky = read(up + component);
    const kz = read(up + 2 * component);
    const ux = read(stageField(stage, 1, StageSlot.Input) + at);
    const uy = read(stageField(stage, 2, StageSlot.Input) + at);
    const uz = read(stageField(stage, 3, StageSlot.Input) + at);
    x = x - spin * (ky * uz - kz * uy) + read(damping);
    y = y - spin * (kz * ux - kx * uz) + read(damping + component);
    z = z - spin * (kx * uy - ky * ux) + read(damping + 2 * component);
    const radial = x * kx + y * ky + z * kz;
    advance(stage, 1, at, a * (x - radial * kx), b * (x - radial * kx));
    advance(stage, 2, at, a * (y - radial * ky), b * (y - radial * ky));
    advance(stage, 3, at, a * (z - radial * kz), b * (z - radial * kz));
  }
}

export function advanceNodes(begin: i32, end: i32, record: ptr, stage: ptr, momentum: i32, toNext: f64, toSum: f64): void {
  nodesOf(momentum, begin, end, record, stage, toNext, toSum);
}
