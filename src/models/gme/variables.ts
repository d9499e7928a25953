// What GME writes besides the variables of every core. Each works in the memory of the air.
import { Unknown } from "../../../assembly/gme/records.js";
import { tabulate } from "../../base/arrays.js";
import type { ColumnAir } from "../../physics/columns/air.js";
import type { CoreVariable } from "../hydrostatic/core.js";
import type { Diamonds } from "./diamonds.js";
import type { Flow } from "./flow.js";
import type { Levels } from "./levels.js";

export function ownVariables(diamonds: Diamonds, { now: [u, v], now }: Flow, air: ColumnAir, { count, b }: Levels): CoreVariable[] {
  const { space, near, surface } = diamonds;
  /** v·∇p, less the outflow from above the middle of the layer. */
  const omega = (): Float64Array => {
    space.multiply(air.u, 1, u, air.thickness);
    space.multiply(air.v, 1, v, air.thickness);
    for (const flux of [air.u, air.v]) near.refresh(flux);
    diamonds.divergence(air.exner, air.u, air.v);
    const ps = surface.read(now[Unknown.Pressure]);
    space.writeUnchecked(air.pressure, tabulate(space.grid.cells, (cell) => ((b[cell % count] + b[(cell % count) + 1]) / 2) * ps[Math.floor(cell / count)]));
    diamonds.gradient(air.u, air.v, air.pressure);
    const [outflow, slopeX, slopeY, east, north] = [air.exner, air.u, air.v, u, v].map((field) => space.read(field));
    let above = 0;
    return tabulate(outflow.length, (cell) => {
      above = (cell % count > 0 ? above : 0) + outflow[cell];
      return east[cell] * slopeX[cell] + north[cell] * slopeY[cell] - (above - outflow[cell] / 2);
    });
  };
  return [
    { name: "vorticity", units: "s-1", longName: "relative vorticity", values: () => (diamonds.vorticity(air.u, u, v), space.read(air.u)) },
    { name: "omega", units: "Pa s-1", longName: "vertical velocity in pressure", values: omega },
  ];
}
