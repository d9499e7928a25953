import { type FoehnError, invalidOption } from "../base/errors.js";
import { formatNumber } from "../base/text.js";
import { extremesOver } from "../grid/across.js";
import { partFor } from "../grid/part.js";
import { type Field, Space } from "../grid/space.js";
import type { StructuredGrid } from "../grid/structured.js";
import { transformsPlanes } from "../numerics/elliptic/preconditioners.js";
import { EllipticProblem } from "../numerics/elliptic/problem.js";
import type { EllipticOptions } from "../numerics/elliptic/solver.js";
import type { FieldInput } from "../numerics/formula/scope.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";
import { Workspace } from "../runtime/workspace.js";
import { type Measurement, type Memory, Model, type Variable, remembered } from "./model.js";

/** The right side is `source`, or the left side of `manufactured`. */
interface EllipticModelOptions extends EllipticOptions {
  source?: FieldInput;
  manufactured?: FieldInput;
}

/** An elliptic problem as a model, so that a case can hold one. Its one step is the solve. */
class Elliptic extends Model {
  readonly variables: readonly Variable[] = [
    { name: "phi", units: "1", longName: "solution" },
    { name: "residual", units: "1", longName: "residual" },
    { name: "source", units: "1", longName: "right side", steady: true },
  ];
  readonly prognostic: readonly { name: string; field: Field }[];
  readonly courantLimit: number = 1;
  iterations: number = 0;
  private readonly problem: EllipticProblem;
  private readonly phi: Field;
  private readonly source: Field;
  private readonly manufactured: Float64Array | undefined;

  constructor(space: Space, { source, manufactured, ...options }: EllipticModelOptions) {
    super(space);
    if ((source === undefined) === (manufactured === undefined)) throw invalidOption("source", "The problem needs either a source or a manufactured solution.");
    const problem = (this.problem = new EllipticProblem(space, options));
    [this.phi, this.source] = [space.field(), space.field()];
    this.prognostic = [{ name: "phi", field: this.phi }];
    if (manufactured === undefined) {
      const values = problem.scope.values("source", source as FieldInput);
      space.write(this.source, "source", values);
      problem.checkBalance("source", values);
    } else {
      space.write(this.phi, "manufactured", (this.manufactured = problem.scope.values("manufactured", manufactured)));
      problem.operator.apply(this.source, this.phi);
      space.fill(this.phi, 0);
    }
  }

  override get effort(): string {
    const { effort, history, iterations } = this.problem.gcr;
    return `${effort}\nLargest residual by iteration: ${Array.from(history.subarray(0, iterations + 1), (residual) => formatNumber(residual, 2)).join(" ")}`;
  }

  prepare(): number {
    return 0;
  }

  step(): void {
    this.problem.solve(this.phi, this.source);
    this.iterations += this.problem.gcr.iterations;
  }

  courantError(): FoehnError {
    return invalidOption("courant", "An elliptic problem has no Courant number.");
  }

  measure(): Measurement[] {
    const { space, manufactured, iterations } = this;
    const plain = (name: string, longName: string, value: number): Measurement => ({ name, units: "1", longName, value });
    // A constant may be free, so the error is half the spread of the difference.
    const errors = manufactured && extremesOver(space.grid, Float64Array.from(space.read(this.phi), (value, flat) => value - manufactured[flat]));
    return [
      plain("iterations", "iterations of the solver", iterations),
      plain("evaluations", "evaluations of the operator", iterations + Number(this.time > 0)),
      plain("residual_max", "largest residual over the largest source", space.largestMagnitude(this.fieldOf("residual")) / (space.largestMagnitude(this.source) || 1)),
      ...(errors ? [plain("phi_max_error", "largest error, apart from a constant", (errors[1] - errors[0]) / 2)] : []),
    ];
  }

  describe(): [string, Record<string, string>] {
    return ["Elliptic problem", { stencil: this.problem.stencil, solver: this.problem.gcr.description }];
  }

  memory(): Memory {
    return { fields: [], numbers: [remembered("iterations", this, "iterations")] };
  }

  protected override fieldOf(name: string): Field {
    if (name !== "residual") return name === "phi" ? this.phi : this.source;
    const { residual } = this.problem.gcr;
    this.problem.operator.apply(residual, this.phi);
    this.space.combine(residual, 1, residual, -1, this.source);
    return residual;
  }
}

export function ellipticModel(runtime: Runtime, grid: StructuredGrid, options: EllipticModelOptions): Model {
  return Workspace.build(engineOf(runtime), (workspace) => new Elliptic(new Space(workspace, partFor(grid, workspace.engine.ranks, transformsPlanes(options) ? "slabs" : "compact"), (layout) => EllipticProblem.fieldsNeeded(grid, options) * layout.size), options));
}
