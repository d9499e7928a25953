// Going on from the checkpoint of an earlier run.
import { product, strideOf } from "../base/arrays.js";
import { formatDuration } from "../base/duration.js";
import { FoehnError, inFile, ofFile } from "../base/errors.js";
import { quoted } from "../base/text.js";
import { isTable } from "../base/validate.js";
import { readCheckpoint } from "../io/checkpoint.js";
import { exists, stemOf } from "../io/files.js";
import type { ClassicWriter, Values } from "../io/netcdf/classic-writer.js";
import { type Dataset, type StoredVariable, textAttribute } from "../io/netcdf/dataset.js";
import { openDataset } from "../io/netcdf/open.js";
import { recordTimesIn } from "../io/stored-output.js";
import type { Simulation } from "../simulation/simulation.js";
import { mapPaths, outlineOf } from "./outline.js";
import type { Case } from "./registry.js";
import { parseCase } from "./text.js";

/** What may differ between a run and its continuation. */
const FREE_KEYS = ["name", "summary", "checks", "time.steps", "time.duration"];

const PIECE_CELLS = 2 ** 20;

const cannotResume = (message: string): FoehnError => new FoehnError("cannot-resume", {}, message);
const unusable = (problem: string): FoehnError => cannotResume(`${problem} Move it away to resume without the records so far.`);

function leavesOf(value: unknown, path: string = ""): [string, string][] {
  if (FREE_KEYS.includes(path)) return [];
  return isTable(value) ? Object.entries(value).flatMap(([key, item]) => leavesOf(item, path ? `${path}.${key}` : key)) : [[path, JSON.stringify(value)]];
}

async function checkSameCase(file: string, caseText: string, given: Case): Promise<void> {
  const saved = await parseCase(caseText, `The case in ${file}`).catch((error: unknown) => Promise.reject(ofFile(file, error)));
  // Files count by name, so that a run can be resumed from another folder.
  const [before, now] = await Promise.all([saved, given].map(async (found) => new Map(leavesOf(mapPaths(found, await outlineOf(found.model), stemOf)))));
  const key = ["model", ...before.keys(), ...now.keys()].find((known) => before.get(known) !== now.get(known));
  if (key === undefined) return;
  const [was, is] = [before, now].map((leaves) => (leaves.has(key) ? quoted(JSON.parse(leaves.get(key) as string)) : "not set"));
  throw cannotResume(`${file} is of another case: ${key} was ${was}, and now it is ${is}. A resumed run may change only its end.`);
}

export async function restoreRun(file: string, given: Case, simulation: Simulation): Promise<void> {
  if (!exists(file)) throw cannotResume(`There is no ${file} to resume from. Leave --resume out to start anew, or name the run's folder with --out.`);
  const { snapshot, caseText } = await readCheckpoint(file, simulation.model.space.grid);
  if (caseText === "") throw cannotResume(`${file} was saved through the library, and holds no case to resume.`);
  await checkSameCase(file, caseText, given);
  inFile(file, () => simulation.restore(snapshot));
  if (simulation.overrun) throw cannotResume(`${file} is at step ${simulation.steps}, past the end that is asked for. Set a later end, or start anew with --force.`);
}

/** The earlier run's output, if it is still there. */
export async function earlierOutput(file: string, given: Case): Promise<Dataset | undefined> {
  if (!exists(file)) return undefined;
  let dataset: Dataset | undefined;
  try {
    dataset = await openDataset(file);
    if (textAttribute(dataset, "case") === "") throw cannotResume(`${file} holds no case, so it is not this run's.`);
    await checkSameCase(file, textAttribute(dataset, "case"), given);
    recordTimesIn(dataset);
    return dataset;
  } catch (error) {
    dataset?.close();
    throw error instanceof FoehnError ? unusable(error.message) : error;
  }
}

/** A record, a few planes at a time. */
function piecesOf({ shape: [, ...shape], read }: StoredVariable, record: number): Values {
  const perPlane = strideOf(shape, 0);
  const planes = Math.ceil(PIECE_CELLS / perPlane);
  return (put) => {
    for (let first = 0; first < (shape[0] ?? 1); first += planes) {
      put(first * perPlane, read([record, ...shape.map((_, axis) => (axis === 0 ? first : 0))], [1, ...shape.map((cells, axis) => (axis === 0 ? Math.min(planes, cells - first) : cells))]));
    }
  };
}

function unknown(cells: number): Values {
  return (put) => {
    for (let first = 0; first < cells; first += PIECE_CELLS) put(first, new Float64Array(Math.min(PIECE_CELLS, cells - first)).fill(NaN));
  };
}

/**
 * The records that an unbroken run would have written by now, with their times. That leaves out any after the checkpoint,
 * and one at which the earlier run ended between two multiples of the interval. The file may begin late, but has no gap.
 */
function dueRecords(from: Dataset, { clock: { state: { interval, records } } }: Simulation): [record: number, seconds: number][] {
  const [times, due] = [recordTimesIn(from), (records - 1) * interval];
  const kept = [...times.entries()].filter(([, seconds]) => seconds <= due && seconds === Math.round(seconds / interval) * interval);
  const next = (records - kept.length - 1) * interval;
  if (times[0] <= next || kept.some(([, seconds], k) => seconds !== (records - kept.length + k) * interval)) {
    throw unusable(`${from.name} lacks some of the records up to ${formatDuration(due)}, which the checkpoint has passed.`);
  }
  return kept;
}

/** Copies the records that are due, and returns the time of the last. */
export function copyRecords(from: Dataset, to: ClassicWriter, simulation: Simulation): number | undefined {
  const valuesOf = (name: string, cells: number, record: number): Values => {
    const variable = from.variables.find((candidate) => candidate.name === name);
    // The case is known to be the same, so what the file lacks is new since the version that wrote it.
    if (!variable) return unknown(cells);
    if (variable.dimensions[0] !== "time" || product(variable.shape.slice(1)) !== cells) throw unusable(`${from.name} has ${name} in another shape than this run writes.`);
    return piecesOf(variable, record);
  };
  const kept = dueRecords(from, simulation);
  for (const [record] of kept) to.append((name, cells) => valuesOf(name, cells, record));
  return kept.at(-1)?.[1];
}
