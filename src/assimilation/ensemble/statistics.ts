// The mean, the spread and the errors of an ensemble. They are computed for records only, never in a step.
import { invalidOption } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { refuse, wholeNumber } from "../../base/validate.js";
import { alike, sumOver } from "../../grid/across.js";
import type { Measurement, Variable } from "../../models/model.js";
import { hasLevels, placesName } from "../../models/spans.js";
import type { Reals } from "../../runtime/engine.js";
import type { Crew } from "./crew.js";
import type { Group } from "./filter.js";
import type { Run } from "./member.js";
import { type EnsembleOptions, namesAmong } from "../options.js";
import { shownAreas, shownPlaces } from "../shown.js";

/** For each point, the mean over the members of the squared distance from `centre`, times `factor`. */
function meanSquares(members: readonly Reals[], centre: ArrayLike<number>, factor: number = 1): Float64Array {
  const [squares, weight] = [new Float64Array(centre.length), factor / members.length];
  for (const member of members) for (let at = 0; at < squares.length; at++) squares[at] += weight * (member[at] - centre[at]) ** 2;
  return squares;
}

/** The mean is the members' own value where they agree. */
function momentsOf(members: readonly Reals[]): { mean: Float64Array; variance: Float64Array } {
  const [[first], mean] = [members, new Float64Array(members[0].length)];
  for (const member of members) for (let at = 0; at < mean.length; at++) mean[at] += member[at] - first[at];
  for (let at = 0; at < mean.length; at++) mean[at] = first[at] + mean[at] / members.length;
  return { mean, variance: meanSquares(members, mean, members.length / (members.length - 1)) };
}

/** The variables of the members that an ensemble follows, and those that it passes on as means since pictures need them. */
export function chosenVariables({ grid, variables: all }: Crew["first"], { variables: asked }: EnsembleOptions): { followed: Variable[]; passed: Variable[] } {
  const places = hasLevels(grid) ? grid.coordinates.map(placesName) : [];
  const [passed, changing] = [true, false].map((wanted) => all.filter(({ name, steady }) => (Boolean(steady) || places.includes(name)) === wanted));
  const names = changing.map(({ name }) => name);
  return { followed: (asked === undefined ? names : namesAmong("variables", asked, names, "changing variable")).map((name) => changing[names.indexOf(name)]), passed };
}

export class Statistics {
  readonly variables: readonly Variable[];
  /** Those on cells, which have diagnostics. */
  readonly measured: readonly Variable[];
  private readonly makers: Map<string, () => ArrayLike<number>> = new Map();
  private readonly moments: Map<string, ReturnType<typeof momentsOf>> = new Map();

  constructor(
    private readonly crew: Crew,
    private readonly groups: readonly Group[],
    private readonly truth: Run | undefined,
    options: EnsembleOptions,
  ) {
    const [{ followed, passed }, [{ runs }], { keep = [] }] = [chosenVariables(crew.first, options), groups, options];
    if (!Array.isArray(keep)) refuse("keep", keep, "a list of the members' numbers");
    const kept = [...new Set(keep)].map((member) => runs[wholeNumber("keep", member, 1, runs.length) - 1]);
    const derive = (variable: Variable, suffix: string, meaning: string, make: (name: string) => ArrayLike<number>): Variable => {
      const name = variable.name + suffix;
      if (this.makers.has(name)) throw invalidOption("variables", `The name ${quoted(name)} is taken in the output of an ensemble. Choose another for that field.`);
      this.makers.set(name, () => make(variable.name));
      return { ...variable, name, longName: variable.longName + meaning };
    };
    this.measured = followed.filter(({ location = "cell" }) => location === "cell");
    this.variables = [
      ...followed.map((variable) => derive(variable, "", ", ensemble mean", (name) => this.momentsOf(name).mean)),
      ...passed.map((variable) => derive(variable, "", "", (name) => this.momentsOf(name).mean)),
      ...followed.map((variable) => derive(variable, "_spread", ", spread", (name) => this.momentsOf(name).variance.map(Math.sqrt))),
      ...[...(truth ? [truth] : []), ...kept].flatMap((run) => followed.map((variable) => derive(variable, `_${run.prefix}`, `, ${run.label}`, (name) => this.read([run], name)[0]))),
    ];
  }

  /** Comes whenever the members have changed. */
  forget(): void {
    if (this.moments.size > 0) this.moments.clear();
  }

  valuesOf(name: string): Reals {
    const values = this.makers.get(name)?.() as ArrayLike<number>;
    const copy = alike(this.crew.engine.reals, values.length);
    copy.set(values);
    return copy;
  }

  /** The error is that of each member (Chew et al. 2021, eq. 54), with cells weighed by their size. */
  measure(): Measurement[] {
    const { groups, truth, crew: { first } } = this;
    const [grid, areas] = [shownPlaces(first), shownAreas(first)];
    const whole = sumOver(grid, areas);
    const rms = (squares: Float64Array): number => Math.sqrt(sumOver(grid, squares.map((square, at) => square * areas[at])) / whole);
    return this.measured.flatMap(({ name, units, longName }) => {
      const measurement = (suffix: string, meaning: string, squares: Float64Array): Measurement => ({ name: name + suffix, units, longName: `${meaning} of ${longName}`, value: rms(squares) });
      const [exact] = truth ? this.read([truth], name) : [];
      const errors = (exact ? groups : []).map((group) => {
        const members = this.read(group.runs, name);
        if (group === groups[0]) this.moments.set(name, momentsOf(members));
        return measurement(`_rmse${group.suffix}`, "RMSE", meanSquares(members, exact));
      });
      const { mean, variance } = this.momentsOf(name);
      return [...errors, ...(exact ? [measurement("_mean_error", "rms error of the ensemble mean", meanSquares([mean], exact))] : []), measurement("_rms_spread", "rms spread", variance)];
    });
  }

  private read(runs: readonly Run[], name: string): Reals[] {
    return this.crew.call("variable", runs, () => [name]);
  }

  private momentsOf(name: string): ReturnType<typeof momentsOf> {
    if (!this.moments.has(name)) this.moments.set(name, momentsOf(this.read(this.groups[0].runs, name)));
    return this.moments.get(name) as ReturnType<typeof momentsOf>;
  }
}
