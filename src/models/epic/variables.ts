// What only EPIC writes.
import { Held } from "../../../assembly/epic/records.js";
import { tabulate } from "../../base/arrays.js";
import { sin } from "../../base/math.js";
import { DEGREE } from "../../grid/structured.js";
import type { CoreVariable } from "../hydrostatic/core.js";
import type { Frame } from "./frame.js";
import type { Levels } from "./levels.js";
import type { Turbulence } from "./turbulence.js";
import type { Winds } from "./winds.js";

export function epicVariables(frame: Frame, winds: Winds, levels: Levels, rotation: number, turbulence: Turbulence | undefined): CoreVariable[] {
  const { space, space: { columns, width, depth }, fields, band: { lattice, first } } = frame;
  const { layers } = levels;
  /** The mean over the corners of each cell, of a function of their (f + ξ) / Δp and Δp, and of the layer. */
  const overCorners = (value: (pv: number, thickness: number, coriolis: number, k: number) => number): Float64Array => {
    winds.findPv();
    const [{ reals }, pv, mass] = [space.engine, fields[Held.Pv].index, fields[Held.Thickness].index];
    const coriolis = tabulate(lattice.rows + 1, (row) => 2 * rotation * sin(lattice.latOf(row - 0.5) * DEGREE));
    return tabulate(columns.count * layers, (cell) => {
      const [column, k] = [Math.floor(cell / layers), cell % layers];
      const [row, here] = [first + Math.floor(column / lattice.longitudes), space.offsetOf(columns.held[column]) + k * width];
      let total = 0;
      for (let side = 0; side < 2; side++) {
        // The corners of a wall know nothing of the wind's shear.
        const north = row === side * (lattice.rows - 1) && !lattice.poles[side] ? 1 - side : side;
        const beyond = here + (north ? Number(row < lattice.rows - 1) : -Number(row > 0)) * depth * width;
        for (let west = 0; west < 2; west++) {
          const thickness = (reals[mass + here - west] + reals[mass + here - west + 1] + reals[mass + beyond - west] + reals[mass + beyond - west + 1]) / 4;
          total += value(reals[pv + here - west - (1 - north) * depth * width], thickness, coriolis[row + north], k);
        }
      }
      return total / 4;
    });
  };
  const scaledPv = (): Float64Array => {
    const thickness = space.read(fields[Held.Thickness]);
    const means = tabulate(layers, (k) => columns.mean((column) => thickness[column * layers + k]));
    return overCorners((pv, _thickness, _coriolis, k) => pv * means[k]);
  };
  return [
    { name: "vorticity", units: "s-1", longName: "relative vorticity", values: () => overCorners((pv, thickness, coriolis) => pv * thickness - coriolis) },
    { name: "pv", units: "s-1", longName: "potential vorticity times its layer's mean mass", values: scaledPv },
    { name: "zeta", units: "K", longName: "hybrid coordinate", values: () => tabulate(columns.count * layers, (cell) => levels.layerZetas[cell % layers]) },
    ...(turbulence ? [{ name: "eddy_viscosity", units: "m2 s-1", longName: "eddy viscosity", logarithmic: true, values: (): ArrayLike<number> => turbulence.viscosities() }] : []),
  ];
}
