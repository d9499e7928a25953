import { invalidOption } from "../base/errors.js";
import { type ByteSink, MemoryFile, memorySource } from "../io/bytes.js";
import { readClassic } from "../io/netcdf/classic-reader.js";
import { type StoredVariable, readRecord, variableNamed } from "../io/netcdf/dataset.js";
import { OutputWriter, chosenVariables, placementOf } from "../io/output.js";
import { sliceAttribute } from "../plot/slice.js";
import { viewAttributes } from "../plot/views.js";
import type { Prepared } from "./prepare.js";
import { type Case, outputOf } from "./registry.js";
import { caseToToml } from "./text.js";

/** A case as its output and its checkpoints hold it. */
export const storedText = (given: Case): Promise<string> => caseToToml({ ...given, checks: undefined }, false);

/** Checks what a case asks of its output, and returns what opens that on a sink. `comment` describes the run. */
export function outputOpener(given: Case, caseText: string, { simulation, simulation: { model }, measure }: Prepared, comment: string = String(simulation)): (sink: ByteSink) => OutputWriter {
  const output = outputOf(given);
  if (output.vtu && output.remap !== undefined) throw invalidOption("output.vtu", "output.vtu needs the mesh, which output.remap replaces. Leave one out.");
  const placement = placementOf(model, output.remap);
  const variables = chosenVariables(model, placement, output.variables);
  const attributes = { title: given.name, summary: given.summary, comment, case: caseText, ...viewAttributes(output, model.grid.radius !== undefined), plot_slice: sliceAttribute(output.slice, model) };
  return (sink) => new OutputWriter(sink, model, placement, variables, attributes, measure);
}

/** A copy of a run's output that names `given` as its case, which may have grown since the first record. */
export async function withCase(file: MemoryFile, given: Case, prepared: Prepared): Promise<Uint8Array<ArrayBuffer>> {
  const [bytes, copy] = [file.read(0, file.size), new MemoryFile()];
  const [earlier, output] = [readClassic(memorySource(bytes), bytes[3]), outputOpener(given, await storedText(given), prepared)(copy)];
  const variable = (name: string): StoredVariable => variableNamed(earlier, name) as StoredVariable;
  for (const record of variable("time").read().keys()) output.file.append((name) => readRecord(variable(name), record));
  return copy.read(0, copy.size);
}
