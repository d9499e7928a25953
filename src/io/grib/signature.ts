// Where a GRIB message begins. This much is loaded for every file, and the rest only for GRIB.
import { startsWith } from "../bytes.js";

/** A file's first message must begin within this many bytes, which is room for any heading. */
export const HEADING_BYTES = 2 ** 16;
/** "GRIB", three more octets, and the edition. */
export const SIGNATURE_BYTES = 8;

/** Or -1. A heading may say GRIB in its text, but no character of text is as low as the number of an edition. */
export function indexOfMessage(bytes: Uint8Array): number {
  for (let at = bytes.indexOf(0x47); at >= 0; at = bytes.indexOf(0x47, at + 1)) {
    if (bytes[at + SIGNATURE_BYTES - 1] < 9 && startsWith(bytes.subarray(at, at + 4), "GRIB")) return at;
  }
  return -1;
}
