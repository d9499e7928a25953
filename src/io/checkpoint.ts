// A simulation's state as a NetCDF file.
import { FoehnError, invalidFile } from "../base/errors.js";
import { VERSION } from "../base/version.js";
import type { Simulation } from "../simulation/simulation.js";
import { type Snapshot, hashOf } from "../simulation/snapshot.js";
import type { FileInput } from "./bytes.js";
import { replaceFile } from "./files.js";
import { ClassicWriter, type VariablePlan } from "./netcdf/classic-writer.js";
import { numberAttribute, textAttribute } from "./netcdf/dataset.js";
import { withDataset } from "./netcdf/open.js";

export const CHECKPOINT_VERSION = 1;
/** Attributes whose names start so hold the snapshot's numbers. */
const NUMBER = "state_";

export interface Checkpoint {
  readonly snapshot: Snapshot;
  /** The case that was run, as TOML; empty for a run through the library. */
  readonly caseText: string;
}

function checksum({ fields, numbers }: Snapshot): Promise<string> {
  return hashOf([...Object.values(fields), Float64Array.from(Object.values(numbers))]);
}

export async function writeCheckpoint(file: string, { snapshot, caseText }: Checkpoint): Promise<void> {
  const fields = Object.entries(snapshot.fields);
  const attributes = {
    foehn_checkpoint_version: [CHECKPOINT_VERSION],
    foehn_version: VERSION,
    case: caseText,
    checksum: await checksum(snapshot),
    ...Object.fromEntries(Object.entries(snapshot.numbers).map(([name, value]) => [NUMBER + name, [value]])),
  };
  const variables = fields.map(([name, values]): VariablePlan => ({ name, type: values instanceof Float32Array ? "float32" : "float64", dimensions: [`${name}_cells`], values }));
  const dimensions = Object.fromEntries(fields.map(([name, values]) => [`${name}_cells`, values.length]));
  replaceFile(file, (sink) => new ClassicWriter(sink, { dimensions, attributes, variables }));
}

export function readCheckpoint(file: FileInput): Promise<Checkpoint> {
  return withDataset(file, async (dataset) => {
    const [version] = numberAttribute(dataset, "foehn_checkpoint_version");
    if (version === undefined) throw invalidFile(dataset.name, "is not a foehn checkpoint.");
    if (version > CHECKPOINT_VERSION) {
      throw new FoehnError("cannot-resume", { version }, `${dataset.name} is a checkpoint of version ${version}, and this foehn reads up to version ${CHECKPOINT_VERSION}. Update foehn.`);
    }
    const names = [...dataset.attributes.keys()].filter((name) => name.startsWith(NUMBER));
    const snapshot: Snapshot = {
      fields: Object.fromEntries(dataset.variables.map(({ name, type, read }) => [name, type === "float32" ? Float32Array.from(read()) : read()])),
      numbers: Object.fromEntries(names.map((name) => [name.slice(NUMBER.length), numberAttribute(dataset, name)[0]])),
    };
    if ((await checksum(snapshot)) !== textAttribute(dataset, "checksum")) throw invalidFile(dataset.name, "is damaged: its contents do not match their checksum.");
    return { snapshot, caseText: textAttribute(dataset, "case") };
  });
}

/** Saves all that the next step reads. The file is replaced in one move, so it is never half written. */
export function saveCheckpoint(file: string, simulation: Simulation): Promise<void> {
  return writeCheckpoint(file, { snapshot: simulation.snapshot(), caseText: "" });
}

/** Puts a new simulation of the same model where the saved one was. */
export async function loadCheckpoint(file: FileInput, simulation: Simulation): Promise<void> {
  simulation.restore((await readCheckpoint(file)).snapshot);
}
