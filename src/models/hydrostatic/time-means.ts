// Running means in time on the levels of the output, kept on the columns so that a checkpoint holds them.
import { tabulate } from "../../base/arrays.js";
import { type Duration, parseDuration, toSeconds } from "../../base/duration.js";
import { cos } from "../../base/math.js";
import { refuse } from "../../base/validate.js";
import type { ColumnSpace } from "../../grid/columns/column-space.js";
import type { Field } from "../../grid/space.js";
import { DEGREE } from "../../grid/structured.js";
import { frictionRate } from "../../physics/held-suarez.js";
import { type Memory, remembered } from "../model.js";
import type { Moment } from "./moment.js";

export const AVERAGED = ["u", "v", "temperature"] as const;
/** By name, the two of those whose departures are multiplied. */
export const EDDIES = { u_variance: [0, 0], v_variance: [1, 1], temperature_variance: [2, 2], momentum_flux: [0, 1], heat_flux: [1, 2] } as const;
const OF_THE_SURFACE = ["ps", "lowest_u", "torque", "absolute_torque"] as const;

const ON_LEVELS: readonly string[] = [...AVERAGED, ...Object.keys(EDDIES)];

export class TimeMeans {
  samples: number = 0;
  /** The time of the next sample. */
  due: number;
  private readonly from: number;
  private readonly every: number;
  /** Their levels hold the planes one after another, whatever those stand for. */
  private readonly fields: readonly Field[];

  constructor(
    private readonly cells: ColumnSpace,
    private readonly levels: readonly number[],
    private readonly sigma: boolean,
    from: Duration,
    every: Duration = "6h",
  ) {
    this.due = this.from = typeof from === "string" ? parseDuration(from) : from;
    if (!(typeof this.from === "number" && this.from >= 0 && this.from < Infinity)) refuse("analysis.averageFrom", from, "0 or more, in seconds or written like 6h or 200d");
    this.every = toSeconds("analysis.averageEvery", every);
    this.fields = Array.from({ length: Math.ceil((OF_THE_SURFACE.length + ON_LEVELS.length * levels.length) / cells.levels) }, () => cells.field());
  }

  isDue(time: number): boolean {
    return time >= this.due - 1e-9 * this.every;
  }

  /** Welford's recurrence, which keeps the digits of small variances. */
  sample(moment: Moment, time: number): void {
    const [{ cells }, planes, share] = [this, this.read(), 1 / ++this.samples];
    const approach = (plane: Float64Array, values: ArrayLike<number>): void => plane.forEach((mean, column) => (plane[column] = mean + share * (values[column] - mean)));
    OF_THE_SURFACE.forEach((name) => approach(planes[this.planeOf(name)], surfaceValues(moment, name)));
    this.levels.forEach((level, k) => {
      const values = AVERAGED.map((name) => moment.onLevel(name, level, this.sigma));
      const departures = values.map((plane, index) => plane.map((value, column) => value - planes[this.planeOf(AVERAGED[index], k)][column]));
      for (const [name, [a, b]] of Object.entries(EDDIES)) approach(planes[this.planeOf(name, k)], departures[a].map((departure, column) => (1 - share) * departure * departures[b][column]));
      AVERAGED.forEach((name, index) => approach(planes[this.planeOf(name, k)], values[index]));
    });
    this.fields.forEach((field, index) => cells.writeUnchecked(field, tabulate(cells.grid.cells, (cell) => planes[index * cells.levels + (cell % cells.levels)][Math.floor(cell / cells.levels)])));
    this.due = this.from + (Math.floor((time - this.from) / this.every + 1e-9) + 1) * this.every;
  }

  /** Returns what gives a mean on the columns, by the index of its level. An eddy's is that of departures in time. Before the first sample they are the moment's. */
  reader(moment: Moment): (name: string, level?: number) => Float64Array {
    const planes = this.samples > 0 && this.read();
    return (name, level) => {
      if (planes) return planes[this.planeOf(name, level)];
      if (level === undefined) return Float64Array.from(surfaceValues(moment, name));
      return name in EDDIES ? new Float64Array(moment.columns.count) : moment.onLevel(name, this.levels[level], this.sigma);
    };
  }

  memory(): Memory {
    return { fields: this.fields.map((field, index) => [`time_means_${index}`, field]), numbers: [remembered("mean_samples", this, "samples"), remembered("mean_due", this, "due")] };
  }

  private planeOf(name: string, level?: number): number {
    return level === undefined ? (OF_THE_SURFACE as readonly string[]).indexOf(name) : OF_THE_SURFACE.length + level * ON_LEVELS.length + ON_LEVELS.indexOf(name);
  }

  private read(): Float64Array[] {
    const { cells, cells: { levels, columns } } = this;
    return this.fields.map((field) => cells.read(field)).flatMap((values) => Array.from({ length: levels }, (_, k) => tabulate(columns.count, (column) => values[column * levels + k])));
  }
}

/** The torques are those of Held and Suarez's drag. */
function surfaceValues(moment: Moment, name: string): ArrayLike<number> {
  const [{ levels, columns }, ps, u, pressure] = [moment, moment.values("ps"), moment.values("u"), moment.values("pressure")];
  if (name === "ps") return ps;
  if (name === "lowest_u") return moment.inLayer("u", levels - 1);
  const drag = moment.summed((cell) => frictionRate(pressure[cell] / ps[Math.floor(cell / levels)]) * (name === "torque" ? u[cell] : Math.abs(u[cell])));
  return columns.lat.map((lat, column) => drag(column) * cos(lat * DEGREE));
}
