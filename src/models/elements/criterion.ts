// The user's rule for a mesh that adapts during a run.
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, nonNegative, refuse, wholeNumber } from "../../base/validate.js";
import { extremesOver, wholeOf } from "../../grid/across.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import type { VolumesPart } from "../../grid/elements/part.js";
import type { Change } from "../../grid/elements/refinement.js";
import { type Expression, number, steadyArray, substitute } from "../../numerics/formula/expression.js";
import { formulaError } from "../../numerics/formula/parse.js";
import { type Definitions, Scope } from "../../numerics/formula/scope.js";
import { Adapter, MOST_LEVELS } from "../../numerics/volumes/adapter.js";
import { sampleOn } from "../../numerics/volumes/sampling.js";

/** Where and how often triangles are split and merged. */
export interface ElementAdaptation {
  /**
   * The length in metres that edges should have: a formula in the place, the time t and the fields. For a field q,
   * q_gradient is the size of its gradient, and q_max its largest magnitude.
   */
  spacing: string;
  /** How often a triangle of the given mesh may be split in four. 3 by default. */
  levels?: number;
  /** Steps from one refinement to the next. 10 by default. */
  every?: number;
  /** Fine triangles reach this many of their own edges beyond where they are wanted. 2 by default. */
  margin?: number;
  /** Triangles merge only where this formula is not 0, and only every so many steps. By default anywhere, at each refinement. */
  coarsen?: string;
  coarsenEvery?: number;
  /** An output file has room for this many in each record. By default 4 times the first mesh's, and at least 20 000. */
  maxElements?: number;
}

/** @internal The fields on this rank's part of the present mesh, and on the ring round it. */
export interface PresentFields {
  readonly part: VolumesPart;
  read(name: string): ArrayLike<number>;
}

const SUFFIXES = ["", "_gradient", "_max"];

/** By Green and Gauss. */
function gradientSizes({ mesh, faces, ends }: VolumesPart, values: ArrayLike<number>): Float64Array {
  const [{ inner, areas }, sizes] = [mesh.volumes(), mesh.cellAreas()];
  const sums = new Float64Array(3 * sizes.length);
  for (let face = 0; face < faces.length && faces[face] < inner; face++) {
    const first = ends[2 * face], second = ends[2 * face + 1], half = (values[second] - values[first]) / 2;
    for (let axis = 0; axis < 3; axis++) {
      sums[3 * first + axis] += half * areas[3 * faces[face] + axis];
      sums[3 * second + axis] += half * areas[3 * faces[face] + axis];
    }
  }
  return sizes.map((size, site) => Math.sqrt(sums[3 * site] * sums[3 * site] + sums[3 * site + 1] * sums[3 * site + 1] + sums[3 * site + 2] * sums[3 * site + 2]) / size);
}

/** @internal */
export class Criterion {
  readonly adapter: Adapter;
  readonly description: string;
  private readonly every: number;
  private readonly coarsenEvery: number;
  private readonly spacing: Expression;
  private readonly coarsen: Expression;

  constructor(
    base: ElementMesh,
    options: ElementAdaptation,
    define: Definitions | undefined,
    private readonly fields: readonly string[],
  ) {
    checkKeys("adapt", options, ["spacing", "levels", "every", "margin", "coarsen", "coarsenEvery", "maxElements"]);
    const levels = wholeNumber("adapt.levels", options.levels ?? 3, 1, MOST_LEVELS);
    this.adapter = new Adapter(base, levels, nonNegative("adapt.margin", options.margin ?? 2), { option: "adapt.maxElements", elements: options.maxElements });
    this.every = wholeNumber("adapt.every", options.every ?? 10, 1);
    this.coarsenEvery = wholeNumber("adapt.coarsenEvery", options.coarsenEvery ?? this.every, 1);
    if (this.coarsenEvery % this.every !== 0) throw invalidOption("adapt.coarsenEvery", `adapt.coarsenEvery must be a multiple of adapt.every, which is ${this.every}.`);
    const scope = new Scope(base, define, fields.flatMap((name) => SUFFIXES.map((suffix) => name + suffix)));
    [this.spacing, this.coarsen] = Object.entries({ spacing: options.spacing, coarsen: options.coarsen ?? "1" }).map(([key, text]) => scope.expression(`adapt.${key}`, typeof text === "string" ? text : refuse(`adapt.${key}`, text, "a formula")));
    this.description = `up to ${levels} ${levels > 1 ? "levels" : "level"}, refined every ${this.every} steps and coarsened every ${this.coarsenEvery}`;
  }

  /** `fieldsOn` gives the first fields on any mesh. */
  start(fieldsOn: (mesh: ElementMesh) => PresentFields): void {
    this.adapter.start((mesh) => this.spacings(0, fieldsOn(mesh)));
  }

  isDue(steps: number): boolean {
    return steps % this.every === 0;
  }

  plan(steps: number, time: number, fields: PresentFields): Change | undefined {
    const merging = steps % this.coarsenEvery === 0 ? this.sample(this.coarsen, time, fields) : undefined;
    return this.adapter.plan(this.spacings(time, fields), (element) => (merging !== undefined && merging[element] !== 0 ? Infinity : 0));
  }

  private spacings(time: number, fields: PresentFields): Float64Array {
    const lengths = this.sample(this.spacing, time, fields);
    for (let element = 0; element < lengths.length; element++) {
      if (!(lengths[element] >= 0)) throw formulaError("adapt.spacing", `gives ${formatNumber(lengths[element])} in ${this.adapter.mesh.describeCell([element])} at t = ${formatNumber(time)}, and must be 0 or more.`);
    }
    return lengths;
  }

  /** On all of the mesh, since every rank makes the next one. */
  private sample(expression: Expression, time: number, { part, part: { mesh }, read }: PresentFields): Float64Array {
    const present = substitute(expression, (name) => {
      const field = this.fields.find((known) => SUFFIXES.some((suffix) => name === known + suffix));
      if (field === undefined) return undefined;
      return name === `${field}_max` ? number(Math.max(...extremesOver(mesh, read(field)).map(Math.abs))) : steadyArray(name === field ? read(field) : gradientSizes(part, read(field)));
    });
    return wholeOf(mesh, sampleOn(mesh, present, time));
  }
}
