// MPDATA on any control volumes (Smolarkiewicz and Szmelter 2005). Fluxes are found by face and gathered by site, so
// that no two threads write to one place.
import { TINY, negative, positive } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, below, choose, gather, greater, lesser, linkAt, magnitude, ptr, read, readWord, splat, vec, write } from "../lanes";
import { GROUP } from "../mesh/records";
import { rowAt } from "../mesh/rows";
import { Correction, VolumeSlot } from "./records";
import { entryAt, firstEnd, keep, ofBoth, own, widthAt } from "./tables";
import { rimLoss } from "./update";

/** The upwind pass, which also starts the limiter's bounds. */
export function donorSites(begin: i32, end: i32, record: ptr, flow: ptr, out: ptr, psi: ptr, inflow: ptr, left: ptr): void {
  const starts = readWord(record, VolumeSlot.Starts);
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL, entry = entryAt(starts, site), width = widthAt(starts, site);
    const faces = linkAt(readWord(record, VolumeSlot.Faces), entry), beyond = linkAt(readWord(record, VolumeSlot.Beyond), entry);
    const signs = rowAt(readWord(record, VolumeSlot.Signs), entry, 1), value = read(psi + at);
    let loss = rimLoss(record, site, value, inflow), least = value, most = value;
    write(left + at, read(left + at) + loss);
    for (let k = 0; k < width; k++) {
      const outflow = read(signs + k * VECTOR) * gather(flow, faces + k * LINK), other = gather(psi, beyond + k * LINK);
      loss = loss + outflow * choose(below(outflow, splat(0)), other, value);
      least = lesser(least, other);
      most = greater(most, other);
    }
    write(out + at, value - loss * own(record, VolumeSlot.PerMass, site));
    keep(record, VolumeSlot.Least, site, least);
    keep(record, VolumeSlot.Most, site, most);
  }
}

/** @variants {2,3} {0,4} */
function gradientsOf(form: i32, begin: i32, end: i32, record: ptr, psi: ptr, offset: f64): void {
  const dimensions = form & 3, starts = readWord(record, VolumeSlot.Starts), shift = splat(offset);
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const entry = entryAt(starts, site), width = widthAt(starts, site);
    const beyond = linkAt(readWord(record, VolumeSlot.Beyond), entry), slopes = rowAt(readWord(record, VolumeSlot.Slopes), entry, dimensions);
    const value = read(psi + site * CELL);
    const size = form > 3 ? magnitude(value + shift) : value;
    let least = lesser(value, own(record, VolumeSlot.Least, site)), most = greater(value, own(record, VolumeSlot.Most, site));
    let x = splat(0), y = splat(0), z = splat(0), sum = splat(0);
    for (let k = 0; k < width; k++) {
      const other = gather(psi, beyond + k * LINK), slope = slopes + k * dimensions * VECTOR;
      const difference = (form > 3 ? magnitude(other + shift) : other) - size;
      least = lesser(least, other);
      most = greater(most, other);
      x = x + difference * read(slope);
      y = y + difference * read(slope + VECTOR);
      if (dimensions == 3) z = z + difference * read(slope + 2 * VECTOR);
      if (form > 3) sum = sum + difference;
    }
    keep(record, VolumeSlot.Gradient, site, x);
    keep(record, VolumeSlot.Gradient + 1, site, y);
    if (dimensions == 3) keep(record, VolumeSlot.Gradient + 2, site, z);
    if (form > 3) keep(record, VolumeSlot.Sum, site, size * own(record, VolumeSlot.Count, site) + splat(0.5) * sum);
    keep(record, VolumeSlot.Least, site, least);
    keep(record, VolumeSlot.Most, site, most);
  }
}

/** The gradient of `psi`, or if `absolute` of |psi + offset|. It widens the bounds to `psi`. */
export function sumGradients(begin: i32, end: i32, record: ptr, psi: ptr, absolute: i32, offset: f64): void {
  gradientsOf(readWord(record, VolumeSlot.Dimensions) + 4 * absolute, begin, end, record, psi, offset);
}

/** @inline */
function tangentialPart(record: ptr, row: ptr, first: ptr): vec {
  return read(row + Correction.Gradient * VECTOR) * ofBoth(record, VolumeSlot.Gradient, first, first + LINK) + read(row + (Correction.Gradient + 1) * VECTOR) * ofBoth(record, VolumeSlot.Gradient + 1, first, first + LINK);
}

