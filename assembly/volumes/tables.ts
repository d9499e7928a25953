import { CELL, gather, linkAt, ptr, quotient, read, readWord, vec, write } from "../lanes";
import { GROUP } from "../mesh/records";
import { VolumeSlot } from "./records";

/** The number of faces in the rows of a site's group. @inline */
export function widthAt(starts: ptr, site: i32): i32 {
  return readWord(starts, quotient(site, GROUP) + 1) - readWord(starts, quotient(site, GROUP));
}

/** Where the row of a vector of sites begins, in entries. @inline */
export function entryAt(starts: ptr, site: i32): i32 {
  return GROUP * readWord(starts, quotient(site, GROUP)) + (site % GROUP) * widthAt(starts, site);
}

/** @inline */
export function own(record: ptr, slot: i32, site: i32): vec {
  return read(readWord(record, slot) + site * CELL);
}

/** @inline */
export function keep(record: ptr, slot: i32, site: i32, value: vec): void {
  write(readWord(record, slot) + site * CELL, value);
}

/** The link to a face's first site. That to its second follows. @inline */
export function firstEnd(record: ptr, face: i32): ptr {
  return linkAt(readWord(record, VolumeSlot.Ends), 2 * face);
}

/** The sum of a field over the two sites of a face. @inline */
export function ofBoth(record: ptr, slot: i32, first: ptr, second: ptr): vec {
  return gather(readWord(record, slot), first) + gather(readWord(record, slot), second);
}
