// The sheared atmosphere of the supercell on a small planet (Klemp et al. 2015): one profile, with its wind times cos(lat).
import { cos, exp, pow, sin } from "../../base/math.js";
import { HEAT_CAPACITY, KAPPA, REFERENCE_PRESSURE } from "../air.js";
import { saturationVapour, virtualFactor } from "../moisture.js";
import { type Atmosphere, type Planet, radiiAt } from "./atmosphere.js";
import { COLUMN_HEIGHTS, hydrostaticColumn, rungeKuttaStep } from "./column.js";

/** The dry potential temperature, the eastward wind and the mixing ratio over the equator. Each must take any height. */
export type EquatorialProfile = Readonly<Record<"theta" | "u" | "vapour", (z: number) => number>>;

const TROPOPAUSE = 12_000;
const [GROUND_THETA, TROPOPAUSE_THETA, TROPOPAUSE_TEMPERATURE] = [300, 343, 213];
const MOST_VAPOUR = 0.014;
/** An isobar is followed in steps that climb about this many metres. */
const CLIMB = 100;
const MOST_STEPS = 8;

/** The outward force on a unit mass in a wind of u cos(lat), over cos(lat). */
const outward = (planet: Planet, u: number, z: number): number => u * (2 * planet.rotation + u / (planet.radius * radiiAt(planet, z)));

/** Gravity less the upward part of that force, which a shallow atmosphere leaves out. */
function netGravity(planet: Planet, u: number, sineSquared: number, z: number): number {
  return planet.deep ? planet.gravity / radiiAt(planet, z) ** 2 - (1 - sineSquared) * outward(planet, u, z) : planet.gravity;
}

/** 30 m/s of shear over the lowest 5 km, rounded off from 4 to 6 km, as the storm sees it. */
function shearedWind(z: number): number {
  const share = z / 5000;
  return 30 * (share < 0.8 ? share : share < 1.2 ? share * (3 - 1.25 * share) - 0.8 : 1) - 15;
}

/** The sounding of Weisman and Klemp (1982). As in DCMIP2016, it is the saturation value that is capped at 14 g/kg. */
export function weismanKlemp(planet: Planet, pressure: number = REFERENCE_PRESSURE): EquatorialProfile {
  const rise = (z: number): number => pow(Math.max(0, Math.min(1, z / TROPOPAUSE)), 1.25);
  const theta = (z: number): number =>
    z < TROPOPAUSE ? GROUND_THETA + (TROPOPAUSE_THETA - GROUND_THETA) * rise(z) : TROPOPAUSE_THETA * exp((planet.gravity * (z - TROPOPAUSE)) / (HEAT_CAPACITY * TROPOPAUSE_TEMPERATURE));
  const vapourAt = (z: number, exner: number): number => (1 - 0.75 * rise(z)) * Math.min(MOST_VAPOUR, saturationVapour(REFERENCE_PRESSURE * pow(exner, 1 / KAPPA), exner * theta(z)));
  const exnerAt = hydrostaticColumn(pressure, (z) => netGravity(planet, shearedWind(z), 0, z), (z, exner) => theta(z) * virtualFactor(vapourAt(z, exner)));
  return { theta, u: shearedWind, vapour: (z) => vapourAt(z, exnerAt(z)) };
}

/**
 * `pressure` is that at z = 0 on the equator. The two balances fix the slope of an isobar whatever θ is, so each point
 * takes its pressure from the equator along one. That is the limit of the iteration of Klemp et al. (2015).
 */
export function supercellAtmosphere(planet: Planet, given?: EquatorialProfile, pressure: number = REFERENCE_PRESSURE): Atmosphere {
  const { theta, u, vapour } = given ?? weismanKlemp(planet, pressure);
  const virtualTheta = (z: number): number => theta(z) * virtualFactor(vapour(z));
  const gravityAt = (sineSquared: number, z: number): number => netGravity(planet, u(z), sineSquared, z);
  const exnerAt = hydrostaticColumn(pressure, (z) => gravityAt(0, z), virtualTheta);
  /** dz / d sin²(lat) along an isobar. */
  const slope = (sineSquared: number, z: number): number => {
    const wind = u(z);
    return (-planet.radius * radiiAt(planet, z) * outward(planet, wind, z)) / (2 * netGravity(planet, wind, sineSquared, z));
  };
  const steps = Math.min(MOST_STEPS, Math.ceil(COLUMN_HEIGHTS.reduce((most, z) => (z < 0 || z > 2 * TROPOPAUSE ? most : Math.max(most, Math.abs(slope(1, z)))), CLIMB) / CLIMB));
  const onEquator = (sineSquared: number, z: number): number => {
    let height = z;
    for (let left = steps; left > 0; left--) height = rungeKuttaStep(slope, (sineSquared * left) / steps, height, -sineSquared / steps);
    return height;
  };
  return (latitude, z) => {
    const sineSquared = sin(latitude) ** 2;
    const source = onEquator(sineSquared, z);
    // The layer between two isobars is as thick as θv over gravity. This one is a metre thick here.
    const thickness = onEquator(sineSquared, z + 0.5) - onEquator(sineSquared, z - 0.5);
    const virtual = (virtualTheta(source) * gravityAt(sineSquared, z)) / (gravityAt(0, source) * thickness);
    const own = vapour(z);
    return { theta: virtual / virtualFactor(own), exner: exnerAt(source), u: u(z) * cos(latitude), vapour: own };
  };
}
