import { invalidOption } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { boolean, checkKeys, checkName, isTable, refuse } from "../../base/validate.js";
import type { ColumnAir } from "../../physics/columns/air.js";
import { ColumnPhysics } from "../../physics/columns/column-physics.js";
import { Formulas } from "../../physics/columns/formulas.js";
import { BUILT_IN_SCHEMES, CLOUD, VAPOUR } from "../../physics/columns/options.js";
import { type PlanetConstants, planetOf } from "../../physics/planet.js";
import { Start, type StartColumn } from "../../physics/start/start.js";
import { allOrNone } from "../../runtime/ranks.js";
import { checkCells } from "./checks.js";
import type { HydrostaticOptions } from "./options.js";

const MOST_TRACERS = 100;
/** Names that budgets, checkpoints and the cores' own variables use. */
const TAKEN = /^(q|cloud|mass|water|rain|rainfall|fallen|evaporated|thickness|height|geopotential_height|omega|vorticity|pv|speed|(momentum|heat)_flux)$|_(mean|zonal|variance|last|older|fixed|sources|bounds)$/;

/** The shared options, checked and made ready for a core to be built from. */
export class Setup {
  readonly planet: PlanetConstants;
  /** All that the core must carry: `q` first in moist air, then `cloud`, then the user's. */
  readonly tracers: readonly string[];
  readonly moist: boolean;
  readonly formulas: Formulas;
  readonly start: Start;

  constructor(readonly options: HydrostaticOptions) {
    const { physics = {}, initial = {}, tracers = {} } = options;
    this.planet = planetOf(options.planet);
    checkKeys("physics", physics, [...BUILT_IN_SCHEMES, "moist", "cloud", "seaTemperature", "intervals"]);
    for (const key of [...BUILT_IN_SCHEMES, "moist", "cloud"] as const) boolean(`physics.${key}`, physics[key] ?? false);
    const wetting = physics.condensation ? "physics.condensation" : initial?.q === undefined ? undefined : "initial.q";
    this.moist = physics.moist ?? wetting !== undefined;
    if (wetting && !this.moist) throw invalidOption("physics.moist", `${wetting} needs moist air, and physics.moist is false.`);
    if (physics.cloud && !physics.condensation) throw invalidOption("physics.cloud", "physics.cloud needs physics.condensation.");
    if (physics.seaTemperature !== undefined && !physics.boundaryLayer) throw invalidOption("physics.seaTemperature", "physics.seaTemperature needs physics.boundaryLayer.");
    if (!isTable(tracers) || Object.keys(tracers).length > MOST_TRACERS) refuse("tracers", tracers, `a table of at most ${MOST_TRACERS} first values`);
    for (const name of Object.keys(tracers)) {
      checkName(name);
      if (TAKEN.test(name)) throw invalidOption(`tracers.${name}`, `The name ${quoted(name)} is taken in the output file. Choose another for the tracer.`);
    }
    const firsts = new Map<string, number | string | undefined>([...[this.moist && VAPOUR, physics.cloud && CLOUD].flatMap((name): [string, undefined][] => (name ? [[name, undefined]] : [])), ...Object.entries(tracers)]);
    this.tracers = [...firsts.keys()];
    this.formulas = new Formulas(this.planet.radius, options.define, this.tracers);
    this.start = new Start(initial, options.terrain, this.planet, this.formulas, firsts);
  }

  /** `first` is what `start.on` gave for the air's columns. The core carries `lagging` in long steps. */
  physicsOn(air: ColumnAir, first: readonly StartColumn[], lagging: readonly string[] = []): ColumnPhysics {
    const { formulas, options: { physics: options = {}, schemes = {} } } = this;
    const { columns } = air.space;
    const sea = (): Float64Array => {
      const values = allOrNone(columns.ranks, () =>
        options.seaTemperature === undefined ? Float64Array.from(first, ({ at, surfacePressure }) => at(surfacePressure).temperature) : this.start.sample("physics.seaTemperature", options.seaTemperature, columns),
      );
      checkCells(columns, values, (value) => value > 100 && value < 1000, (value) => `physics.seaTemperature is ${value}`, "Give it in kelvins.");
      return values;
    };
    return new ColumnPhysics(air, { options, schemes, formulas, sea, lagging });
  }
}
