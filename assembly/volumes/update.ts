// `left` gathers what each site has lost to the outside.
import { TINY, withoutTail } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, gather, greater, linkAt, ptr, read, readWord, splat, vec, write } from "../lanes";
import { GROUP } from "../mesh/records";
import { rowAt } from "../mesh/rows";
import { VolumeSlot } from "./records";
import { entryAt, keep, own, widthAt } from "./tables";

/** Outer faces carry the site's own value, but those of an inflow bring theirs. @inline */
export function rimLoss(record: ptr, site: i32, value: vec, inflow: ptr): vec {
  return own(record, VolumeSlot.Through, site) * value + own(record, VolumeSlot.Entering, site) * (read(inflow + site * CELL) - value);
}

/** Takes `share` times the fluxes of the inner faces from `psi`. */
export function drainSites(begin: i32, end: i32, record: ptr, psi: ptr, share: f64): void {
  const starts = readWord(record, VolumeSlot.Starts), flux = readWord(record, VolumeSlot.Flux);
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const entry = entryAt(starts, site), width = widthAt(starts, site);
    const faces = linkAt(readWord(record, VolumeSlot.Faces), entry), signs = rowAt(readWord(record, VolumeSlot.Signs), entry, 1);
    let loss = splat(0);
    for (let k = 0; k < width; k++) loss = loss + read(signs + k * VECTOR) * gather(flux, faces + k * LINK);
    write(psi + site * CELL, withoutTail(read(psi + site * CELL) - splat(share) * loss * own(record, VolumeSlot.PerMass, site)));
  }
}

/** out = base less `share` times what the outer faces take from `psi`. */
export function crossRim(begin: i32, end: i32, record: ptr, out: ptr, base: ptr, psi: ptr, inflow: ptr, left: ptr, share: f64): void {
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL;
    const loss = splat(share) * rimLoss(record, site, read(psi + at), inflow);
    write(out + at, read(base + at) - loss * own(record, VolumeSlot.PerMass, site));
    write(left + at, read(left + at) + loss);
  }
}

/** Gives the sites that are not free their inflow values again. */
export function holdSites(begin: i32, end: i32, record: ptr, psi: ptr, inflow: ptr, left: ptr): void {
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL, free = own(record, VolumeSlot.Free, site);
    const held = free * read(psi + at) + (splat(1) - free) * read(inflow + at);
    write(left + at, read(left + at) + (read(psi + at) - held) * own(record, VolumeSlot.Mass, site));
    write(psi + at, held);
  }
}

/** Sets G V to what it is after `share` of a step. */
export function blendMasses(begin: i32, end: i32, record: ptr, before: ptr, after: ptr, share: f64): void {
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    // The halo may hold zeros.
    const mass = greater(splat(TINY), splat(1 - share) * read(before + site * CELL) + splat(share) * read(after + site * CELL));
    keep(record, VolumeSlot.Mass, site, mass);
    keep(record, VolumeSlot.PerMass, site, splat(1) / mass);
  }
}

/** Adds to `out` what `psi` gains as G V goes from `before` to its present value (Smolarkiewicz 2006, eq. 32). */
export function dilute(begin: i32, end: i32, record: ptr, out: ptr, psi: ptr, before: ptr): void {
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    const at = site * CELL;
    write(out + at, read(out + at) + read(psi + at) * (read(before + at) - own(record, VolumeSlot.Mass, site)) * own(record, VolumeSlot.PerMass, site));
  }
}
