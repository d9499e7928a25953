// Analytic winds on pressure levels. Neither is real weather.
import { tabulate } from "../../base/arrays.js";
import { cos, exp, sin } from "../../base/math.js";
import { DEGREE } from "../../grid/structured.js";
import { standardAir, standardHeight } from "../../physics/standard-atmosphere.js";
import { HECTOPASCAL } from "./layers.js";
import { type Wind, jetAt } from "./wind.js";

function windOf(lon: Float64Array, lat: Float64Array, levels: readonly number[], description: string, velocity: (lon: number, lat: number, height: number) => readonly number[]): Wind {
  const frame: Wind["frame"] = () => {
    const pairs = levels.flatMap((level) => Array.from(lat, (y) => Array.from(lon, (x) => velocity(x, y, standardHeight(HECTOPASCAL * level)))).flat());
    return { u: pairs.map(([u]) => u), v: pairs.map(([, v]) => v) };
  };
  return { lon, lat, levels, frame, description: { wind: `${description}, which is no real weather; --wind FILE takes your own` } };
}

/** The meandering jet, strongest at 11 km, over waves that turn the air over. As in an analysis, its columns do not keep their mass. */
export function layeredJet(): Wind {
  const levels = [1000, 925, 850, 700, 600, 500, 400, 300, 250, 200, 150, 100];
  return windOf(tabulate(120, (i) => 3 * i - 180), tabulate(61, (j) => 3 * j - 90), levels, "the built-in analytic jet on 12 levels", (lon, lat, height) => {
    const [[u, v], strength] = [jetAt(lon, lat), 0.15 + exp(-(((height - 11e3) / 7e3) ** 2))];
    const overturning = 3 * sin(2 * lat * DEGREE) ** 2 * sin(4 * lon * DEGREE) * cos((Math.PI * height) / 12e3);
    return [strength * u + overturning, strength * v];
  });
}

/** Over a strip of the equator, each level turns as a solid body, at a speed that grows by 2 m/s with each kilometre of height. */
export function shearedWind(): Wind {
  const levels = Array.from({ length: 48 }, (_, k) => standardAir(250 * (k + 0.5)).pressure / HECTOPASCAL);
  return windOf(tabulate(41, (i) => i), tabulate(7, (j) => j - 3), levels, "the built-in even shear on 48 levels", (_, lat, height) => [2e-3 * height * cos(lat * DEGREE), 0]);
}
