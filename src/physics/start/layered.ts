// A start from hybrid σ-p layers (Bao et al. 2012, §6). The geopotential is what moves between the grids, and θ is
// recovered from it, so that interpolation makes no error of height.
import { bracketOf, tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { limitedSlopes } from "../../numerics/profiles.js";
import { REFERENCE_PRESSURE } from "../air.js";
import type { PlanetConstants } from "../planet.js";
import type { AnalysisFile } from "./analysis.js";
import { type Excerpt, placeIn, withoutGaps } from "./excerpt.js";
import type { AirSample, InitialState } from "./states.js";

export function layeredState(excerpt: Excerpt, { kappa, heatCapacity, gravity, virtual }: PlanetConstants): InitialState {
  const { analysis, columns, u, v, temperature, q } = excerpt;
  const { a, b } = analysis.hybrid as NonNullable<AnalysisFile["hybrid"]>;
  const [levels, perLevel] = [a.length - 1, columns.length];
  const [ps, ground] = (["ps", "ground"] as const).map((name) => withoutGaps(analysis, name, columns, analysis.read(name, columns) as Float64Array));
  const interfacesOf = (surface: number): number[] => Array.from(a, (fixed, k) => fixed + b[k] * surface);
  const exnerOf = (pressure: number): number => pow(pressure / REFERENCE_PRESSURE, kappa);

  const geopotential = new Float64Array((levels + 1) * perLevel);
  for (let column = 0; column < perLevel; column++) {
    const pressures = interfacesOf(ps[column]);
    const crossed = pressures.findIndex((pressure, k) => (k > 0 ? !(pressure > pressures[k - 1]) : pressure < 0));
    if (crossed >= 0) {
      throw new FoehnError("invalid-array", { column: columns[column], interface: crossed }, `The layers of the analysis cross in the column at ${placeIn(analysis, columns[column])}: interface ${crossed} is at ${formatNumber(pressures[crossed])} Pa, with ps = ${formatNumber(ps[column])} Pa. Check that a and ps are in Pa, and that the layers run from the top down.`);
    }
    const exners = pressures.map(exnerOf);
    geopotential[levels * perLevel + column] = gravity * ground[column];
    for (let k = levels - 1, at = k * perLevel + column; k >= 0; k--, at -= perLevel) {
      const theta = (temperature[at] * (1 + virtual * (q?.[at] ?? 0))) / ((exners[k] + exners[k + 1]) / 2);
      geopotential[at] = geopotential[at + perLevel] + heatCapacity * theta * (exners[k + 1] - exners[k]);
    }
  }

  return (lon, lat) => {
    const read = excerpt.bilinearAt(lon, lat);
    const interfaces = interfacesOf(read(ps));
    const [exners, heights] = [Float64Array.from(interfaces, exnerOf), tabulate(levels + 1, (k) => read(geopotential, k * perLevel))];
    const theta = tabulate(levels, (k) => (heights[k] - heights[k + 1]) / (heatCapacity * (exners[k + 1] - exners[k])));
    const profiles = [theta, ...[u, v, q].map((field) => tabulate(levels, (k) => (field ? read(field, k * perLevel) : 0)))].map((means) => ({ means, slopes: limitedSlopes(means, exners) }));
    const at = (pressure: number): AirSample => {
      const exner = exnerOf(pressure);
      const [k, , share] = bracketOf(exners, exner);
      const [potential, east, north, humidity] = profiles.map(({ means, slopes }) => means[k] + slopes[k] * (share - 0.5) * (exners[k + 1] - exners[k]));
      return { u: east, v: north, temperature: (potential * exner) / (1 + virtual * humidity), q: humidity };
    };
    return { pressure: interfaces[levels], geopotential: heights[levels], at, interfaces };
  };
}
