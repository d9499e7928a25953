// The gradient and the divergence on a median dual (Szmelter et al. 2015), and the flow that they give its faces.
import { negative, positive } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, gather, lane, linkAt, ptr, read, readLink, readWord, splat, vec, write, writeCell } from "../lanes";
import { GROUP } from "../mesh/records";
import { rowAt } from "../mesh/rows";
import { ownScratch } from "../thread";
import { VolumeSlot } from "../volumes/records";
import { entryAt, firstEnd, own, widthAt } from "../volumes/tables";
import { Band, DualSlot } from "./dual-records";

/** @variants {2,3} */
function gradientOf(dimensions: i32, begin: i32, end: i32, record: ptr, flux: ptr, phi: ptr, matrix: ptr, crossed: i32, base: ptr): void {
  const starts = readWord(record, DualSlot.Starts), field = readWord(record, DualSlot.Apart);
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL, entry = entryAt(starts, site), width = widthAt(starts, site);
    const beyond = linkAt(readWord(record, DualSlot.Beyond), entry), slopes = rowAt(readWord(record, DualSlot.Slopes), entry, dimensions), value = read(phi + at);
    let a = splat(0), b = splat(0), c = splat(0);
    for (let k = 0; k < width; k++) {
      const difference = gather(phi, beyond + k * LINK) - value, slope = slopes + k * dimensions * VECTOR;
      a = a + difference * read(slope);
      b = b + difference * read(slope + VECTOR);
      if (dimensions == 3) c = c + difference * read(slope + 2 * VECTOR);
    }
    for (let i = 0; i < dimensions; i++) {
      const row = matrix + at + i * dimensions * field;
      let sum = crossed == 0 ? read(row + i * field) * (i == 0 ? a : i == 1 ? b : c) : read(row) * a + read(row + field) * b;
      if (dimensions == 3 && crossed != 0) sum = sum + read(row + 2 * field) * c;
      write(flux + at + i * field, base == 0 ? sum : sum - read(base + at + i * field));
    }
  }
}

/** C ∇φ at the nodes, less `base` unless that is 0. Without `crossed` only the diagonal of C is read. */
export function dualGradient(begin: i32, end: i32, record: ptr, flux: ptr, phi: ptr, matrix: ptr, crossed: i32, base: ptr): void {
  gradientOf(readWord(record, DualSlot.Dimensions), begin, end, record, flux, phi, matrix, crossed, base);
}

/** A row of weights times the vectors that a link leads to. @inline */
function linkedProduct(dimensions: i32, row: ptr, flux: ptr, field: i32, link: ptr): vec {
  const planar = read(row) * gather(flux, link) + read(row + VECTOR) * gather(flux + field, link);
  return dimensions == 3 ? planar + read(row + 2 * VECTOR) * gather(flux + 2 * field, link) : planar;
}

/** `form` is the number of dimensions, plus 4 for the three terms of compressible air. @variants {2,3} {0,4} */
function divergenceOf(form: i32, begin: i32, end: i32, record: ptr, out: ptr, flux: ptr, phi: ptr): void {
  const dimensions = form & 3, starts = readWord(record, DualSlot.Starts), field = readWord(record, DualSlot.Apart);
  const drain = readWord(record, DualSlot.OwnDrain), b = readWord(record, DualSlot.Weights), zeta = b + field, factor = zeta + field;
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL, entry = entryAt(starts, site), width = widthAt(starts, site);
    const beyond = linkAt(readWord(record, DualSlot.Beyond), entry), drains = rowAt(readWord(record, DualSlot.Drains), entry, dimensions);
    let mine = read(drain + at) * read(flux + at) + read(drain + at + field) * read(flux + at + field);
    if (dimensions == 3) mine = mine + read(drain + at + 2 * field) * read(flux + at + 2 * field);
    let first = mine * read(zeta + at), second = form > 3 ? mine * read(zeta + at + 2 * field) : mine, third = form > 3 ? mine * read(zeta + at + 4 * field) : mine;
    for (let k = 0; k < width; k++) {
      const link = beyond + k * LINK;
      const outflow = linkedProduct(dimensions, drains + k * dimensions * VECTOR, flux, field, link);
      first = first + outflow * gather(zeta, link);
      if (form > 3) {
        second = second + outflow * gather(zeta + 2 * field, link);
        third = third + outflow * gather(zeta + 4 * field, link);
      }
    }
    let sum = first * read(factor + at);
    if (form > 3) sum = sum + (second * read(factor + at + 2 * field) + third * read(factor + at + 4 * field));
    write(out + at, form > 3 && phi != 0 ? sum - read(b + at) * read(phi + at) : sum);
  }
}

/** The weighted divergence, with nothing through outer faces. If `helmholtz`, b φ is taken off unless `phi` is 0. */
export function dualDivergence(begin: i32, end: i32, record: ptr, out: ptr, flux: ptr, helmholtz: i32, phi: ptr): void {
  divergenceOf(readWord(record, DualSlot.Dimensions) + 4 * helmholtz, begin, end, record, out, flux, phi);
}

/** What crosses each face in `dt`, whose sum round a node is the divergence of the nodes' `flux`. */
export function dualFlow(begin: i32, end: i32, record: ptr, out: ptr, flux: ptr, dt: f64): void {
  const dimensions = readWord(record, DualSlot.Dimensions), field = readWord(record, DualSlot.Apart);
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) {
    const first = linkAt(readWord(record, DualSlot.Ends), 2 * face), row = rowAt(readWord(record, DualSlot.Crossings), face, 2 * dimensions);
    const crossing = linkedProduct(dimensions, row, flux, field, first) + linkedProduct(dimensions, row + dimensions * VECTOR, flux, field, first + LINK);
    write(out + face * CELL, splat(dt) * (crossing + own(record, DualSlot.Held, face)));
  }
}

/** The flux of both passes of MPDATA, which has just carried `psi` on with `flow`. `record` is the advection's. */
export function bothFluxes(begin: i32, end: i32, record: ptr, out: ptr, flow: ptr, psi: ptr): void {
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) {
    const first = firstEnd(record, face), crossing = read(flow + face * CELL);
    write(out + face * CELL, positive(crossing) * gather(psi, first) + negative(crossing) * gather(psi, first + LINK) + own(record, VolumeSlot.Flux, face));
  }
}

/** Solves five-banded columns of `height` nodes, whose lowest `bottoms` links to, from their rows of `Band`. */
export function solveBands(begin: i32, end: i32, out: ptr, right: ptr, bottoms: ptr, factors: ptr, height: i32, scratch: ptr, scratchSize: i32): void {
  const kept = ownScratch(scratch, scratchSize);
  for (let column = begin * GROUP; column < end * GROUP; column += LANES) {
    const link = linkAt(bottoms, column), rows = rowAt(factors, column, Band.Size * height);
    let near = splat(0), far = splat(0);
    for (let k = 0; k < height; k++) {
      const row = rows + k * Band.Size * VECTOR;
      const value = (gather(right + k * CELL, link) - read(row + Band.FarBelow * VECTOR) * far - read(row + Band.Below * VECTOR) * near) * read(row + Band.PerPivot * VECTOR);
      write(kept + k * VECTOR, value);
      far = near;
      near = value;
    }
    for (let k = height - 1; k >= 0; k--) {
      const row = rows + k * Band.Size * VECTOR;
      const value = read(kept + k * VECTOR) - read(row + Band.FarAbove * VECTOR) * far - read(row + Band.Above * VECTOR) * near;
      for (let index = 0; index < LANES; index++) writeCell(out + k * CELL + readLink(link, index), lane(value, index));
      far = near;
      near = value;
    }
  }
}
