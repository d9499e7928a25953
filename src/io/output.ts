// A model's records as CF NetCDF.
import { invalidOption } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { boolean, checkKeys, positive, refuse } from "../base/validate.js";
import { VERSION } from "../base/version.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { hasElements } from "../grid/mesh/remap.js";
import type { HydrostaticModel } from "../models/hydrostatic/model.js";
import { type Grid, type Measurement, Model, type Variable } from "../models/model.js";
import { hasLevels, placesName, spanOf } from "../models/spans.js";
import { type ByteSink, NO_SINK } from "./bytes.js";
import { changingPlacement } from "./elements/changing.js";
import { createSink } from "./files.js";
import { type NestRecords, nestRecords } from "./nest-records.js";
import { ClassicWriter, type FilePlan, type Values, type VariablePlan } from "./netcdf/classic-writer.js";
import { type Placement, elementPlacement, gridPlacement, meshPlacement, regularPlacement } from "./placement.js";
import { pressurePlacement } from "./pressure-placement.js";
import { OUTPUT_VERSION } from "./stored-output.js";

export interface OutputOptions {
  /** The fields to write. All of the model's by default. */
  variables?: readonly string[];
  title?: string;
  /** For a mesh: writes a longitude-latitude grid of this spacing in degrees instead, or of metres on a plane. */
  remap?: number;
  /** Replaces a file that exists. */
  force?: boolean;
}

/** An open output file, which is valid after every record. */
export interface Output {
  /** Appends the model's present fields and diagnostics. */
  record(): void;
  close(): void;
}

/** @internal Where a model's fields go in its file. */
export function placementOf(model: Model<Grid>, remap: number | undefined): Placement {
  if ("atlas" in model) {
    if (remap !== undefined) throw invalidOption("remap", "A global model writes longitudes and latitudes anyway. Set their spacing with its option output.spacing.");
    return pressurePlacement(model as HydrostaticModel);
  }
  const grid = model.places;
  if (model.remeshing && hasElements(grid)) return changingPlacement(model as Model<ElementMesh>, model.remeshing, remap === undefined ? undefined : positive("remap", remap));
  if (!("axes" in grid)) return remap !== undefined ? regularPlacement(grid, positive("remap", remap)) : hasElements(grid) ? elementPlacement(grid, model.startAreas()) : meshPlacement(grid, model.startAreas());
  if (remap !== undefined) throw invalidOption("remap", "remap is for a model on a mesh.");
  return gridPlacement(grid, model.startAreas());
}

/** @internal */
export function chosenVariables(model: Model<Grid>, placement: Placement, names: readonly string[] | undefined): readonly Variable[] {
  const placed = model.variables.filter(({ location = "cell" }) => placement.fieldAt(location));
  if (names === undefined) return placed;
  if (!Array.isArray(names) || names.length === 0) refuse("variables", names, "a list of at least one name");
  // Pictures need to know where the nodes are.
  const places = hasLevels(model.grid) ? model.grid.coordinates.map(placesName).filter((name) => placed.some((variable) => variable.name === name)) : [];
  return [...new Set([...names, ...places])].map((name) => {
    const variable = placed.find((candidate) => candidate.name === name);
    if (!variable) throw invalidOption("variables", `The model has no variable ${quoted(name)} to write. ${suggestion(String(name), placed.map((known) => known.name))}`);
    return variable;
  });
}

/** @internal Writes a model's records to a sink. `measure` gives the numbers that become time series. */
export class OutputWriter implements Output {
  readonly file: ClassicWriter;
  private readonly nests: NestRecords;

  constructor(
    sink: ByteSink,
    private readonly model: Model<Grid>,
    private readonly placement: Placement,
    variables: readonly Variable[],
    attributes: FilePlan["attributes"],
    private readonly measure: () => readonly Measurement[] = () => model.measure(),
  ) {
    const { startDate, space: { engine } } = model;
    const time = startDate ? { units: `seconds since ${startDate.date}`, calendar: startDate.calendar, standard_name: "time" } : { units: "s" };
    const field = (variable: Variable): VariablePlan => {
      const { name, units, longName, logarithmic, steady, lacks, location = "cell" } = variable;
      const [full, span] = [placement.fieldAt(location, lacks) as VariablePlan, spanOf(model.grid, variable)];
      // The cells' volumes are no measure of what lacks an axis.
      const place = span ? { dimensions: span.map((axis) => full.dimensions[axis]), attributes: lacks === "z" && full.attributes?.cell_measures === "area: cell_area" ? full.attributes : {} } : full;
      return {
        name,
        type: engine.precision === "f32" ? "float32" : "float64",
        dimensions: steady ? place.dimensions : ["time", ...place.dimensions],
        values: steady ? this.valuesOf(name) : undefined,
        attributes: { units, long_name: longName, ...place.attributes, plot_scale: logarithmic ? "log" : undefined },
      };
    };
    const moving = hasLevels(model.grid) && variables.some(({ name, steady }) => name === placesName("z") && !steady);
    this.nests = nestRecords(model, variables);
    this.file = new ClassicWriter(sink, {
      dimensions: { time: 0, ...placement.dimensions, ...this.nests.dimensions },
      attributes: { ...placement.attributes, source: `foehn ${VERSION}`, foehn_version: VERSION, foehn_output_version: [OUTPUT_VERSION], moving_levels: moving ? placesName("z") : undefined, ...attributes, ...model.attributes },
      variables: [
        { name: "time", type: "float64", dimensions: ["time"], attributes: { ...time, axis: "T", long_name: "time" } },
        ...placement.variables,
        ...variables.map(field),
        ...(placement.extras ?? []),
        ...this.nests.variables,
        ...measure().map(({ name, units, longName }): VariablePlan => ({ name, type: "float64", dimensions: ["time"], attributes: { units, long_name: longName } })),
      ],
    });
  }

  record(): void {
    const { model } = this;
    model.space.workspace.assertLive();
    const numbers = new Map([["time", model.runsBackward ? 0 - model.time : model.time], ...this.measure().map(({ name, value }): [string, number] => [name, value])]);
    this.file.append((name, length) => (numbers.has(name) ? [numbers.get(name) as number] : (this.placement.recorded?.(name, length) ?? this.nests.recorded(name) ?? this.valuesOf(name))));
  }

  close(): void {
    this.file.close();
  }

  private valuesOf(name: string): Values {
    const { model, placement } = this;
    const variable = model.variables.find((known) => known.name === name) as Variable;
    if (variable.lacks === "z" && placement.byColumns && spanOf(model.grid, variable)) return placement.byColumns(model.valuesOf(name));
    return spanOf(model.grid, variable) ? model.getField(name) : placement.arranged(model.valuesOf(name), variable.lacks);
  }
}

/** Creates a CF NetCDF file for a model's fields and diagnostics. */
export function netcdfOutput(file: string, model: Model<Grid>, options: OutputOptions = {}): Output {
  if (!(model instanceof Model)) refuse("model", model, "a model, such as the result of transport");
  checkKeys("netcdfOutput", options, ["variables", "title", "remap", "force"]);
  const placement = placementOf(model, options.remap);
  const variables = chosenVariables(model, placement, options.variables);
  const attributes = { title: options.title === undefined ? undefined : String(options.title), comment: String(model) };
  const replace = boolean("force", options.force ?? false);
  return new OutputWriter(model.space.leads ? createSink(file, { replace }) : NO_SINK, model, placement, variables, attributes);
}
