import { FoehnError } from "../base/errors.js";
import { ranksOf, shareFor, sharesOf, slabsOf } from "../grid/across.js";
import { lineOf } from "../grid/mesh/site-share.js";
import type { Field, Places } from "../grid/space.js";
import type { Grid, Memory, Model } from "../models/model.js";
import { remembered } from "../models/model.js";
import type { Reals } from "../runtime/engine.js";
import { sha256 } from "../runtime/host.node.js";
import type { Clock, ClockState } from "./clock.js";

/** The state of a simulation as plain data. */
export interface Snapshot {
  /** In C order, in the runtime's precision. Under MPI, this rank's part. */
  readonly fields: Readonly<Record<string, Float64Array | Float32Array>>;
  /** The clock, and whatever else the model keeps from step to step. */
  readonly numbers: Readonly<Record<string, number>>;
}

/** @internal The field that holds the shape of a mesh that adapts. */
export const MESH_SHAPE = "mesh_shape";

/** Ranks cannot know their parts of a mesh that adapts before they have read it, so they save slabs. */
function savedValues(model: Model<Grid>, field: Field): Reals {
  const values = field.space.read(field);
  return (model.remeshing && shareFor(field.space.grid, values)?.toLine(values)) ?? values;
}

function contentsOf(model: Model<Grid>, { state }: Clock): Memory {
  model.space.workspace.assertLive();
  const { fields, numbers } = model.memory();
  return {
    fields: [...model.prognostic.map(({ name, field }): [string, Field] => [name, field]), ...fields],
    numbers: [...(Object.keys(state) as (keyof ClockState)[]).map((key) => remembered(`clock_${key}`, state, key)), ...numbers],
  };
}

/** @internal */
export function takeSnapshot(model: Model<Grid>, clock: Clock): Snapshot {
  const { fields, numbers } = contentsOf(model, clock);
  return {
    fields: { ...Object.fromEntries(fields.map(([name, field]) => [name, savedValues(model, field)])), ...(model.remeshing && { [MESH_SHAPE]: Float32Array.from(model.remeshing.shape()) }) },
    numbers: Object.fromEntries(numbers.map(([name, get]) => [name, get()])),
  };
}

/** @internal Changes nothing unless the whole snapshot fits the model. */
export function restoreSnapshot(snapshot: Snapshot, model: Model<Grid>, clock: Clock): void {
  const { fields, numbers } = contentsOf(model, clock);
  const { bytesPerCell, precision } = model.space.engine;
  const misfit = (problem: string): FoehnError => new FoehnError("cannot-resume", {}, `The saved state does not fit this model: ${problem}.`);
  const [{ remeshing }, shape] = [model, snapshot?.fields?.[MESH_SHAPE]];
  const [total, { ranks }] = [remeshing?.cellsOf(shape), model.space];
  const onMesh = total && ranks ? lineOf(total, ranks).cells : total;
  for (const [name, { space }] of fields) {
    const [values, cells] = [snapshot?.fields?.[name], onMesh ?? space.grid.cells];
    if (values?.length !== cells) throw misfit(`it has no field ${name} of ${cells} cells`);
    if (values.BYTES_PER_ELEMENT !== bytesPerCell) throw misfit(`it was not computed in ${precision}`);
  }
  for (const [name, , , absent] of numbers) if (!Number.isFinite(snapshot.numbers?.[name] ?? absent)) throw misfit(`it has no number ${name}`);
  remeshing?.restore(shape);
  const present = contentsOf(model, clock);
  for (const [name, field] of present.fields) field.space.writeUnchecked(field, (remeshing && sharesOf(field.space.grid)[0]?.fromLine(snapshot.fields[name])) ?? snapshot.fields[name]);
  for (const [name, , set, absent] of present.numbers) set(snapshot.numbers[name] ?? absent);
  model.restored();
}

/** @internal SHA-256 of the arrays' bytes, one after another, and then of those that are `whole`. With a grid, or one for each, the first are this rank's parts of fields on it. */
export async function hashOf(arrays: Iterable<Reals | Uint8Array>, grids?: Places | readonly Places[], ...whole: Reals[]): Promise<string> {
  const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array => new Uint8Array(buffer, byteOffset, byteLength);
  const each: readonly Places[] = [grids ?? []].flat();
  const [grid] = each;
  function* parts(): Generator<Uint8Array> {
    let k = 0;
    for (const array of arrays) for (const [, slab] of grid ? slabsOf(each[k++] ?? grid, array as Reals) : [[0, array] as const]) yield bytesOf(slab);
    yield* whole.map(bytesOf);
  }
  const digest = await sha256(parts());
  return Array.from((grid && ranksOf(grid)?.broadcast(digest)) ?? digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
