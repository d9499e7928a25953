// Warm rain (Kessler 1969) with the constants of Klemp and Wilhelmson (1978), whose densities are in g/cm³ and pressures
// in hPa. Levels run along the outer axis, and the fields are found through a record of `RainSlot`.
import { fieldAt, valueAt } from "../all-scale/table";
import { positive, withoutTail } from "../arithmetic";
import { exponential, logarithm } from "../functions";
import { OUTER, outerStep, segmentSpan, segmentStart, shareInside, useLayout } from "../grid/layout";
import { VECTOR, greater, lesser, ptr, quotient, read, splat, squareRoot, vec, write } from "../lanes";
import { RainSlot, TETENS_MELTING, TETENS_OFFSET, TETENS_RATE, TETENS_SCALE } from "./records";

const LATENT_HEAT: f64 = 2.5e6;
// The scheme was fitted with its own cp and R / cp.
const RAIN_HEAT_CAPACITY: f64 = 1003;
const RAIN_KAPPA: f64 = 0.2875;
const AUTOCONVERSION_RATE: f64 = 0.001;
const AUTOCONVERSION_THRESHOLD: f64 = 0.001;

/** @inline */
function levelOfSegment(segment: i32): i32 {
  return quotient(segmentStart(segment), outerStep);
}

/** The logarithm of the rain in a cm³, in grams. @inline */
function logRainContent(density: vec, rain: vec): vec {
  return logarithm(splat(0.001) * density * positive(rain));
}

/** The share of a node's rain that leaves it in a second. */
export function rainFallRate(begin: i32, end: i32, layout: ptr, out: ptr, table: ptr, spacing: f64): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    const depth = splat(spacing * shareInside(OUTER, levelOfSegment(segment)));
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const density = valueAt(table, RainSlot.Density, at);
      const atGround = splat(36.34) * exponential(splat(0.1364) * logRainContent(density, valueAt(table, RainSlot.Rain, at)));
      write(out + at, (atGround * squareRoot(valueAt(table, RainSlot.GroundDensity, at) / density)) / (depth * valueAt(table, RainSlot.Thickness, at)));
    }
  }
}

/** Takes from each node the rain that leaves it in `dt`, at most all. `falling` comes as the rate, and leaves as that mass. */
export function dropRain(begin: i32, end: i32, layout: ptr, falling: ptr, table: ptr, spacing: f64, dt: f64): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    const depth = splat(spacing * shareInside(OUTER, levelOfSegment(segment)));
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const rain = valueAt(table, RainSlot.Rain, at);
      const lost = lesser(positive(rain), withoutTail(positive(rain) * splat(dt) * read(falling + at)));
      write(fieldAt(table, RainSlot.Rain, at), rain - lost);
      write(falling + at, lost * depth * valueAt(table, RainSlot.Mass, at));
    }
  }
}

/** Gives each node what the one above has dropped, and the ground what its own node has. `falling` comes with its halo. */
export function catchRain(begin: i32, end: i32, layout: ptr, falling: ptr, table: ptr, spacing: f64): void {
  useLayout(layout);
  const above = falling + outerStep;
  for (let segment = begin; segment < end; segment++) {
    const level = levelOfSegment(segment);
    const share = shareInside(OUTER, level);
    // Only the ground and the lid count half, and nothing comes through the lid.
    if (share < 1 && level > 0) continue;
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      write(fieldAt(table, RainSlot.Rain, at), valueAt(table, RainSlot.Rain, at) + read(above + at) / (splat(spacing * share) * valueAt(table, RainSlot.Mass, at)));
      if (share < 1) write(fieldAt(table, RainSlot.Fallen, at), valueAt(table, RainSlot.Fallen, at) + read(falling + at));
    }
  }
}

/** The cloud that turns to rain by itself, and by collection, which is implicit. @inline */
function cloudToRain(cloud: vec, rain: vec, dt: f64): vec {
  const spontaneous = splat(dt * AUTOCONVERSION_RATE) * positive(cloud - splat(AUTOCONVERSION_THRESHOLD));
  const collection = splat(2.2 * dt) * exponential(splat(0.875) * logarithm(positive(rain)));
  return cloud - positive(cloud - spontaneous) / (splat(1) + collection);
}

/** Of rain, in a second, with the pressure in Pa. @inline */
function rainEvaporation(density: vec, pressure: vec, saturation: vec, vapour: vec, rain: vec): vec {
  const content = logRainContent(density, rain);
  const ventilated = (splat(1.6) + splat(124.9) * exponential(splat(0.2046) * content)) * exponential(splat(0.525) * content);
  return (ventilated * positive(saturation - vapour)) / (splat(0.001) * density * (splat(5.4e5) * saturation + splat(2.55e8) / pressure));
}

/** All changes of phase and kind. Cloud or rain that transport has left below zero is made up from the vapour. */
export function convertWater(begin: i32, end: i32, layout: ptr, table: ptr, dt: f64): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const exner = valueAt(table, RainSlot.Exner, at), theta = valueAt(table, RainSlot.Theta, at), vapour = valueAt(table, RainSlot.Vapour, at);
      const converted = cloudToRain(positive(valueAt(table, RainSlot.Cloud, at)), valueAt(table, RainSlot.Rain, at), dt);
      const cloud = valueAt(table, RainSlot.Cloud, at) - converted, rain = valueAt(table, RainSlot.Rain, at) + converted;
      const pressure = splat(1e5) * exponential(splat(1 / RAIN_KAPPA) * logarithm(exner));
      const perWarmth = splat(1) / (exner * theta - splat(TETENS_OFFSET));
      const saturation = (splat(TETENS_SCALE) / pressure) * exponential(splat(TETENS_RATE) * (exner * theta - splat(TETENS_MELTING)) * perWarmth);
      // One Newton step toward saturation, which the latent heat moves.
      const excess = (vapour - saturation) / (splat(1) + saturation * splat((237.3 * TETENS_RATE * LATENT_HEAT) / RAIN_HEAT_CAPACITY) * perWarmth * perWarmth);
      const possible = splat(dt) * rainEvaporation(valueAt(table, RainSlot.Density, at), pressure, saturation, vapour, rain);
      const evaporated = lesser(lesser(possible, positive(-excess - cloud)), rain);
      const condensed = greater(excess, -cloud);
      write(fieldAt(table, RainSlot.Theta, at), theta + (splat(LATENT_HEAT / RAIN_HEAT_CAPACITY) * (condensed - evaporated)) / exner);
      write(fieldAt(table, RainSlot.Vapour, at), vapour - (condensed - evaporated));
      write(fieldAt(table, RainSlot.Cloud, at), cloud + condensed);
      write(fieldAt(table, RainSlot.Rain, at), rain - evaporated);
    }
  }
}
