// What MPDATA takes from the flow alone, and so shares among fields. `flow` holds the mass that crosses each face in a step.
import { negative, positive } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, gather, linkAt, ptr, read, readWord, splat, write } from "../lanes";
import { GROUP } from "../mesh/records";
import { rowAt } from "../mesh/rows";
import { Correction, FaceWeight, RimWeight, VolumeSlot } from "./records";
import { entryAt, firstEnd, keep, ofBoth, own, widthAt } from "./tables";

/** The velocity at a site is the first moment of its outflows (Perot 2000). `courant` gets the share that leaves. */
export function sumFlow(begin: i32, end: i32, record: ptr, flow: ptr, courant: ptr): void {
  const dimensions = readWord(record, VolumeSlot.Dimensions);
  const starts = readWord(record, VolumeSlot.Starts), rimStarts = readWord(record, VolumeSlot.RimStarts);
  for (let site = begin * GROUP; site < end * GROUP; site += LANES) {
    let net = splat(0), leaving = splat(0), through = splat(0), entering = splat(0), x = splat(0), y = splat(0), z = splat(0);
    const entry = entryAt(starts, site), width = widthAt(starts, site);
    const faces = linkAt(readWord(record, VolumeSlot.Faces), entry);
    const signs = rowAt(readWord(record, VolumeSlot.Signs), entry, 1), reaches = rowAt(readWord(record, VolumeSlot.Reaches), entry, dimensions);
    for (let k = 0; k < width; k++) {
      const crossing = gather(flow, faces + k * LINK), reach = reaches + k * dimensions * VECTOR;
      const outflow = crossing * read(signs + k * VECTOR);
      net = net + outflow;
      leaving = leaving + positive(outflow);
      x = x + crossing * read(reach);
      y = y + crossing * read(reach + VECTOR);
      if (dimensions == 3) z = z + crossing * read(reach + 2 * VECTOR);
    }
    const rimEntry = entryAt(rimStarts, site), rimWidth = widthAt(rimStarts, site);
    for (let k = 0; k < rimWidth; k++) {
      const row = rowAt(readWord(record, VolumeSlot.RimWeights), rimEntry + k * LANES, RimWeight.Reach + dimensions);
      const outflow = read(row + RimWeight.Real * VECTOR) * gather(flow, linkAt(readWord(record, VolumeSlot.RimFaces), rimEntry) + k * LINK);
      through = through + outflow;
      leaving = leaving + positive(outflow);
      entering = entering + read(row + RimWeight.Inflow * VECTOR) * negative(outflow);
      x = x + outflow * read(row + RimWeight.Reach * VECTOR);
      y = y + outflow * read(row + (RimWeight.Reach + 1) * VECTOR);
      if (dimensions == 3) z = z + outflow * read(row + (RimWeight.Reach + 2) * VECTOR);
    }
    const perMass = own(record, VolumeSlot.PerMass, site);
    keep(record, VolumeSlot.Net, site, net + through);
    keep(record, VolumeSlot.Through, site, through);
    keep(record, VolumeSlot.Entering, site, entering);
    keep(record, VolumeSlot.Shift, site, x * perMass);
    keep(record, VolumeSlot.Shift + 1, site, y * perMass);
    if (dimensions == 3) keep(record, VolumeSlot.Shift + 2, site, z * perMass);
    write(courant + site * CELL, leaving * perMass * own(record, VolumeSlot.Free, site));
  }
}

/** Smolarkiewicz 2006, eq. 18: the terms in v·∇ψ, in ∇·v and in the skewness. With `changing`, G V is not as it was at first. */
export function weighFaces(begin: i32, end: i32, record: ptr, flow: ptr, changing: i32): void {
  const dimensions = readWord(record, VolumeSlot.Dimensions);
  for (let face = begin * GROUP; face < end * GROUP; face += LANES) {
    const first = firstEnd(record, face), second = first + LINK;
    const geometry = rowAt(readWord(record, VolumeSlot.Geometry), face, FaceWeight.Span + 2 * dimensions);
    const span = geometry + FaceWeight.Span * VECTOR, skew = span + dimensions * VECTOR;
    const row = rowAt(readWord(record, VolumeSlot.Corrections), face, Correction.Gradient + dimensions);
    const crossing = read(flow + face * CELL), quarter = splat(0.25);
    const x = crossing * (quarter * ofBoth(record, VolumeSlot.Shift, first, second) - read(skew));
    const y = crossing * (quarter * ofBoth(record, VolumeSlot.Shift + 1, first, second) - read(skew + VECTOR));
    let z = splat(0), along = x * read(span) + y * read(span + VECTOR);
    if (dimensions == 3) {
      z = crossing * (quarter * ofBoth(record, VolumeSlot.Shift + 2, first, second) - read(skew + 2 * VECTOR));
      along = along + z * read(span + 2 * VECTOR);
    }
    along = along * read(geometry + FaceWeight.PerSquare * VECTOR);
    const perSizes = read(geometry + FaceWeight.PerSizes * VECTOR);
    let perMasses = read(geometry + FaceWeight.PerMasses * VECTOR);
    if (changing != 0) perMasses = splat(1) / ofBoth(record, VolumeSlot.Mass, first, second);
    write(row + Correction.Mean * VECTOR, splat(0.5) * crossing * ofBoth(record, VolumeSlot.Net, first, second) * perMasses);
    write(row + Correction.Difference * VECTOR, along);
    write(row + Correction.Gradient * VECTOR, perSizes * (x - along * read(span)));
    write(row + (Correction.Gradient + 1) * VECTOR, perSizes * (y - along * read(span + VECTOR)));
    if (dimensions == 3) write(row + (Correction.Gradient + 2) * VECTOR, perSizes * (z - along * read(span + 2 * VECTOR)));
  }
}
