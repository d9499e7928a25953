// All that the options fix before the first step, as arrays.
import { strideOf, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { cos } from "../../base/math.js";
import { checkArray, checkKeys, finite, nonNegative, oneOf, positive } from "../../base/validate.js";
import { sectionAt } from "../../grid/across.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { Levels } from "../../grid/terrain-following.js";
import { steadyArray, substitute } from "../../numerics/formula/expression.js";
import { type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { GRAVITY } from "../../physics/air.js";
import { Ambient } from "./ambient.js";
import { type AllScaleOptions, EQUATIONS, type Equations, FORMS, type Form } from "./options.js";

export class Setting {
  readonly equations: Equations;
  readonly form: Form;
  readonly gravity: number;
  readonly coriolis: number;
  readonly levels: Levels;
  readonly ambient: Ambient;
  readonly absorber: Float64Array | undefined;
  private readonly scope: Scope;

  constructor(
    readonly grid: StructuredGrid,
    options: AllScaleOptions,
  ) {
    this.equations = oneOf("equations", options.equations ?? "anelastic", EQUATIONS);
    this.form = oneOf("form", options.form ?? "ref", FORMS);
    this.gravity = nonNegative("gravity", options.gravity ?? GRAVITY);
    this.coriolis = finite("coriolis", options.coriolis ?? 0);
    this.scope = new Scope(grid, options.define);
    if (grid.whole.boundary[0][0] === "periodic" && (options.terrain !== undefined || options.stretch !== undefined || (this.equations !== "boussinesq" && this.gravity > 0))) {
      throw invalidOption("vertical", "A box that is periodic in height takes no terrain or stretch, and needs the Boussinesq equations or no gravity.");
    }
    this.levels = new Levels(grid, this.ground(options.terrain ?? grid.axes[0].first), positive("stretch", options.stretch ?? 1));
    this.ambient = new Ambient(grid, this.levels, this.scope, this.gravity, options);
    this.absorber = options.absorber === undefined ? undefined : this.absorberRates(options.absorber);
    if (this.form.startsWith("gb") && !this.tiltsBuoyancy) {
      throw invalidOption("form", `The form "${this.form}" differs from "${this.form === "gb" ? "ref" : "is"}" only under rotation, in pseudo-incompressible or compressible flow. Use that.`);
    }
  }

  get compressible(): boolean {
    return this.equations === "compressible" || this.equations === "acoustic";
  }

  /** Whether θ multiplies the pressure gradient. */
  get baroclinic(): boolean {
    return this.equations !== "boussinesq" && this.equations !== "anelastic";
  }

  /** Whether the ambient pressure gradient that balances rotation acts on θ′. */
  get tiltsBuoyancy(): boolean {
    return this.baroclinic && this.coriolis !== 0;
  }

  /** ζ: the weight under which the soundproof flow has no divergence, with the Jacobian in it. */
  get constraintWeight(): Float64Array {
    const { levels: { thickness }, ambient: { density, theta, reference }, equations } = this;
    return thickness.map((jacobian, flat) => jacobian * (equations === "boussinesq" ? 1 : density[flat] * (equations === "pseudo-incompressible" ? theta[flat] / reference : 1)));
  }

  /** An input at the nodes, with z as their true height. */
  values(label: string, input: FieldInput): Float64Array {
    return this.sampler(label, input)(0);
  }

  sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    const expression = substitute(this.scope.expression(label, input), (name) => (name === "z" ? steadyArray(this.levels.heights) : undefined));
    return (time) => {
      const values = this.scope.sample(label, expression, time);
      checkArray(label, values, this.grid.shape, Number.MAX_VALUE, this.grid.offsets);
      return values;
    };
  }

  private ground(terrain: NonNullable<AllScaleOptions["terrain"]>): Float64Array {
    const { shape, offsets, whole } = this.grid;
    if (typeof terrain === "object") {
      checkArray("terrain", terrain, whole.shape.slice(1), 1e6);
      const start = offsets[1] * strideOf(shape, 1);
      return tabulate(strideOf(shape, 0), (column) => terrain[start + column]);
    }
    const values = sectionAt(this.grid, this.scope.values("terrain", terrain), 0, 0);
    checkArray("terrain", values, shape.slice(1), 1e6, offsets.slice(1));
    return values;
  }

  private absorberRates(options: NonNullable<AllScaleOptions["absorber"]>): Float64Array {
    checkKeys("absorber", options, ["top", "sides", "rate"]);
    const [top, sides, rate] = [nonNegative("absorber.top", options.top ?? 0), nonNegative("absorber.sides", options.sides ?? 0), positive("absorber.rate", options.rate)];
    if (top === 0 && sides === 0) throw invalidOption("absorber", "The absorber has no layer. Give its top or its sides a thickness.");
    const { grid: { whole: { axes, boundary } }, levels: { heights, lid } } = this;
    const ramp = (distance: number, thickness: number): number => (distance < thickness ? cos((Math.PI * distance) / (2 * thickness)) ** 2 : 0);
    const fromSides = this.grid.sample((position) =>
      Math.min(...axes.slice(1).map(({ first, cells, spacing }, k) => Math.min(position[k + 1] - first, first + (cells - Number(boundary[k + 1][0] !== "periodic")) * spacing - position[k + 1]))),
    );
    return heights.map((z, flat) => rate * Math.max(ramp(lid - z, top), ramp(fromSides[flat], sides)));
  }
}
