import { readCase } from "../../src/index.js";

/** The cases whose set-up takes a second or more. */
const SLOW_TO_START = {
  "edge-sphere": { "mesh.layers": 3 },
  "deformational-flow": { "mesh.spacing": 4 },
  "adaptive-schaer-ridge": { "mesh.nx": 30, "mesh.ny": 12 },
  "steep-hill": { "define.fine": 900 },
  "critical-level": { "define.fine": 4000 },
  "octahedral-baroclinic-wave": { "mesh.rows": 6 },
  ...Object.fromEntries(["gme-baroclinic-wave", "fim-baroclinic-wave", "epic-baroclinic-wave", "held-suarez"].map((name) => [name, { "grid.spacing": 2e6 }])),
  "gme-assimilation": { "grid.intervals": 8, "grid.layers": 5 },
  "great-dark-spot": { "grid.longitudes": 48, "grid.latitudes": 24 },
  "nested-mountain": { "grid.nx": 12, "grid.ny": 12, "grid.nz": 10 },
  "weno-vortex": { "mesh.nx": 12, "mesh.ny": 12 },
  "weno-density-current": { "mesh.nx": 24, "mesh.ny": 8 },
  "weno-bubble-3d": { "mesh.nx": 4, "mesh.ny": 4, "mesh.layers": 4 },
};

/** Two steps of a built-in case on few cells, for the tests that go through all of them. */
export async function briefly(name) {
  const { model, grid } = await readCase(name);
  const box = model === "all-scale" && grid.ny && Object.entries({ nx: 24, ny: 16, nz: 11 }).map(([key, most]) => [`grid.${key}`, Math.min(most, grid[key])]);
  return { "time.steps": 2, ...(model.startsWith("mesh") && { "mesh.level": 3 }), ...Object.fromEntries(box || []), ...SLOW_TO_START[name] };
}
