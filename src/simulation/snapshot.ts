import { FoehnError } from "../base/errors.js";
import type { Field } from "../grid/space.js";
import type { Grid, Memory, Model } from "../models/model.js";
import { remembered } from "../models/model.js";
import { sha256 } from "../runtime/host.node.js";
import type { Clock, ClockState } from "./clock.js";

/** The state of a simulation as plain data. */
export interface Snapshot {
  /** In C order, in the runtime's precision. */
  readonly fields: Readonly<Record<string, Float64Array | Float32Array>>;
  readonly numbers: Readonly<Record<string, number>>;
}

function contentsOf(model: Model<Grid>, { state }: Clock): Memory {
  model.space.workspace.assertLive();
  const { fields, numbers } = model.memory();
  return {
    fields: [...model.prognostic.map(({ name, field }): [string, Field] => [name, field]), ...fields],
    numbers: [...(Object.keys(state) as (keyof ClockState)[]).map((key) => remembered(`clock_${key}`, state, key)), ...numbers],
  };
}

export function takeSnapshot(model: Model<Grid>, clock: Clock): Snapshot {
  const { fields, numbers } = contentsOf(model, clock);
  return {
    fields: Object.fromEntries(fields.map(([name, field]) => [name, field.space.read(field)])),
    numbers: Object.fromEntries(numbers.map(([name, get]) => [name, get()])),
  };
}

/** Changes nothing unless the whole snapshot fits the model. */
export function restoreSnapshot(snapshot: Snapshot, model: Model<Grid>, clock: Clock): void {
  const { fields, numbers } = contentsOf(model, clock);
  const { bytesPerCell, precision } = model.space.engine;
  const misfit = (problem: string): FoehnError => new FoehnError("cannot-resume", {}, `The saved state does not fit this model: ${problem}.`);
  for (const [name, { space: { grid } }] of fields) {
    const values = snapshot?.fields?.[name];
    if (values?.length !== grid.cells) throw misfit(`it has no field ${name} of ${grid.cells} cells`);
    if (values.BYTES_PER_ELEMENT !== bytesPerCell) throw misfit(`it was not computed in ${precision}`);
  }
  for (const [name, , , absent] of numbers) if (!Number.isFinite(snapshot.numbers?.[name] ?? absent)) throw misfit(`it has no number ${name}`);
  for (const [name, field] of fields) field.space.writeUnchecked(field, snapshot.fields[name]);
  for (const [name, , set, absent] of numbers) set(snapshot.numbers[name] ?? absent);
}

/** SHA-256 of the arrays' bytes, one after another. */
export async function hashOf(arrays: readonly ArrayBufferView[]): Promise<string> {
  const bytes = new Uint8Array(arrays.reduce((total, array) => total + array.byteLength, 0));
  arrays.reduce((offset, array) => (bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), offset), offset + array.byteLength), 0);
  return Array.from(await sha256(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
