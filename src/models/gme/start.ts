// The first state on the model's levels, and the air that diffusion leaves alone.
import { bracketOf, tabulate } from "../../base/arrays.js";
import { exp, log } from "../../base/math.js";
import type { Columns } from "../../grid/columns/columns.js";
import type { PlanetConstants } from "../../physics/planet.js";
import type { StartColumn } from "../../physics/start/start.js";
import { allOrNone } from "../../runtime/ranks.js";
import { checkCells } from "../hydrostatic/checks.js";
import type { Levels } from "./levels.js";

const PASSES = 4;

/** u, v, the temperature and then each tracer, on the cells. All ranks must call it. */
export function sampledStart(columns: Columns, levels: Levels, first: readonly StartColumn[], tracers: number): Float64Array[] {
  const { count, a, b } = levels;
  const thickness = tabulate(first.length * count, (cell) => a[(cell % count) + 1] - a[cell % count] + (b[(cell % count) + 1] - b[cell % count]) * first[Math.floor(cell / count)].surfacePressure);
  const remedy = "Lower or smooth the terrain, or choose levels that follow the ground further up, such as the coordinate \"sigma\".";
  checkCells(columns, thickness, (value) => value > 0, (value, level) => `The levels cross: layer ${level} is ${value} Pa thick`, remedy);
  return allOrNone(columns.ranks, () => {
    const fields = Array.from({ length: 3 + tracers }, () => new Float64Array(thickness.length));
    for (let cell = 0; cell < thickness.length; cell++) {
      const { at, surfacePressure } = first[Math.floor(cell / count)];
      const air = at(levels.middle(cell % count, surfacePressure));
      fields[0][cell] = air.u;
      fields[1][cell] = air.v;
      fields[2][cell] = air.temperature;
      for (let tracer = 0; tracer < tracers; tracer++) fields[3 + tracer][cell] = air.tracers[tracer];
    }
    return fields;
  });
}

/** Air at rest with the mean of the first temperature, as a function of height alone: on the cells, and its ps on the columns. All ranks must call it. */
export function referenceAir(columns: Columns, levels: Levels, first: readonly StartColumn[], temperature: Float64Array, { gasConstant }: PlanetConstants): Record<"temperature" | "ps", Float64Array> {
  const { count } = levels;
  const [usual, ground] = [columns.mean((column) => first[column].surfacePressure), columns.mean((column) => first[column].ground)];
  const [logs, means] = [tabulate(count, (k) => log(levels.middle(k, usual))), tabulate(count, (k) => columns.mean((column) => temperature[column * count + k]))];
  const at = (logPressure: number): number => {
    const [low, high] = bracketOf(logs, logPressure);
    return low === high ? means[low] : means[low] + ((means[high] - means[low]) * (logPressure - logs[low])) / (logs[high] - logs[low]);
  };
  const [values, pressures] = [new Float64Array(temperature.length), new Float64Array(first.length)];
  first.forEach((column, index) => {
    let fall = 0;
    for (let pass = 0; pass < PASSES; pass++) fall = (column.ground - ground) / (gasConstant * at(log(usual) - fall / 2));
    const ps = (pressures[index] = usual * exp(-fall));
    for (let k = 0; k < count; k++) values[index * count + k] = at(log(levels.middle(k, ps)));
  });
  return { temperature: values, ps: pressures };
}
