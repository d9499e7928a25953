// The fields at the ground that GME's cycle analyses, if a table observes them.
import { toSeconds } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import type { Field } from "../../grid/space.js";
import type { GmeCore } from "../../models/gme/core.js";
import { checkCells } from "../../models/hydrostatic/checks.js";
import { Moment } from "../../models/hydrostatic/moment.js";
import type { Setup } from "../../models/hydrostatic/setup.js";
import type { Verdict } from "./boxes.js";
import type { GmeCycleOptions } from "./options.js";
import { Soundings } from "./soundings.js";
import { SEA, SNOW, type TimedReport } from "./stations.js";
import { SEA_MEMORY, type SurfaceAnalysis, type SurfaceReport, seaTemperatureAnalysis, snowDepthAnalysis } from "./surface-analyses.js";

const DAY = 86_400;

interface Kind {
  readonly name: string;
  readonly field: Field;
  readonly analyse: (reports: readonly SurfaceReport[]) => SurfaceAnalysis;
  /** Whether a report of this age counts in the analysis at a time. */
  readonly takes: (age: number, time: number) => boolean;
}

export class GroundCycle {
  readonly kinds: Kind[] = [];

  /** It adds its fields to the core's variables. The sea is that of the boundary layer, if there is one. */
  constructor(
    private readonly core: GmeCore,
    setup: Setup,
    private readonly reports: readonly TimedReport[],
    options: Pick<GmeCycleOptions, "sea" | "snow">,
    { interval, window }: Record<"interval" | "window", number>,
  ) {
    const [{ sea, snow: { initial = 0, ...snow } = {} }, { surface, planet: { radius }, space: { columns, levels } }] = [options, core.air];
    const observed = (name: string, table: "sea" | "snow"): boolean => {
      const found = reports.some(({ variable }) => variable === name);
      if (!found && options[table] !== undefined) throw invalidOption(table, `The table ${table} has no effect, because no observation is of ${name}.`);
      return found;
    };
    if (observed(SEA, "sea")) {
      const [field, memory] = [core.physics.sea ?? surface.fieldOf(new Moment(core, "linear").inLayer("temperature", levels - 1)), toSeconds("sea.memory", sea?.memory ?? SEA_MEMORY)];
      const startsDay = (time: number): boolean => Math.floor(time / DAY + 1e-9) > Math.floor((time - interval) / DAY + 1e-9);
      this.kinds.push({ name: SEA, field, analyse: (given) => seaTemperatureAnalysis(given, sea, radius), takes: (age, time) => startsDay(time) && age >= -window && age < memory });
    }
    if (observed(SNOW, "snow")) {
      const depths = setup.start.sample("snow.initial", initial, columns);
      checkCells(columns, depths, (depth) => depth >= 0 && depth < Infinity, (depth) => `snow.initial is ${depth}`, "It must be 0 or more.");
      this.kinds.push({ name: SNOW, field: surface.fieldOf(depths), analyse: (given) => snowDepthAnalysis(given, snow, radius), takes: (age) => age > -window && age <= window });
    }
    for (const { name, field, analyse } of this.kinds) {
      // With no reports it checks its options.
      analyse([]);
      core.variables.push({ name, units: name === SEA ? "K" : "m", longName: name.replace("_", " "), lacks: "z", values: () => surface.read(field) });
    }
  }

  analyse(time: number): Verdict[] {
    const { core, core: { air: { surface, ground, planet: { gravity }, space: { columns } } } } = this;
    return this.kinds.flatMap(({ name, field, analyse, takes }) => {
      const rows = this.reports.filter((row) => row.variable === name && takes(time - row.time, time));
      if (rows.length === 0) return [];
      const [guess, previous] = [new Soundings(core, rows), surface.read(field)];
      const analysis = analyse(rows.map(({ lon, lat, value, z, time: when }, row) => ({ lon, lat, value, guess: guess.atGround(row, name, previous), age: Math.max(0, time - when), z: z ?? guess.atGround(row, "ground") })));
      surface.writeUnchecked(field, previous.map((value, column) => analysis.at(columns.lon[column], columns.lat[column], value, ground[column] / gravity)));
      return analysis.verdicts;
    });
  }
}
