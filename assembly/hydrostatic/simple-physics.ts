// The simple physics of Reed and Jablonowski (2012): condensation, fluxes from a sea, and mixing near it.
import { positive, withoutTail } from "../arithmetic";
import { exponential, logarithm } from "../functions";
import { LANES, VECTOR, below, choose, greater, lesser, only, ptr, read, readWord, splat, squareRoot, vec, write } from "../lanes";
import { airAt, airConstant, airScratch, footOfColumn, topOfColumn } from "./columns";
import { AirConstant, AirSlot, BoundarySlot, COLUMN_GROUP, CONDENSATION_HEAT, Mixed, VAPOUR_CONSTANT } from "./records";

/** Cloud over this amount turns to rain at this rate, per second. */
const CLOUD_HELD: f64 = 5e-4;
const RAINING_RATE: f64 = 1e-3;
const HEAT_EXCHANGE: f64 = 0.0011;
/** Floors for layers without mass: in metres, and in Pa between levels and in a layer. */
const LEAST_HEIGHT: f64 = 0.1;
const LEAST_GAP: f64 = 0.01;
const LEAST_LAYER: f64 = 1e-12;

/**
 * Clausius-Clapeyron with a constant latent heat is part of the scheme's definition, and its condensation differentiates it.
 * Kessler's rain has Tetens's fit, which is 0.8 % lower at 300 K and would miss this scheme's check values. @inline
 */
function saturatedHumidity(air: ptr, temperature: vec, pressure: vec): vec {
  const warmth = splat(CONDENSATION_HEAT / VAPOUR_CONSTANT) * (splat(1 / 273.16) - splat(1) / temperature);
  return (splat((610.78 * airConstant(air, AirConstant.GasConstant)) / VAPOUR_CONSTANT) * exponential(warmth)) / pressure;
}

/** @inline */
function virtualWarmth(air: ptr, at: i32): vec {
  const temperature = airAt(air, AirSlot.Temperature, at);
  if (readWord(air, AirSlot.Vapour) == 0) return temperature;
  return temperature * (splat(1) + splat(VAPOUR_CONSTANT / airConstant(air, AirConstant.GasConstant) - 1) * airAt(air, AirSlot.Vapour, at));
}

/** Without `cloud` all that condenses falls at once. `fallen` is in Pa. */
export function condenseVapour(begin: i32, end: i32, air: ptr, cloud: ptr, fallen: ptr, dt: f64): void {
  const step = readWord(air, AirSlot.LevelStep), depth = readWord(air, AirSlot.Levels) * step;
  const vapour = readWord(air, AirSlot.Vapour), temperature = readWord(air, AirSlot.Temperature);
  const warming = CONDENSATION_HEAT / airConstant(air, AirConstant.HeatCapacity);
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const top = topOfColumn(air, column), foot = fallen + footOfColumn(air, column);
    let rain = splat(0);
    for (let at = top; at < top + depth; at += step) {
      const before = read(temperature + at), saturated = saturatedHumidity(air, before, airAt(air, AirSlot.Pressure, at)), squared = before * before;
      const excess = ((read(vapour + at) - saturated) * squared) / (squared + splat((warming * CONDENSATION_HEAT) / VAPOUR_CONSTANT) * saturated);
      let condensed = positive(excess), falling = condensed;
      if (cloud != 0) {
        condensed = greater(excess, splat(0) - read(cloud + at));
        const held = read(cloud + at) + condensed;
        falling = positive(held - splat(CLOUD_HELD)) * splat((dt * RAINING_RATE) / (1 + dt * RAINING_RATE));
        write(cloud + at, held - falling);
      }
      write(vapour + at, read(vapour + at) - condensed);
      write(temperature + at, before + splat(warming) * condensed);
      rain = rain + falling * airAt(air, AirSlot.Thickness, at);
    }
    write(foot, read(foot) + rain);
  }
}

/** z_a, the height of the lowest level. */
export function lowestHeight(begin: i32, end: i32, air: ptr, out: ptr): void {
  const lowest = (readWord(air, AirSlot.Levels) - 1) * readWord(air, AirSlot.LevelStep);
  const perKelvin = splat(airConstant(air, AirConstant.GasConstant) / (2 * airConstant(air, AirConstant.Gravity)));
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const at = topOfColumn(air, column) + lowest, foot = footOfColumn(air, column), surface = airAt(air, AirSlot.SurfacePressure, foot);
    const above = greater(surface - airAt(air, AirSlot.Thickness, at), splat(0.1) * surface);
    write(out + foot, greater(perKelvin * virtualWarmth(air, at) * logarithm(surface / above), splat(LEAST_HEIGHT)));
  }
}

