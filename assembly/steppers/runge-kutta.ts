// The end of a Runge-Kutta stage, for kernels to inline, so that a tendency never goes through memory.
import { ptr, read, readWord, vec, write } from "../lanes";
import { StageSlot } from "../mesh/records";

/** @inline */
export function stageField(stage: ptr, field: i32, slot: i32): ptr {
  return readWord(stage, field * StageSlot.Size + slot);
}

/** `at` is the distance into the field. The sum goes last, since the last stage writes it over the base. @inline */
export function advance(stage: ptr, field: i32, at: i32, toNext: vec, toSum: vec): void {
  const next = read(stageField(stage, field, StageSlot.Base) + at) + toNext;
  const sum = read(stageField(stage, field, StageSlot.Summed) + at) + toSum;
  write(stageField(stage, field, StageSlot.Next) + at, next);
  write(stageField(stage, field, StageSlot.Sum) + at, sum);
}

/** A stage of a strong-stability-preserving method: `share` of the way from the step's start to a forward step from the input. @inline */
export function strongStage(start: vec, input: vec, share: vec, change: vec): vec {
  return start + share * (input - start + change);
}
