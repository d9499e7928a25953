// What the options fix before the first step, on a grid or on a mesh.
import { tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { cos } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { boolean, checkKeys, finite, nonNegative, oneOf, positive, refuse } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import type { Places } from "../../grid/space.js";
import type { Geometry } from "../../grid/terrain-following.js";
import type { Expression } from "../../numerics/formula/expression.js";
import { type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { GRAVITY } from "../../physics/air.js";
import type { Planet } from "../../physics/atmospheres/atmosphere.js";
import type { Ambient } from "./ambient.js";
import type { AirByPlace } from "./atmosphere.js";
import { type AllScaleOptions, EQUATIONS, type Equations, FORMS, type Form } from "./options.js";

const EARTH_ROTATION = 7.29212e-5;

/** The atmosphere at even heights within `reach`, and on a sphere in `rows` of even latitude. */
export interface AirTable {
  readonly ambient: Ambient;
  readonly entries: number;
  readonly reach: readonly number[];
}

/** An absorber's share of its full rate, at a distance from the edge. */
export const ramp = (distance: number, thickness: number): number => (distance < thickness ? cos((Math.PI * distance) / (2 * thickness)) ** 2 : 0);

function planetOf(radius: number | undefined, options: AllScaleOptions, gravity: number): Planet | undefined {
  const stray = (radius === undefined ? (["rotation", "deep", "heldSuarez"] as const) : (["coriolis", "magnetic", "sand"] as const)).find((key) => options[key] !== undefined);
  if (stray) throw invalidOption(stray, `${stray} is for ${radius === undefined ? "a sphere, and this grid is a box" : "a box, and this grid is a sphere"}.`);
  return radius === undefined ? undefined : { radius, gravity: positive("gravity", gravity), rotation: finite("rotation", options.rotation ?? EARTH_ROTATION), deep: boolean("deep", options.deep ?? false) };
}

export abstract class Scene<Grid extends Places = Places> {
  readonly equations: Equations;
  readonly form: Form;
  readonly gravity: number;
  readonly coriolis: number;
  readonly planet: Planet | undefined;
  readonly scope: Scope<Grid>;
  /** Whether the nodes move. */
  abstract readonly moves: boolean;
  /** At the start. */
  abstract readonly levels: Geometry;
  abstract readonly ambient: Ambient;
  abstract readonly absorber: Float64Array | undefined;

  /** A slice has 2 `dimensions`. Formulas may use `names` besides the coordinates. */
  constructor(
    readonly grid: Grid,
    readonly dimensions: number,
    options: AllScaleOptions,
    names: readonly string[] = [],
  ) {
    this.equations = oneOf("equations", options.equations ?? "anelastic", EQUATIONS);
    this.form = oneOf("form", options.form ?? "ref", FORMS);
    this.gravity = nonNegative("gravity", options.gravity ?? GRAVITY);
    this.coriolis = finite("coriolis", options.coriolis ?? 0);
    this.planet = planetOf(grid.radius, options, this.gravity);
    this.scope = new Scope(grid, options.define, names);
    if (this.form.startsWith("gb") && !this.tiltsBuoyancy) {
      throw invalidOption("form", `The form "${this.form}" differs from "${this.form === "gb" ? "ref" : "is"}" only under rotation or on a sphere, in pseudo-incompressible or compressible flow. Use that.`);
    }
  }

  get compressible(): boolean {
    return this.equations === "compressible" || this.equations === "acoustic";
  }

  /** Whether θ multiplies the pressure gradient. */
  get baroclinic(): boolean {
    return this.equations !== "boussinesq" && this.equations !== "anelastic";
  }

  /** Whether the ambient pressure gradient that balances rotation and curvature acts on θ′. */
  get tiltsBuoyancy(): boolean {
    return this.baroclinic && (this.coriolis !== 0 || this.planet !== undefined);
  }

  /** An input at the nodes, with their true coordinates. */
  values(label: string, input: FieldInput): Float64Array {
    return this.sampler(label, input)(0);
  }

  abstract sampler(label: string, input: FieldInput): (time: number) => Float64Array;

  /** An input with the true coordinates that the nodes have now. */
  abstract expression(label: string, input: FieldInput): Expression;

  /** At each node, the height of the ground under it. */
  abstract groundHeights(): Float64Array;

  /** For nodes that move. */
  airTable(): AirTable | undefined {
    return undefined;
  }

  /** On a sphere `sides` is the reach from the poles. */
  protected absorberLayers(options: NonNullable<AllScaleOptions["absorber"]>): { top: number; sides: number; rate: number } {
    const lateral = this.planet ? "poles" : "sides";
    checkKeys("absorber", options, ["top", lateral, "rate"]);
    const [top, sides, rate] = [nonNegative("absorber.top", options.top ?? 0), nonNegative(`absorber.${lateral}`, options[lateral] ?? 0), positive("absorber.rate", options.rate)];
    if (top === 0 && sides === 0) throw invalidOption("absorber", `The absorber has no layer. Give its top or its ${lateral} a thickness.`);
    return { top, sides, rate };
  }

  /** `check` refuses an array with a value that is not finite. */
  protected checkAmbient(air: AirByPlace, [lowest, highest]: readonly number[], check: (name: string, values: Float64Array) => void): void {
    const { grid, ambient } = this;
    const [coldest] = extremesOver(grid, ambient.theta);
    if (coldest <= 0) refuse("The ambient theta", coldest, "above 0 K");
    if (extremesOver(grid, ambient.exner)[0] <= 0) {
      const top = tabulate(4001, (k) => lowest + ((highest - lowest) * k) / 4000).find((z) => !(air.at(0, z).exner > 0)) ?? highest;
      throw invalidOption("z", `This atmosphere ends at ${formatNumber(top, 3)} m, under the lid at ${formatNumber(highest)} m. Lower the lid, or make it more stable.`);
    }
    for (const key of ["theta", "u", "v", "vapour", "density"] as const) check(`The ambient ${key}`, ambient[key]);
    const [driest] = extremesOver(grid, ambient.vapour);
    if (driest < 0) refuse("The ambient vapour", driest, "0 or more");
  }
}
