import { withoutTail } from "../arithmetic";
import { ptr, read, vec } from "../lanes";
import { Scheme } from "../records";

/** @inline */
export function has(scheme: i32, option: i32): bool {
  return (scheme & option) != 0;
}

/** @inline */
export function axesOf(scheme: i32): i32 {
  return scheme & Scheme.Dimensions;
}

/** A cell's value after a pass that takes `netOutflow` from it (Jaruga et al. 2015, eq. 5). @inline */
export function afterOutflow(scheme: i32, psi: vec, netOutflow: vec, jacobian: ptr): vec {
  return withoutTail(psi - (has(scheme, Scheme.Jacobian) ? netOutflow / read(jacobian) : netOutflow));
}
