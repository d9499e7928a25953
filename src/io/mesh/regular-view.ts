// The output of a run on a mesh, seen as if it had been written on a regular grid.
import { byRuns, extremes, gathered, product, strideOf } from "../../base/arrays.js";
import { inFile, invalidFile } from "../../base/errors.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { type Mesh, requireClosed } from "../../grid/mesh/mesh.js";
import { hasElements, spacingFor } from "../../grid/mesh/remap.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import type { ByteSink } from "../bytes.js";
import { ClassicWriter, type VariablePlan } from "../netcdf/classic-writer.js";
import { type Attribute, type Dataset, type StoredVariable, readRecord, textAttribute } from "../netcdf/dataset.js";
import { regularPlacement } from "../placement.js";
import { meshIn } from "./read-mesh.js";

const UGRID_KEYS = ["mesh", "location", "coordinates"];

export const isMeshOutput = (dataset: Dataset): boolean => dataset.attributes.has("foehn_output_version") && textAttribute(dataset, "Conventions").includes("UGRID");

/** Fine enough to show the smallest cells in a picture. */
function pictureSpacing(mesh: Mesh | ElementMesh): number {
  if (hasElements(mesh)) return spacingFor(mesh, mesh.dimensions === 2 ? 250_000 : 500_000);
  const metres = Math.sqrt(extremes(mesh.areas())[0]) / 4;
  return mesh.period ? Math.max(...mesh.period) / 400 : Math.max(0.3, Math.min(1, metres / mesh.surface.scale / DEGREE));
}

const attributesOf = (table: Readonly<Record<string, Attribute | undefined>> = {}): Map<string, Attribute> => new Map(Object.entries(table).flatMap(([key, value]) => (value === undefined ? [] : [[key, value]])));

function boxOf(values: ArrayLike<number>, shape: readonly number[], start: readonly number[] = shape.map(() => 0), count: readonly number[] = shape): Float64Array {
  return gathered(values, count.map((length, axis) => Array.from({ length }, (_, k) => (start[axis] + k) * strideOf(shape, axis))));
}

/** Its fields on cells are interpolated as they are read. Those on edges are left out. `target` is a grid, or its spacing. */
export async function regularView(dataset: Dataset, target?: number | StructuredGrid): Promise<Dataset> {
  const stored = dataset.attributes.has("foehn_centring") ? await import("../elements/stored.js") : undefined;
  const mesh = isMeshOutput(dataset) && (stored ? stored.elementMeshIn(dataset) : meshIn(dataset));
  if (!mesh) throw invalidFile(dataset.name, "is not the output of a foehn run on a mesh, so it has no fields to remap.");
  if (!hasElements(mesh)) inFile(dataset.name, () => requireClosed(mesh, "Interpolation"));
  const placement = inFile(dataset.name, () => regularPlacement(mesh, target ?? pictureSpacing(mesh)));
  const placementAt = (record: number): typeof placement => (stored?.meshChangesIn(dataset) ? regularPlacement(stored.elementMeshIn(dataset, record) as ElementMesh, placement.grid) : placement);
  const { dimensions } = placement.fieldAt("cell") as VariablePlan;
  const shape = dimensions.map((name) => placement.dimensions[name]);
  const axes = placement.variables.map((plan): StoredVariable => {
    const own = plan.dimensions.map((name) => placement.dimensions[name]);
    return { ...plan, shape: own, attributes: attributesOf(plan.attributes), read: (start, count) => boxOf(plan.values as ArrayLike<number>, own, start, count) };
  });
  const remapped = (variable: StoredVariable): StoredVariable => {
    const attributes = new Map([...variable.attributes].filter(([key]) => !UGRID_KEYS.includes(key)));
    if (variable.shape.length === 1) return { ...variable, dimensions, shape, attributes, read: (start, count) => boxOf(placement.arranged(variable.read()), shape, start, count) };
    // A plume may have layers over the mesh. A picture reads a record a level at a time.
    const [whole, cells] = [[...variable.shape.slice(1, -1), ...shape], variable.shape.at(-1) as number];
    const arrangedAt = (record: number): Float64Array => byRuns(readRecord(variable, record), cells, placementAt(record).arranged);
    let kept: { record: number; values: Float64Array } | undefined;
    const recordAt = (record: number): Float64Array => (kept?.record === record ? kept : (kept = { record, values: arrangedAt(record) })).values;
    const read = ([first, ...start]: readonly number[] = [0, ...whole.map(() => 0)], [records, ...count]: readonly number[] = [variable.shape[0], ...whole]): Float64Array => {
      const values = new Float64Array(records * product(count));
      for (let k = 0; k < records; k++) values.set(boxOf(recordAt(first + k), whole, start, count), k * product(count));
      return values;
    };
    return { ...variable, dimensions: [...variable.dimensions.slice(0, -1), ...dimensions], shape: [variable.shape[0], ...whole], attributes, read };
  };
  const others = dataset.variables.flatMap((variable) => {
    if (["face", ...(hasElements(mesh) ? ["node", "volume"] : [])].includes(textAttribute(variable, "location"))) return variable.name === "cell_area" ? [] : remapped(variable);
    return variable.dimensions.join() === "time" || variable.dimensions[0] === "pressure" ? variable : [];
  });
  return { ...dataset, attributes: new Map([...dataset.attributes, ...attributesOf(placement.attributes)]), variables: [...axes, ...others] };
}

/** Copies a dataset of floating-point variables whose records run along `time`. */
export function writeDataset(sink: ByteSink, { attributes, variables }: Dataset): void {
  const sizes = Object.fromEntries(variables.flatMap(({ dimensions, shape }) => dimensions.map((name, axis) => [name, shape[axis]])));
  const plans = variables.map(({ name, type, dimensions, attributes: own, read }): VariablePlan => ({
    name,
    type: type === "float32" ? type : "float64",
    dimensions,
    attributes: Object.fromEntries(own),
    values: dimensions[0] === "time" ? undefined : read(),
  }));
  const file = new ClassicWriter(sink, { dimensions: { ...sizes, time: 0 }, attributes: Object.fromEntries(attributes), variables: plans });
  for (let record = 0; record < sizes.time; record++) file.append((name) => readRecord(variables.find((variable) => variable.name === name) as StoredVariable, record));
}
