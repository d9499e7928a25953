// From observations to departures, and from the increments of optimum interpolation to GME's unknowns.
import { bracketOf } from "../../base/arrays.js";
import { log } from "../../base/math.js";
import type { GmeCore } from "../../models/gme/core.js";
import { HEIGHT } from "../../models/hydrostatic/moment.js";
import { saturationVapour } from "../../physics/moisture.js";
import type { State } from "./digital-filter.js";
import type { AnalysedVariable, Departure, Increments } from "./optimum-interpolation.js";
import { HUMIDITY, type Placed, type Soundings } from "./soundings.js";

export type Report = Placed & { readonly value: number; readonly error: number };

/** Humidity is not analysed above this pressure, in hPa. */
const HUMID_TOP = 250;
/** Increments are found down to these multiples of the usual surface pressure. */
const UNDER_GROUND = [1.025, 1.05, 1.1];

/** Undefined where the model has no value, or does not analyse it. Surface pressure counts as the height of its own isobar. */
export function departuresOf(reports: readonly Report[], guess: Soundings): (Departure | undefined)[] {
  return reports.map(({ lon, lat, pressure = NaN, variable, value, error }, row) => {
    const first = guess.valueOf(row);
    const humid = variable === "q" || variable === HUMIDITY;
    const factor = variable === "ps" ? guess.scaleHeight(row) / first : variable === "q" ? 1 / guess.saturation(row) : 1;
    if (Number.isNaN(first) || (humid && pressure < HUMID_TOP)) return undefined;
    const analysed = humid ? "humidity" : variable === "ps" || variable === HEIGHT ? "height" : (variable as AnalysedVariable);
    return { lon, lat, pressure: variable === "ps" ? first / 100 : pressure, variable: analysed, departure: factor * (value - first), error: factor * error };
  });
}

/** The temperature takes the increments of thickness, so that the model's own hydrostatic sum returns those of height. */
export function withIncrements({ cells: { columns }, air: { planet, vapour }, settings: { levels } }: GmeCore, guess: State, increments: Increments): State {
  const [{ count }, { gravity, gasConstant, surfacePressure: usual, virtual }] = [levels, planet];
  const faces = levels.interfaces(usual);
  const table = [...faces.flatMap((face, k) => (k > 0 ? [(faces[k - 1] + face) / 2, face] : face > 0 ? face : [])), ...UNDER_GROUND.map((share) => share * usual)];
  const [logs, asked] = [table.map(log), table.map((pressure) => pressure / 100)];
  const between = (values: Float64Array, [low, high, share]: readonly number[]): number => values[low] + share * (values[high] - values[low]);
  const analysis = guess.map((values) => values.slice());
  const [u, v, temperature, ps, q] = analysis;
  for (let column = 0; column < columns.count; column++) {
    const [height, east, north, humidity] = (["height", "u", "v", "humidity"] as const).map((variable) => increments.at(variable, columns.lon[column], columns.lat[column], asked));
    const [surface, own] = [ps[column], levels.interfaces(ps[column])];
    const rises = own.map((face, k) => between(height, bracketOf(logs, log(face > 0 ? face : levels.middle(k, surface)))));
    ps[column] += (surface * gravity * rises[count]) / (gasConstant * temperature[(column + 1) * count - 1]);
    for (let k = 0, cell = column * count; k < count; k++, cell++) {
      const [pressure, { delta, alpha }] = [levels.middle(k, surface), levels.layer(k, surface)];
      const [place, lightness] = [bracketOf(logs, log(pressure)), vapour ? 1 + virtual * q[cell] : 1];
      if (vapour && pressure >= 100 * HUMID_TOP) {
        const saturated = saturationVapour(pressure, temperature[cell]);
        q[cell] = Math.min(Math.max(saturated, q[cell]), Math.max(0, q[cell] + saturated * between(humidity, place)));
      }
      u[cell] += between(east, place);
      v[cell] += between(north, place);
      temperature[cell] += (gravity * (rises[k] - rises[k + 1])) / (gasConstant * (delta || alpha) * lightness);
    }
  }
  return analysis;
}
