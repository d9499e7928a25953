import { invalidOption } from "../../base/errors.js";
import { checkKeys, isTable, oneOf, refuse } from "../../base/validate.js";
import type { StartPlace } from "../../physics/start/start.js";
import { allOrNone } from "../../runtime/ranks.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { ensureRoomFor } from "../hydrostatic/checks.js";
import { HydrostaticModel } from "../hydrostatic/model.js";
import { HYDROSTATIC_KEYS } from "../hydrostatic/options.js";
import { Setup } from "../hydrostatic/setup.js";
import { balancedState } from "./balance.js";
import { EpicCore } from "./core.js";
import { firstState, levelsFor } from "./first-state.js";
import { Frame } from "./frame.js";
import { Band, Lattice } from "./lattice.js";
import { interfacesOf } from "./levels.js";
import { EPIC_CHOICES, type EpicOptions } from "./options.js";
import { ringTable } from "./rings.js";
import { schemeOf } from "./scheme.js";
import { shortestWave, smoothingOf } from "./smoothing.js";
import { swirlsOf } from "./vortices.js";

const REALS_PER_CELL = 32;
const BYTES_PER_COLUMN = 100;

/** A global or sector model of any planet, in a hybrid isentropic coordinate on a longitude-latitude C grid (Dowling et al. 2006). */
export function epic(runtime: Runtime, options: EpicOptions = {}): HydrostaticModel {
  const engine = engineOf(runtime);
  checkKeys("epic", options, [...HYDROSTATIC_KEYS, "grid", "levels", "sounding", "wind", "vortices", "dynamics", "turbulence"]);
  const { planet: given = {}, grid = {}, levels: stack = {}, initial = {}, sounding, wind, terrain } = options;
  if (!isTable(given as unknown)) refuse("planet", given, "given an object of options");
  const { polarRadius, bottom = "solid", ...constants } = given;
  const solid = oneOf("planet.bottom", bottom, EPIC_CHOICES.bottom) === "solid";
  if (!solid && terrain !== undefined) throw invalidOption("terrain", 'terrain needs planet.bottom = "solid".');
  if (solid && wind?.abyssal !== undefined) throw invalidOption("wind.abyssal", 'wind.abyssal needs planet.bottom = "gas".');
  if ((sounding ?? wind) !== undefined && initial?.state !== undefined) throw invalidOption("initial.state", "A sounding and a wind make the first state, so leave out initial.state and initial.file.");

  let setup = new Setup({ ...options, planet: constants });
  const lattice = new Lattice(grid, setup.planet.radius, polarRadius ?? setup.planet.radius);
  const interfaces = interfacesOf(stack, grid.layers, setup.planet.surfacePressure);
  const layers = interfaces.length - 1;
  const scheme = schemeOf(options.dynamics, layers, terrain === undefined);
  ensureRoomFor(engine, lattice.rows * lattice.longitudes, layers, REALS_PER_CELL + 2 * setup.tracers.length, BYTES_PER_COLUMN);
  // A list of interfaces ends at the bottom, unless the planet says otherwise.
  const shared = { ...options, planet: { ...constants, surfacePressure: constants.surfacePressure ?? interfaces[layers] } };
  setup = new Setup(shared);
  const balanced = (sounding ?? wind) === undefined ? undefined : balancedState(lattice, setup.planet, setup.formulas, interfaces[0], sounding, wind);
  if (balanced) setup = new Setup({ ...shared, initial: { ...initial, state: balanced.state } });

  const [band, levels] = [new Band(lattice, engine.ranks), levelsFor(stack, interfaces, lattice, setup)];
  const groundAt = (lat: number): number | undefined => (balanced && solid ? 0 : balanced?.abyss?.(lat));
  const overGround = (_: number, column: number): StartPlace => {
    const [lon, lat] = band.placeOf(column);
    return { lon, lat, ground: groundAt(lat), describe: () => band.columns.describe(column) };
  };
  const columns = terrain ? setup.start.on(band.columns) : allOrNone(engine.ranks, () => setup.start.at(Array.from(band.columns.areas, overGround)));
  const first = firstState(band, levels, setup, columns, swirlsOf(options.vortices ?? [], lattice, setup, levels.centres));
  const floors = levels.centres.map((_, k) => scheme.floor * band.columns.mean((column) => first.thickness[column * layers + k]));
  // A fixed viscosity is weighed over the step that sound allows.
  const usualStep = lattice.spacing / 2 / Math.sqrt(setup.planet.gasConstant * setup.start.column(lattice.lonOf(0), lattice.latOf(0)).at(interfaces[layers]).temperature);
  const rings = ringTable(band, setup.planet.rotation, scheme.order, 1.4 * shortestWave(smoothingOf(scheme, lattice.spacing, usualStep), scheme.order, lattice.spacing));
  // As in the paper. Without it a single layer of the subtropical jet can run away.
  const turbulence = options.turbulence ?? (options.physics?.heldSuarez ? { interval: "1h" } : undefined);
  return Workspace.build(engine, (workspace) => {
    const frame = new Frame(workspace, band, levels, setup.planet, scheme, rings, floors);
    return new HydrostaticModel(new EpicCore(frame, { setup, scheme, levels, columns, first, solid, turbulence }), setup);
  });
}
