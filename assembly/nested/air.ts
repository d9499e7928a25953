// Buoyancy and the sources of heat and water. θ and vapour are departures from the ambient air.
import { positive } from "../arithmetic";
import { exponential } from "../functions";
import { componentStep, dimensions, middleStep, outerStep, useLayout } from "../grid/layout";
import { CELL, VECTOR, greater, lesser, ptr, read, readWord, splat, vec, write } from "../lanes";
import { TETENS_MELTING, TETENS_OFFSET, TETENS_RATE, TETENS_SCALE } from "../physics/records";
import { BLOCK } from "../records";
import { enterRow, patchSpan, usePatch } from "./patch";
import { CloudSlot } from "./records";

const VAPOUR_LIGHTNESS: f64 = 0.61;
/** The latent heats of condensation and of freezing over cp, in K. */
const CONDENSING: f64 = 2.5e6 / 1004.5;
const FREEZING: f64 = 3.34e5 / 1004.5;
/** Tetens's constants over ice, and the kelvins below freezing at which no liquid is left. */
const ICE_RATE: f64 = 21.875;
const ICE_OFFSET: f64 = 7.5;
const FREEZING_RANGE: f64 = 40;

/** ρ B, in all blocks. Kinds of water that the model lacks are 0. */
export function weighAir(begin: i32, end: i32, out: ptr, density: ptr, theta: ptr, base: ptr, vapour: ptr, cloud: ptr, rain: ptr, ice: ptr): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    let buoyancy = read(theta + at) / read(base + at);
    if (vapour != 0) buoyancy = buoyancy + (splat(VAPOUR_LIGHTNESS) * read(vapour + at) - read(cloud + at));
    if (rain != 0) buoyancy = buoyancy - read(rain + at);
    if (ice != 0) buoyancy = buoyancy - read(ice + at);
    write(out + at, read(density + at) * buoyancy);
  }
}

/** @inline */
function ambientRise(advector: ptr, ambient: ptr, along: i32): vec {
  return read(advector + along) * (read(ambient + along) - read(ambient)) + read(advector) * (read(ambient) - read(ambient - along));
}

/** Half of what a step's transport of the ambient profile does to a departure from it, in all blocks. */
export function displaceAmbient(begin: i32, end: i32, layout: ptr, field: ptr, ambient: ptr, advector: ptr, density: ptr): void {
  useLayout(layout);
  const axes = dimensions, up = outerStep, north = middleStep, component = componentStep;
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    let rise = ambientRise(advector + at, ambient + at, CELL) + ambientRise(advector + component + at, ambient + at, up);
    if (axes > 2) rise = rise + ambientRise(advector + 2 * component + at, ambient + at, north);
    write(field + at, read(field + at) - (splat(0.25) * rise) / read(density + at));
  }
}

/** One Newton step toward saturation. `perPressure` is Tetens's scale over the pressure, and `frozen` the share of ice. @inline */
function condensable(icy: i32, vapour: vec, temperature: vec, perPressure: vec, frozen: vec, heat: vec): vec {
  const warmth = temperature - splat(TETENS_MELTING), perWater = splat(1) / (temperature - splat(TETENS_OFFSET));
  const water = perPressure * exponential(splat(TETENS_RATE) * warmth * perWater);
  const waterSlope = water * splat(TETENS_RATE * (TETENS_MELTING - TETENS_OFFSET)) * perWater * perWater;
  if (icy == 0) return (vapour - water) / (splat(1) + heat * waterSlope);
  const perIce = splat(1) / (temperature - splat(ICE_OFFSET));
  const ice = perPressure * exponential(splat(ICE_RATE) * warmth * perIce);
  const iceSlope = ice * splat(ICE_RATE * (TETENS_MELTING - ICE_OFFSET)) * perIce * perIce;
  return (vapour - (water + frozen * (ice - water))) / (splat(1) + heat * (waterSlope + frozen * (iceSlope - waterSlope)));
}

/** @variants {0,1} */
function condenseCloudRow(icy: i32, record: ptr, theta: ptr, vapour: ptr, cloud: ptr, ice: ptr, start: i32): void {
  const ambientTheta = readWord(record, CloudSlot.AmbientTheta), ambientVapour = readWord(record, CloudSlot.AmbientVapour);
  const exner = readWord(record, CloudSlot.Exner), pressure = readWord(record, CloudSlot.Pressure);
  for (let at = start, stop = start + patchSpan; at < stop; at += VECTOR) {
    const temperature = read(exner + at) * (read(ambientTheta + at) + read(theta + at));
    const perPressure = splat(TETENS_SCALE) / read(pressure + at), humidity = read(ambientVapour + at) + read(vapour + at);
    const held = icy == 0 ? read(cloud + at) : read(cloud + at) + read(ice + at);
    const frozen = icy == 0 ? splat(0) : lesser(splat(1), positive((splat(TETENS_MELTING) - temperature) * splat(1 / FREEZING_RANGE)));
    const fusion = icy == 0 ? splat(0) : splat(FREEZING) * (frozen * held - read(ice + at));
    const heat = splat(CONDENSING) + splat(FREEZING) * frozen;
    const first = greater(condensable(icy, humidity, temperature + fusion, perPressure, frozen, heat), -held);
    const condensed = greater(first + condensable(icy, humidity - first, temperature + fusion + heat * first, perPressure, frozen, heat), -held);
    write(theta + at, read(theta + at) + (fusion + heat * condensed) / read(exner + at));
    write(vapour + at, read(vapour + at) - condensed);
    write(cloud + at, (splat(1) - frozen) * (held + condensed));
    if (icy == 1) write(ice + at, frozen * (held + condensed));
  }
}

/** Saturation adjustment. With `ice`, the frozen share of the cloud rises evenly as it gets colder. Ghosts are left stale. */
export function condenseCloud(begin: i32, end: i32, patch: ptr, record: ptr, theta: ptr, vapour: ptr, cloud: ptr, ice: ptr): void {
  usePatch(patch);
  for (let row = begin; row < end; row++) condenseCloudRow(ice == 0 ? 0 : 1, record, theta, vapour, cloud, ice, enterRow(row));
}