/** @inline */
function verticalPart(record: ptr, row: ptr, first: ptr): vec {
  return read(row + (Correction.Gradient + 2) * VECTOR) * ofBoth(record, VolumeSlot.Gradient + 2, first, first + LINK);
}

export function gaugeFluxes(begin: i32, end: i32, record: ptr, flow: ptr, psi: ptr): void {
  const dimensions = readWord(record, VolumeSlot.Dimensions), half = splat(0.5);
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) {
    const first = firstEnd(record, face), row = rowAt(readWord(record, VolumeSlot.Corrections), face, Correction.Gradient + dimensions);
    const a = gather(psi, first), b = gather(psi, first + LINK);
    let flux = (half * magnitude(read(flow + face * CELL)) - read(row + Correction.Difference * VECTOR)) * (b - a) - half * read(row + Correction.Mean * VECTOR) * (a + b) - tangentialPart(record, row, first);
    if (dimensions == 3) flux = flux - verticalPart(record, row, first);
    keep(record, VolumeSlot.Flux, face, flux);
  }
}

/** Eq. 21 of Smolarkiewicz 2006, in magnitudes. `pseudo` gets the pseudo-velocities, and may be `flow`. */
export function ratioFluxes(begin: i32, end: i32, record: ptr, flow: ptr, psi: ptr, pseudo: ptr, offset: f64): void {
  const dimensions = readWord(record, VolumeSlot.Dimensions), shift = splat(offset), tiny = splat(TINY);
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) {
    const first = firstEnd(record, face), row = rowAt(readWord(record, VolumeSlot.Corrections), face, Correction.Gradient + dimensions);
    const a = gather(psi, first) + shift, b = gather(psi, first + LINK) + shift;
    const both = magnitude(a) + magnitude(b), difference = magnitude(b) - magnitude(a), spread = read(row + Correction.Mean * VECTOR);
    let change = read(row + Correction.Difference * VECTOR) * difference + tangentialPart(record, row, first);
    if (dimensions == 3) change = change + verticalPart(record, row, first);
    const mean = magnitude(ofBoth(record, VolumeSlot.Sum, first, first + LINK) - both) * own(record, VolumeSlot.PerCount, face);
    const velocity = (magnitude(read(flow + face * CELL)) * difference) / (both + tiny) - change / (mean + tiny) - spread;
    write(pseudo + face * CELL, velocity);
    // The offset itself does not spread with the flow.
    keep(record, VolumeSlot.Flux, face, positive(velocity) * a + negative(velocity) * b + spread * shift);
  }
}

/** Zalesak 1979: the shares of the fluxes that a site can take in and give away within its bounds. */
export function allowFluxes(begin: i32, end: i32, record: ptr, psi: ptr): void {
  const starts = readWord(record, VolumeSlot.Starts), flux = readWord(record, VolumeSlot.Flux);
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const entry = entryAt(starts, site), width = widthAt(starts, site);
    const faces = linkAt(readWord(record, VolumeSlot.Faces), entry), signs = rowAt(readWord(record, VolumeSlot.Signs), entry, 1);
    let leaving = splat(TINY), entering = splat(TINY);
    for (let k = 0; k < width; k++) {
      const outflow = read(signs + k * VECTOR) * gather(flux, faces + k * LINK);
      leaving = leaving + positive(outflow);
      entering = entering - negative(outflow);
    }
    const value = read(psi + site * CELL), mass = own(record, VolumeSlot.Mass, site);
    keep(record, VolumeSlot.Rise, site, lesser(splat(1), (mass * (own(record, VolumeSlot.Most, site) - value)) / entering));
    keep(record, VolumeSlot.Fall, site, lesser(splat(1), (mass * (value - own(record, VolumeSlot.Least, site))) / leaving));
  }
}

/** Scales the fluxes, and `pseudo` with them unless that is 0. */
export function limitFaces(begin: i32, end: i32, record: ptr, pseudo: ptr): void {
  const rise = readWord(record, VolumeSlot.Rise), fall = readWord(record, VolumeSlot.Fall);
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) {
    const first = firstEnd(record, face), second = first + LINK, flux = own(record, VolumeSlot.Flux, face);
    const share = choose(below(flux, splat(0)), lesser(gather(rise, first), gather(fall, second)), lesser(gather(fall, first), gather(rise, second)));
    keep(record, VolumeSlot.Flux, face, share * flux);
    if (pseudo != 0) write(pseudo + face * CELL, share * read(pseudo + face * CELL));
  }
}
