// Where a sweep keeps its intermediate fields.
//
// A sweep moves through its tile plane by plane, and each intermediate field is alive for a few planes only. The fields
// have the grid's own strides, but overlap in one buffer, a few planes apart: a new plane of one field lands on the
// plane that its neighbour has just finished with, which is still in cache.
import { componentStep, dimensions } from "../grid/layout";
import { ptr } from "../lanes";
import { Scheme } from "../records";
import { has } from "./variant";

/** How many planes ahead of the finished one the allowances, the fluxes and the donor-cell pass are. */
export const ALLOWANCE_LEAD: i32 = 1;
export let fluxLead: i32 = 0;
export let donorLead: i32 = 0;

export let upwind: ptr = 0;
export let flux: ptr = 0;
export let gain: ptr = 0;
export let fluxComponent: i32 = 0;
export let keptFromFlux: i32 = 0;
export let keptComponent: i32 = 0;
export let lossFromGain: i32 = 0;

/** `origin` is where cell 0 of the lowest field would be. */
export function placeScratch(scheme: i32, origin: ptr, plane: i32): void {
  const limited = has(scheme, Scheme.Limited);
  // The ghost cell at an open edge takes its outer flux from two faces further in.
  fluxLead = limited ? ALLOWANCE_LEAD + 2 : 1;
  donorLead = fluxLead + 1;
  // Third-order terms reach two planes behind their face.
  const upwindBehind = !limited && has(scheme, Scheme.ThirdOrder) ? 1 : 0;

  lossFromGain = 3 * plane;
  fluxComponent = (fluxLead + 1) * plane;
  keptComponent = plane;
  gain = origin + plane;
  flux = limited ? origin + 2 * lossFromGain : origin;
  upwind = flux + dimensions * fluxComponent + upwindBehind * plane;
  keptFromFlux = upwind + (donorLead + 1 - fluxLead) * plane - flux;
}

/** For passes whose intermediate fields are whole ones. `keptOffset` leads from the fluxes to the kept advector. */
export function placeInFields(keptOffset: i32): void {
  fluxComponent = componentStep;
  keptComponent = componentStep;
  lossFromGain = componentStep;
  keptFromFlux = keptOffset;
}
