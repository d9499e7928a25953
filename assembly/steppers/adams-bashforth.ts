// The end of an Adams-Bashforth step, for kernels to inline. `src/numerics/adams-bashforth.ts` gives the weights.
import { ptr, read, vec, write } from "../lanes";

/** The change over the step. The tendency takes the place of the older one. @inline */
export function adamsBashforth(tendency: vec, last: ptr, older: ptr, ofNow: vec, ofLast: vec, ofOlder: vec): vec {
  const change = ofNow * tendency + (ofLast * read(last) + ofOlder * read(older));
  write(older, tendency);
  return change;
}
