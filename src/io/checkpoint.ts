// A simulation's state as a NetCDF file.
import { product, strideOf } from "../base/arrays.js";
import { FoehnError, invalidFile } from "../base/errors.js";
import { VERSION } from "../base/version.js";
import { ownRuns, ranksOf, shareFor, sharesOf, slabsOf, wholeShapeOf } from "../grid/across.js";
import { gridOfField } from "../grid/apart.js";
import { lineOf } from "../grid/mesh/site-share.js";
import { GridPart } from "../grid/part.js";
import type { Places, Space } from "../grid/space.js";
import type { Reals } from "../runtime/engine.js";
import type { Simulation } from "../simulation/simulation.js";
import { MESH_SHAPE, type Snapshot, hashOf } from "../simulation/snapshot.js";
import { type ByteSink, type FileInput, NO_SINK } from "./bytes.js";
import { replaceFile } from "./files.js";
import { ClassicWriter, type VariablePlan } from "./netcdf/classic-writer.js";
import { type StoredVariable, numberAttribute, textAttribute, variableNamed } from "./netcdf/dataset.js";
import { withDataset } from "./netcdf/open.js";

export const CHECKPOINT_VERSION = 1;
/** Attributes whose names start so hold the snapshot's numbers. */
const NUMBER = "state_";

export interface Checkpoint {
  readonly snapshot: Snapshot;
  /** The case that was run, as TOML; empty for a run through the library. */
  readonly caseText: string;
}

/** Every rank holds the shape of a mesh that adapts, which is the last field. */
function checksum({ fields: { [MESH_SHAPE]: shape, ...fields }, numbers }: Snapshot, grid: Places | undefined): Promise<string> {
  return hashOf(Object.values(fields), grid && Object.keys(fields).map((name) => gridOfField(grid, name)), shape ?? new Float32Array(0), Float64Array.from(Object.values(numbers)));
}

/** Of what gives the values their meaning. */
function namesChecksum({ snapshot: { fields, numbers }, caseText }: Checkpoint): Promise<string> {
  return hashOf([new TextEncoder().encode([caseText.trim(), ...Object.keys(fields), ...Object.keys(numbers)].join("\n"))]);
}

/** @internal If the grid of `space` is one rank's part, so are the fields. The file is that of one process. */
export async function writeCheckpoint(file: string, { snapshot, caseText }: Checkpoint, space?: Space<Places>): Promise<void> {
  const part = space?.ranks && (MESH_SHAPE in snapshot.fields ? sharesOf(space.grid)[0].line : space.grid);
  const isPart = (own: Reals): boolean => own !== snapshot.fields[MESH_SHAPE];
  const shapeOf = (name: string, own: Reals): readonly number[] => (part && isPart(own) ? wholeShapeOf(shareFor(part, own)?.line ?? gridOfField(part, name)) : [own.length]);
  const fields = Object.entries(snapshot.fields);
  const attributes = {
    foehn_checkpoint_version: [CHECKPOINT_VERSION],
    foehn_version: VERSION,
    case: caseText,
    checksum: await checksum(snapshot, part),
    names_checksum: await namesChecksum({ snapshot, caseText }),
    ...Object.fromEntries(Object.entries(snapshot.numbers).map(([name, value]) => [NUMBER + name, [value]])),
  };
  const variables = fields.map(([name, own]): VariablePlan => ({
    name,
    type: own instanceof Float32Array ? "float32" : "float64",
    dimensions: [`${name}_cells`],
    values(put): void {
      for (const [plane, slab] of part && isPart(own) ? slabsOf(gridOfField(part, name), own) : [[0, own] as const]) put(plane * strideOf(shapeOf(name, own), 0), slab);
    },
  }));
  const dimensions = Object.fromEntries(fields.map(([name, own]) => [`${name}_cells`, product(shapeOf(name, own))]));
  const fill = (sink: ByteSink): void => void new ClassicWriter(sink, { dimensions, attributes, variables });
  if (space?.leads ?? true) replaceFile(file, fill);
  else fill(NO_SINK);
  // No rank goes on to read the file before it is there.
  space?.ranks?.largest(0);
}

/** What one rank holds of a stored field. On a mesh it reads a slab, and the ranks pass the sites to their owners. */
function readPart({ name, shape: [cells], read }: StoredVariable, grid: Places): Float64Array {
  const share = sharesOf(grid).find(({ total }) => total === cells);
  const part = share?.line ?? grid;
  if (!(part instanceof GridPart) || cells !== part.whole.cells) throw new FoehnError("cannot-resume", {}, `The saved state does not fit this model: it has no field ${name} of ${product(wholeShapeOf(grid))} cells.`);
  const values = new Float64Array(part.cells);
  ownRuns(part).forEach(([start, length], run) => values.set(read([start], [length]), run * length));
  return share ? share.fromLine(values) : values;
}

/** @internal If `grid` is one rank's part, only that is read. */
export function readCheckpoint(file: FileInput, grid?: Places): Promise<Checkpoint> {
  return withDataset(file, async (dataset) => {
    const ranks = grid && ranksOf(grid);
    const [version] = numberAttribute(dataset, "foehn_checkpoint_version");
    if (version === undefined) throw invalidFile(dataset.name, "is not a foehn checkpoint.");
    if (version > CHECKPOINT_VERSION) {
      throw new FoehnError("cannot-resume", { version }, `${dataset.name} is a checkpoint of version ${version}, and this foehn reads up to version ${CHECKPOINT_VERSION}. Update foehn.`);
    }
    const odd = dataset.variables.find(({ type, shape }) => shape.length !== 1 || !type.startsWith("float"));
    if (odd) throw invalidFile(dataset.name, `is damaged: its field ${odd.name} is no list of real numbers.`);
    const part = ranks && (variableNamed(dataset, MESH_SHAPE) ? lineOf(dataset.variables[0].shape[0], ranks) : grid);
    const names = [...dataset.attributes.keys()].filter((name) => name.startsWith(NUMBER));
    const own = (variable: StoredVariable): Float64Array => (part && variable.name !== MESH_SHAPE ? readPart(variable, gridOfField(part, variable.name)) : variable.read());
    const snapshot: Snapshot = {
      fields: Object.fromEntries(dataset.variables.map((variable) => [variable.name, variable.type === "float32" ? Float32Array.from(own(variable)) : own(variable)])),
      numbers: Object.fromEntries(names.map((name) => [name.slice(NUMBER.length), numberAttribute(dataset, name)[0]])),
    };
    const checkpoint = { snapshot, caseText: textAttribute(dataset, "case") };
    // The first releases left the names out.
    const named = !dataset.attributes.has("names_checksum") || (await namesChecksum(checkpoint)) === textAttribute(dataset, "names_checksum");
    if ((await checksum(snapshot, part)) !== textAttribute(dataset, "checksum") || !named) throw invalidFile(dataset.name, "is damaged: its contents do not match their checksum.");
    return checkpoint;
  });
}

/** Saves all that the next step reads. The file is replaced in one move, so it is never half written. */
export function saveCheckpoint(file: string, simulation: Simulation): Promise<void> {
  return writeCheckpoint(file, { snapshot: simulation.snapshot(), caseText: "" }, simulation.model.space);
}

/** Puts a new simulation of the same model where the saved one was. */
export async function loadCheckpoint(file: FileInput, simulation: Simulation): Promise<void> {
  simulation.restore((await readCheckpoint(file, simulation.model.space.grid)).snapshot);
}
