// One run of a case, as a worker holds it for a page.
import { invalidOption } from "../base/errors.js";
import { formatBytes, quoted, suggestion } from "../base/text.js";
import { stateFormula } from "../cases/fields.js";
import { type Prepared, prepare } from "../cases/prepare.js";
import { resolveCase } from "../cases/read.js";
import { type Case, outputOf } from "../cases/registry.js";
import { type Settings, applySettings, parseSettings } from "../cases/settings.js";
import { MemoryFile } from "../io/bytes.js";
import type { Output } from "../io/output.js";
import type { Grid, Measurement, Model, Variable } from "../models/model.js";
import { hasLevels, placesName } from "../models/spans.js";
import { sliceAttribute } from "../plot/slice.js";
import { type ViewOptions, viewAttributes } from "../plot/views.js";
import type { RuntimeOptions } from "../runtime/runtime.js";
import { MOST_ADDITIONS } from "../simulation/additions.js";
import { type Dab, fieldOfDab, strengthFor } from "./brush.js";
import type { Identified } from "./identify.js";
import { type Sheet, type Sheeter, type Taken, sheeterOf } from "./sheet.js";

const MOST_OUTPUT_BYTES = 256 * 2 ** 20;
const BYTES_OF_WEIGHTS = 80;

export interface Opening {
  /** A case, the name of a built-in one, or that of a file. */
  readonly source: Case | string;
  /** Settings, or "key=value" as on the command line. */
  readonly set?: Settings | readonly string[];
  readonly runtime?: RuntimeOptions;
  /** Keeps the records for `output`. */
  readonly record?: boolean;
}

export interface Description extends ViewOptions {
  readonly case: Case;
  /** What the command line prints at the start. */
  readonly summary: string;
  readonly cells: number;
  /** Those that can be drawn; the first is by default. */
  readonly variables: readonly Variable[];
  readonly addable: readonly string[];
  readonly notices: readonly string[];
  /** The longitude and latitude of a release, or of the receptor if time runs backward. */
  readonly marker?: readonly number[];
  readonly backward?: boolean;
}

export interface Stride {
  /** It stops at the first of these. */
  readonly steps?: number;
  readonly progress?: number;
  readonly milliseconds?: number;
  /** Asks for diagnostics, which are also given at the end. */
  readonly measure?: boolean;
}

export interface Frame extends Taken {
  readonly time: number;
  readonly steps: number;
  readonly progress: number;
  readonly finished: boolean;
  /** Spent in steps so far. */
  readonly wallSeconds: number;
  /** Spent on making this frame. */
  readonly overheadMilliseconds: number;
  readonly diagnostics?: readonly Measurement[];
}

/** The weights and a record of a remapped output can be far larger than the model, so they count against its limit. */
async function checkRoomToRemap({ grid, variables, space }: Model<Grid>, spacing: number | undefined): Promise<void> {
  if ("axes" in grid || !(spacing !== undefined && spacing > 0)) return;
  const { cells } = (await import("../grid/mesh/remap.js")).regularGridOver(grid, spacing);
  space.engine.heap.ensureRoom(cells * (BYTES_OF_WEIGHTS + 16 * variables.length), `Output on ${cells} cells`);
}

export class Session {
  private given!: Case;
  private prepared!: Prepared;
  private shown!: { name: string; key: string; sheeter: Sheeter };
  private recording: { file: MemoryFile; output: Output; time: number; skipped: boolean } | undefined;
  private readonly strengths: Map<string, number> = new Map();
  private wallSeconds: number = 0;
  private lap: number | undefined;

  async open({ source, set = {}, runtime = {}, record }: Opening): Promise<Description> {
    const base = { ...(await resolveCase(source)), checks: undefined };
    const given = (this.given = await applySettings(base, Array.isArray(set) ? await parseSettings(base, set) : (set as Settings)));
    const prepared = (this.prepared = await prepare(given, runtime));
    const { simulation, simulation: { model } } = prepared;
    const { plot_view: view, plot_centre: centre } = viewAttributes(outputOf(given), model.grid.radius !== undefined);
    sliceAttribute(outputOf(given).slice, model);
    if (record) {
      const { outputOpener, storedText } = await import("../cases/case-output.js");
      await checkRoomToRemap(model, outputOf(given).remap);
      const file = new MemoryFile();
      this.recording = { file, output: outputOpener(given, await storedText(given), prepared)(file), time: NaN, skipped: false };
      this.record();
    }
    return {
      case: given,
      summary: String(simulation),
      cells: model.grid.cells,
      variables: this.variables,
      addable: model.addable,
      notices: prepared.runtime.notices,
      marker: model.attributes[model.runsBackward ? "receptor_point" : "release_point"] as number[] | undefined,
      backward: model.runsBackward,
      view: view as ViewOptions["view"],
      centre,
    };
  }

