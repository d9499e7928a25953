// The LETKF on flat arrays: it sorts the observations into buckets, and hands the points to the kernel.
import { AnalysisNumber, AnalysisSlot, BUCKET_AXES, OBSERVATIONS_AT_ONCE, POINTS_AT_ONCE, POSITION, Taper } from "../../assembly/assimilation/records.js";
import { product } from "../base/arrays.js";
import type { Engine, Reals } from "../runtime/engine.js";
import { Workspace } from "../runtime/workspace.js";

export const TAPERS = ["gaussian", "gaspari-cohn", "none"] as const;
const KERNEL_TAPERS = { gaussian: Taper.Gaussian, "gaspari-cohn": Taper.GaspariCohn, none: Taper.None };

/** Buckets within the reach. A run of them along the first axis is searched at once, so they can be narrow there. */
const FINENESS = [8, 2, 2];
/** In cells of an MPDATA step. */
const COST_OF_POINT = 100;

/** @internal How far observations count. Positions are in units in which the taper ends at a distance of 1. */
export interface Neighbourhood {
  readonly taper: (typeof TAPERS)[number];
  /** Along any one axis. */
  readonly reach: number;
  /** Of the first three axes, with Infinity for none. Positions along such an axis lie from 0 to its period. */
  readonly periods: readonly number[];
}

/** @internal Observations, and what each member of the forecast gives for them. */
export interface Departures {
  readonly positions: Float64Array;
  readonly values: ArrayLike<number>;
  readonly errors: ArrayLike<number>;
  readonly predicted: readonly ArrayLike<number>[];
}

/** @internal It is the members' own value where they agree. */
export function meanAt(members: readonly ArrayLike<number>[], at: number): number {
  let total = 0;
  for (let member = 1; member < members.length; member++) total += members[member][at] - members[0][at];
  return members[0][at] + total / members.length;
}

/** Weighed rows, a matrix, its modes and four more rows. */
function scratchVectors(members: number): number {
  const rows = (members + 2) & -2;
  return rows * (OBSERVATIONS_AT_ONCE + rows) + members * (members + 4);
}

/** Over the observations' box, and not many more than they are. */
function bucketsFor(positions: Float64Array, { reach, periods }: Neighbourhood): { lows: number[]; perBucket: number[]; counts: number[] } {
  const boxes = periods.map((period, axis) => {
    if (period < Infinity) return [0, period];
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < positions.length; at += POSITION) [low, high] = [Math.min(low, positions[at]), Math.max(high, positions[at])];
    return low <= high ? [low, (high - low) * (1 + 1e-9) + 1e-9] : [0, 1];
  });
  for (let width = reach; ; width *= 1.25) {
    const counts = boxes.map(([, length], axis) => Math.ceil((FINENESS[axis] * length) / width));
    if (product(counts) <= 4 * positions.length + 64) return { lows: boxes.map(([low]) => low), perBucket: counts.map((count, axis) => count / boxes[axis][1]), counts };
  }
}

/** The slots of the record that describe the observations, which are sorted by bucket. */
function placeObservations(workspace: Workspace, { positions, values, errors, predicted }: Departures, near: Neighbourhood, inflation: number): Record<number, number> {
  const [{ engine }, count, members] = [workspace, values.length, predicted.length];
  const { lows, perBucket, counts } = bucketsFor(positions, near);
  const [starts, sorted, numbers, departures] = [workspace.words(product(counts) + 2), workspace.doubles(positions.length), workspace.doubles(AnalysisNumber.Size), workspace.cells((count + 1) * (members + 1))];
  const { words, doubles, reals } = engine;
  const buckets = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    for (let axis = BUCKET_AXES - 1; axis >= 0; axis--) buckets[row] = buckets[row] * counts[axis] + Math.min(counts[axis] - 1, Math.floor((positions[POSITION * row + axis] - lows[axis]) * perBucket[axis]));
    words[starts.index + buckets[row] + 2]++;
  }
  // The counts lie two entries late, so that filling a bucket leaves the start of the next in its place.
  for (let at = starts.index + 1, end = at + product(counts); at < end; at++) words[at + 1] += words[at];
  for (let row = 0; row < count; row++) {
    const slot = words[starts.index + buckets[row] + 1]++;
    const mean = meanAt(predicted, row);
    const first = departures + slot * (members + 1);
    for (let axis = 0; axis < POSITION; axis++) doubles[sorted.index + POSITION * slot + axis] = positions[POSITION * row + axis];
    for (let member = 0; member < members; member++) reals[first + member] = (predicted[member][row] - mean) / errors[row];
    reals[first + members] = (values[row] - mean) / errors[row];
  }
  doubles.set([inflation, near.reach, ...lows, ...perBucket, ...near.periods], numbers.index);
  return {
    [AnalysisSlot.Observations]: count,
    [AnalysisSlot.ObservedPositions]: sorted.address,
    [AnalysisSlot.Departures]: (departures * engine.cell) | 0,
    [AnalysisSlot.BucketStarts]: starts.address,
    [AnalysisSlot.Numbers]: numbers.address,
    ...Object.fromEntries(counts.map((along, axis) => [AnalysisSlot.Buckets + axis, along])),
  };
}

/** @internal Turns a forecast into the analysis. `fields` holds for each field the members' values at the `positions`. */
export function analyseLocally(engine: Engine, fields: readonly (readonly Reals[])[], positions: Float64Array, observed: Departures, near: Neighbourhood, inflation: number): void {
  const [rows, points, members] = [fields.flat(), positions.length / POSITION, observed.predicted.length];
  const items = Math.ceil(points / POINTS_AT_ONCE);
  // Rows a power of two apart would compete for the same cache sets.
  const step = POINTS_AT_ONCE * (items | 1);
  Workspace.build(engine, (workspace) => {
    engine.heap.ensureRoom((rows.length * step + (members + 1) * observed.values.length) * engine.bytesPerCell + positions.byteLength, `An analysis of ${members} members`);
    const [state, places] = [workspace.cells(rows.length * step), workspace.doubles(positions.length)];
    const slots: Record<number, number> = {
      ...placeObservations(workspace, observed, near, inflation),
      [AnalysisSlot.Members]: members,
      [AnalysisSlot.Fields]: fields.length,
      [AnalysisSlot.Points]: points,
      [AnalysisSlot.Taper]: KERNEL_TAPERS[near.taper],
      [AnalysisSlot.State]: (state * engine.cell) | 0,
      [AnalysisSlot.StateStep]: step * engine.cell,
      [AnalysisSlot.PointPositions]: places.address,
    };
    for (const [slot, vectors] of [[AnalysisSlot.Links, observed.values.length + 1], [AnalysisSlot.Distances, observed.values.length + 1], [AnalysisSlot.Matrices, scratchVectors(members)]]) {
      ({ address: slots[slot], size: slots[slot + 1] } = workspace.scratch(vectors * engine.lanes));
    }
    const record = workspace.record(Array.from({ length: AnalysisSlot.Size }, (_, slot) => slots[slot]));
    const { reals, doubles } = engine;
    doubles.set(positions, places.index);
    rows.forEach((row, index) => {
      // Adding 0 turns -0 into 0, as the kernel would in a lane that only keeps another company.
      for (let point = 0, at = state + index * step; point < points; point++) reals[at + point] = row[point] + 0;
    });
    engine.task("analyseLocally", items, COST_OF_POINT * points)(record.address);
    rows.forEach((row, index) => row.set(reals.subarray(state + index * step, state + index * step + points)));
    workspace.dispose();
  });
}