/** Implicit fluxes into the lowest layer, at `at`. `swept` is V Δt / z_a. */
function takeFromSea(air: ptr, layer: ptr, at: i32, foot: i32, swept: vec): void {
  const kept = splat(1) / (splat(1) + airAt(layer, BoundarySlot.Drag, foot) * swept);
  const share = (splat(HEAT_EXCHANGE) * swept) / (splat(1) + splat(HEAT_EXCHANGE) * swept);
  const sea = airAt(layer, BoundarySlot.SeaTemperature, foot), temperature = readWord(air, AirSlot.Temperature) + at, vapour = readWord(air, AirSlot.Vapour);
  write(readWord(air, AirSlot.U) + at, airAt(air, AirSlot.U, at) * kept);
  write(readWord(air, AirSlot.V) + at, airAt(air, AirSlot.V, at) * kept);
  write(temperature, read(temperature) + share * (sea - read(temperature)));
  if (vapour == 0) return;
  const gained = share * (saturatedHumidity(air, sea, airAt(air, AirSlot.SurfacePressure, foot)) - read(vapour + at));
  write(vapour + at, read(vapour + at) + gained);
  write(readWord(layer, BoundarySlot.Evaporated) + foot, airAt(layer, BoundarySlot.Evaporated, foot) + gained * airAt(air, AirSlot.Thickness, at));
}

/** Sets the exchange between layers, after the fluxes from the sea unless `withFluxes` is 0. */
export function surfaceExchange(begin: i32, end: i32, air: ptr, layer: ptr, withFluxes: i32, dt: f64): void {
  const step = readWord(air, AirSlot.LevelStep), lowest = (readWord(air, AirSlot.Levels) - 1) * step, exchange = readWord(layer, BoundarySlot.Exchange);
  const weight = (2 * airConstant(air, AirConstant.Gravity)) / airConstant(air, AirConstant.GasConstant);
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const top = topOfColumn(air, column), bottom = top + lowest, foot = footOfColumn(air, column);
    const u = airAt(air, AirSlot.U, bottom), v = airAt(air, AirSlot.V, bottom), speed = squareRoot(u * u + v * v), height = airAt(layer, BoundarySlot.Height, foot);
    write(readWord(layer, BoundarySlot.Drag) + foot, choose(below(speed, splat(20)), splat(7e-4) + splat(6.5e-5) * speed, splat(0.002)));
    if (withFluxes != 0) takeFromSea(air, layer, bottom, foot, (speed * splat(dt)) / height);
    const stirring = splat(dt * weight * weight) * speed * height;
    let pressure = airAt(air, AirSlot.SurfacePressure, foot), under = virtualWarmth(air, bottom);
    write(exchange + bottom, splat(0));
    for (let at = bottom - step; at >= top; at -= step) {
      pressure = pressure - airAt(air, AirSlot.Thickness, at + step);
      const over = virtualWarmth(air, at), density = pressure / (over + under);
      // Six widths above 850 hPa nothing is left of the taper but subnormal numbers.
      const above = lesser(positive(splat(8.5) - pressure * splat(1e-4)), splat(6)), taper = only(below(above, splat(6)), exponential(-(above * above)));
      write(exchange + at, (stirring * density * density * taper) / greater(airAt(air, AirSlot.Pressure, at + step) - airAt(air, AirSlot.Pressure, at), splat(LEAST_GAP)));
      under = over;
    }
  }
}

/** Backward Euler by Thomas's algorithm, in a form without subtractions. @variants Mixed.{Tracer,Wind,Heat} */
function mixLayersOf(kind: i32, begin: i32, end: i32, air: ptr, layer: ptr, field: ptr): void {
  const levels = readWord(air, AirSlot.Levels), step = readWord(air, AirSlot.LevelStep), rows = airScratch(air);
  const exchange = readWord(layer, BoundarySlot.Exchange), exner = readWord(air, AirSlot.Exner), thickness = readWord(air, AirSlot.Thickness);
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const top = topOfColumn(air, column), coefficient = kind == Mixed.Wind ? airAt(layer, BoundarySlot.Drag, footOfColumn(air, column)) : splat(HEAT_EXCHANGE);
    let heldAbove = splat(0), broughtDown = splat(0);
    for (let k = 0; k < levels; k++) {
      const at = top + k * step, mass = greater(read(thickness + at), splat(LEAST_LAYER)), toBelow = coefficient * read(exchange + at);
      const amount = mass * (kind == Mixed.Heat ? read(field + at) / read(exner + at) : read(field + at)) + broughtDown;
      const held = mass + heldAbove, pivot = splat(1) / (held + toBelow), coupling = toBelow * pivot;
      write(rows + 2 * k * VECTOR, amount * pivot);
      write(rows + (2 * k + 1) * VECTOR, coupling);
      heldAbove = held * coupling;
      broughtDown = withoutTail(amount * coupling);
    }
    let value = splat(0);
    for (let k = levels - 1; k >= 0; k--) {
      value = withoutTail(read(rows + 2 * k * VECTOR) + read(rows + (2 * k + 1) * VECTOR) * value);
      write(field + top + k * step, kind == Mixed.Heat ? value * read(exner + top + k * step) : value);
    }
  }
}

export function mixLayers(begin: i32, end: i32, air: ptr, layer: ptr, field: ptr, kind: i32): void {
  mixLayersOf(kind, begin, end, air, layer, field);
}