  /** Chooses what frames hold. */
  async show(name: string = this.variables[0].name, slice?: Readonly<Record<string, number>>): Promise<{ sheet: Sheet; variable: Variable }> {
    const variable = this.variables.find((known) => known.name === name);
    if (!variable) throw invalidOption("variable", `The model has no variable ${quoted(name)} to draw. ${suggestion(name, this.variables.map((known) => known.name))}`);
    const { model } = this.prepared.simulation;
    // A mesh's sheet takes long to set up, and serves all of its variables.
    const key = JSON.stringify([slice, ("axes" in model.grid || Boolean(model.remeshing?.layers)) && name]);
    this.shown = { name, key, sheeter: this.shown?.key === key ? this.shown.sheeter : await sheeterOf(model, variable, slice, outputOf(this.given).slice) };
    return { sheet: this.shown.sheeter.sheet, variable };
  }

  advance({ steps = Infinity, progress = Infinity, milliseconds = Infinity, measure }: Stride): Frame {
    const { simulation } = this.prepared;
    const start = performance.now();
    for (let left = steps; left > 0 && !simulation.finished && simulation.progress < progress && performance.now() - start < milliseconds; left--) {
      simulation.advance(1);
      if (simulation.clock.onRecord || simulation.finished) this.record();
    }
    const stepped = performance.now();
    this.wallSeconds += (stepped - start) / 1000;
    const { time, finished } = simulation;
    const picture = this.shown.sheeter.take(simulation.model.getField(this.shown.name));
    const overheadMilliseconds = performance.now() - stepped;
    const diagnostics = measure || finished ? this.prepared.measure() : undefined;
    return { ...picture, time, finished, diagnostics, overheadMilliseconds, steps: simulation.steps, progress: simulation.progress, wallSeconds: this.wallSeconds };
  }

  /** Adds a dab now, and returns the case that repeats the run with it. A run that has ended goes on for as long again. */
  paint(dab: Dab): Case {
    const { given, prepared: { simulation, simulation: { model, steps: step } } } = this;
    const earlier = ("additions" in given && given.additions) || [];
    if (earlier.length >= MOST_ADDITIONS) throw invalidOption("additions", `A run holds at most ${MOST_ADDITIONS} additions. Clear the painting to go on.`);
    if (!this.strengths.has(dab.to)) this.strengths.set(dab.to, strengthFor(model.getField(dab.to)));
    const field = fieldOfDab(this.shown.sheeter, dab, dab.strength ?? (this.strengths.get(dab.to) as number));
    simulation.add(dab.to, typeof field === "object" && "state" in field ? stateFormula("The brush", model.grid, field) : (field as string));
    this.given = { ...given, additions: [...earlier, { step, to: dab.to, field }] } as Case;
    if (simulation.finished) {
      const steps = step + (this.lap ??= Math.max(1, step));
      simulation.runOnTo(steps);
      // The default interval follows the end, and the steps follow the interval.
      this.given = { ...this.given, time: { ...given.time, steps }, output: { ...outputOf(given), interval: simulation.clock.state.interval } } as Case;
    }
    return this.given;
  }

  async state(): Promise<{ steps: number; stateHash: string }> {
    const { simulation } = this.prepared;
    return { steps: simulation.steps, stateHash: await simulation.stateHash() };
  }

  /** The records so far and the present state, as NetCDF. */
  async output(): Promise<{ bytes: Uint8Array<ArrayBuffer>; notice?: string }> {
    const { recording, given } = this;
    if (!recording) throw invalidOption("record", "This view keeps no output. Give it the attribute record.");
    this.record(true);
    const { withCase } = await import("../cases/case-output.js");
    const notice = recording.skipped ? `The page keeps ${formatBytes(MOST_OUTPUT_BYTES)} of records, so the file lacks those between then and now. The command line keeps all.` : undefined;
    return { bytes: await withCase(recording.file, given, this.prepared), notice };
  }

  /** Says what files hold. It needs no open run. */
  async identify(files: readonly string[]): Promise<Identified> {
    return (await import("./identify.js")).identify(files);
  }

  private get variables(): Variable[] {
    const { grid, variables } = this.prepared.simulation.model;
    // The places of the nodes show in every picture.
    const places = hasLevels(grid) ? grid.coordinates.slice(1).map(placesName) : [];
    const drawable = variables.filter(({ name, location = "cell" }) => location === "cell" && !places.includes(name));
    const first = outputOf(this.given).variables?.[0];
    return drawable.toSorted((a, b) => Number(b.name === first) - Number(a.name === first));
  }

  private record(evenIfFull: boolean = false): void {
    const { recording, prepared: { simulation: { time } } } = this;
    if (!recording || recording.time === time) return;
    if (recording.file.size > MOST_OUTPUT_BYTES && !evenIfFull) return void (recording.skipped = true);
    recording.output.record();
    recording.time = time;
  }
}
