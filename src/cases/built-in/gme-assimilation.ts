import { type BuiltInCase, checksOf } from "./checks.js";
import { between, over, under } from "./global-checks.js";

const TWIN = "a twin experiment";
const COARSE = { "grid.intervals": 12, "grid.layers": 8, "twin.stations": 200, "twin.levels": [750, 350], "assimilation.length": 900e3, "assimilation.boxSize": 3000e3, "time.duration": "12h" };
const beatsGuess = ["ps", "wind", "temperature"].map((name) => [`error of ${name} over the first guess's`, `${name}_error_rms / ${name}_guess_rms`, under(1, TWIN)] as const);

export const gmeAssimilation: BuiltInCase = {
  name: "gme-assimilation",
  summary: "Every six hours optimum interpolation and a digital filter bring storms that only the stations see into a forecast (Majewski et al. 2002)",
  model: "gme",
  grid: { intervals: 24, layers: 12 },
  initial: { state: "steady-jet" },
  twin: {
    initial: { state: "steady-jet", v: "12 * sin(6 * lon * deg + 2 * sin(lon * deg)) * exp(-((abs(lat) - 45) / 15)^2)" },
    stations: 300,
    blunders: 0.01,
  },
  assimilation: { heightError: 10, length: 600e3, verticalLength: 0.8 },
  filter: { start: true },
  time: { duration: "1d" },
  output: { interval: "6h", variables: ["ps", "ps_error", "u", "v", "temperature"], levels: [850, 500, 250] },
  checks: [
    ...checksOf("coarse, second analysis", { set: COARSE }, [...beatsGuess, ["misfit over the first guess's", "analysis_misfit / guess_misfit", under(1, TWIN)]]),
    ...checksOf("day 1", { other: { "assimilation.interval": "9d" }, full: true }, [
      ...beatsGuess,
      ["error of the wind over that of a free run", "wind_error_rms / other_wind_error_rms", under(0.5, TWIN)],
      ["share of the observations that is rejected", "1 - observations_used / (observations_used + observations_against_guess + observations_against_analysis)", between(0.008, 0.02, "one in a hundred is a blunder")],
    ]),
    ...checksOf("an hour after the first analysis", { set: { "time.duration": "7h" }, other: { "filter.increments": false }, full: true }, [
      ["tendency of ps without the filter over that with it", "other_ps_tendency / ps_tendency", over(1, "Lynch 1997: the filter removes noise")],
    ]),
  ],
};
