// The baroclinic jets of Ullrich et al. (2014), with the humidity of Ullrich et al. (2016).
import { cos, exp, expm1, pow } from "../../base/math.js";
import { DEGREE } from "../../grid/structured.js";
import { GAS_CONSTANT, REFERENCE_PRESSURE, exnerOf } from "../air.js";
import { vapourOfSpecificHumidity, virtualFactor } from "../moisture.js";
import { type Atmosphere, type Planet, radiiAt } from "./atmosphere.js";

/** Temperatures at the ground. */
const [EQUATOR, POLE] = [310, 240];
const MEAN = (EQUATOR + POLE) / 2;
const LAPSE_RATE = 0.005;
const B = (MEAN - POLE) / (MEAN * POLE);
const C = (2.5 * (EQUATOR - POLE)) / (EQUATOR * POLE);

function specificHumidity(latitude: number, pressure: number): number {
  return pressure > 1e4 ? 0.018 * exp(-pow(latitude / (40 * DEGREE), 4) - ((pressure - REFERENCE_PRESSURE) / 34000) ** 2) : 1e-12;
}

/** Moist air has the same pressure, wind and virtual temperature as dry air. */
export function ullrichAtmosphere(planet: Planet, moist: boolean = false): Atmosphere {
  const { radius, rotation, gravity } = planet;
  return (latitude, z) => {
    const radii = radiiAt(planet, z);
    const c = radii * cos(latitude);
    const squared = ((z * gravity) / (2 * GAS_CONSTANT * MEAN)) ** 2;
    const [bell, growth] = [exp(-squared), expm1((LAPSE_RATE * z) / MEAN)];
    const contrast = B - C * (pow(c, 3) - 0.6 * pow(c, 5));
    const virtual = 1 / (radii ** 2 * ((1 + growth) / MEAN + contrast * (1 - 2 * squared) * bell));
    const pressure = REFERENCE_PRESSURE * exp((-gravity / GAS_CONSTANT) * (growth / LAPSE_RATE + contrast * z * bell));
    // u² + 2 Ω a c u must equal this.
    const forcing = 3 * gravity * C * z * bell * (pow(c, 3) - pow(c, 5)) * virtual;
    const spin = rotation * radius * c;
    const [exner, vapour] = [exnerOf(pressure), moist ? vapourOfSpecificHumidity(specificHumidity(latitude, pressure)) : 0];
    // Over the equator of a deep planet that hardly turns no wind balances, and the nearest is taken.
    const u = (rotation < 0 ? -1 : 1) * Math.sqrt(Math.max(0, spin ** 2 + forcing)) - spin;
    return { theta: virtual / (exner * virtualFactor(vapour)), exner, u, vapour };
  };
}
