// The local ensemble transform Kalman filter (Hunt et al. 2007; Chew et al. 2021, appendix A), with one point in each lane.
import { positive } from "../arithmetic";
import { exponential } from "../functions";
import { CELL, LANES, LINK, SINGLE, VECTOR, below, choose, gather, linkAt, ptr, read, readDouble, readWord, splat, squareRoot, vec, write, writeCell, writeLink } from "../lanes";
import { ownScratch } from "../thread";
import { symmetricModes } from "./eigen";
import { findNearby } from "./nearby";
import { AnalysisNumber, AnalysisSlot, OBSERVATIONS_AT_ONCE, POINTS_AT_ONCE, Taper } from "./records";

const ROUND_OFF: f64 = SINGLE ? 6e-8 : 1.1e-16;
/** e⁻⁵ */
const GAUSSIAN_END: f64 = 0.006737946999085467;
const WEIGHED_ROW: i32 = OBSERVATIONS_AT_ONCE * VECTOR;

/** @inline */
function scratchAt(record: ptr, slot: i32): ptr {
  return ownScratch(readWord(record, slot), readWord(record, slot + 1));
}

/** Gaspari and Cohn 1999, eq. 4.10, for z up to 2. The outer branch is factored, so that it falls to 0 without noise. @inline */
function gaspariCohn(z: vec): vec {
  const inner = splat(1) + z * z * (splat(-5.0 / 3.0) + z * (splat(0.625) + z * (splat(0.5) - splat(0.25) * z)));
  const left = (splat(2) - z) * (splat(2) - z);
  return choose(below(splat(1), z), (left * left * (z * (z + splat(2)) - splat(0.5))) / (splat(12) * z), inner);
}

function taperAt(taper: i32, squaredDistance: vec): vec {
  if (taper == Taper.None) return splat(1);
  if (taper == Taper.GaspariCohn) return gaspariCohn(splat(2) * squareRoot(squaredDistance));
  return positive(exponential(splat(-5) * squaredDistance) - splat(GAUSSIAN_END)) * splat(1 / (1 - GAUSSIAN_END));
}

/** Lists each lane's observations, and fills the shorter lists with the row of zeros. Returns their length. */
function listNearby(record: ptr, first: i32, links: ptr, distances: ptr): i32 {
  const nothing = readWord(record, AnalysisSlot.Observations) * (readWord(record, AnalysisSlot.Members) + 1) * CELL;
  let longest = 0;
  for (let index = 0; index < LANES; index++) {
    const found = first + index < readWord(record, AnalysisSlot.Points) ? findNearby(record, first + index, index, links, distances) : 0;
    for (let entry = found; entry < longest; entry++) blank(links, distances, entry, index, nothing);
    for (; longest < found; longest++) for (let earlier = 0; earlier < index; earlier++) blank(links, distances, longest, earlier, nothing);
  }
  return longest;
}

function blank(links: ptr, distances: ptr, entry: i32, index: i32, nothing: i32): void {
  writeLink(links + entry * LINK, index, nothing);
  writeCell(distances + entry * VECTOR + index * CELL, 0);
}

/** Adds the products of the rows to the lower half of a matrix, two by two. */
function addProducts(matrix: ptr, stride: i32, rows: ptr, span: i32): void {
  for (let i = 0, own = rows, line = matrix; i < stride; i += 2 * VECTOR, own += 2 * WEIGHED_ROW, line += 2 * stride) {
    for (let j = 0, other = rows; j <= i; j += 2 * VECTOR, other += 2 * WEIGHED_ROW) {
      const at = line + j;
      let upperLeft = read(at);
      let upperRight = read(at + VECTOR);
      let lowerLeft = read(at + stride);
      let lowerRight = read(at + stride + VECTOR);
      for (let k = 0; k < span; k += VECTOR) {
        const upper = read(own + k);
        const lower = read(own + WEIGHED_ROW + k);
        const left = read(other + k);
        const right = read(other + WEIGHED_ROW + k);
        upperLeft = upperLeft + upper * left;
        upperRight = upperRight + upper * right;
        lowerLeft = lowerLeft + lower * left;
        lowerRight = lowerRight + lower * right;
      }
      write(at, upperLeft);
      write(at + VECTOR, upperRight);
      write(at + stride, lowerLeft);
      write(at + stride + VECTOR, lowerRight);
    }
  }
}

/** Yᵀ R⁻¹ Y with R localised, and in the row below it Yᵀ R⁻¹ (y - ȳ). */
function sumPrecision(record: ptr, matrix: ptr, stride: i32, weighed: ptr, links: ptr, distances: ptr, count: i32): void {
  const members = readWord(record, AnalysisSlot.Members);
  const departures = readWord(record, AnalysisSlot.Departures);
  const taper = readWord(record, AnalysisSlot.Taper);
  for (let at = 0; at < ((members + 2) & -2) * stride; at += VECTOR) write(matrix + at, splat(0));
  for (let entry = 0; entry < count; entry++) write(distances + entry * VECTOR, squareRoot(taperAt(taper, read(distances + entry * VECTOR))));
  for (let first = 0; first < count; first += OBSERVATIONS_AT_ONCE) {
    const some = count - first < OBSERVATIONS_AT_ONCE ? count - first : OBSERVATIONS_AT_ONCE;
    for (let entry = 0; entry < some; entry++) {
      const root = read(distances + (first + entry) * VECTOR);
      const link = links + (first + entry) * LINK;
      for (let member = 0; member <= members; member++) write(weighed + member * WEIGHED_ROW + entry * VECTOR, root * gather(departures + member * CELL, link));
    }
    addProducts(matrix, stride, weighed, some * VECTOR);
  }
  for (let i = 1; i < members; i++) for (let j = 0; j < i; j++) write(matrix + j * stride + i * VECTOR, read(matrix + i * stride + j * VECTOR));
}

function dot(a: ptr, b: ptr, span: i32): vec {
  let sum = splat(0);
  for (let k = 0; k < span; k += VECTOR) sum = sum + read(a + k) * read(b + k);
  return sum;
}

/** x += X (w̄ + W - I) for one field, mode by mode, so that W is never formed and no observation means no change. */
function transformField(state: ptr, step: i32, members: i32, modes: ptr, gains: ptr, stretches: ptr, spare: ptr): void {
  const span = members * VECTOR;
  const anomalies = spare;
  const amounts = spare + span;
  const first = read(state);
  let total = splat(0);
  for (let member = 1; member < members; member++) total = total + (read(state + member * step) - first);
  const offset = total / splat(members as f64);
  for (let member = 0; member < members; member++) write(anomalies + member * VECTOR, read(state + member * step) - first - offset);
  let shift = splat(0);
  for (let k = 0, mode = modes; k < span; k += VECTOR, mode += span) {
    let amount = splat(0);
    for (let j = 0; j < span; j += VECTOR) amount = amount + read(mode + j) * read(anomalies + j);
    shift = shift + amount * read(gains + k);
    write(amounts + k, amount * read(stretches + k));
  }
  for (let j = 0, at = state; j < span; j += VECTOR, at += step) {
    let increment = shift;
    for (let k = 0, entry = modes + j; k < span; k += VECTOR, entry += span) increment = increment + read(entry) * read(amounts + k);
    write(at, read(at) + increment);
  }
}

/** The matrices take `scratchVectors` of src/assimilation/local-analysis.ts. */
function analyseVector(record: ptr, first: i32): void {
  const links = linkAt(scratchAt(record, AnalysisSlot.Links), 0);
  const distances = scratchAt(record, AnalysisSlot.Distances);
  const inflation = readDouble(readWord(record, AnalysisSlot.Numbers), AnalysisNumber.Inflation);
  const count = listNearby(record, first, links, distances);
  if (count == 0 && inflation == 1) return;
  const members = readWord(record, AnalysisSlot.Members);
  const span = members * VECTOR;
  const rows = (members + 2) & -2;
  const stride = rows * VECTOR;
  const weighed = scratchAt(record, AnalysisSlot.Matrices);
  const matrix = weighed + rows * WEIGHED_ROW;
  const modes = matrix + rows * stride;
  const values = modes + members * span;
  const gains = values + span;
  const spare = gains + span;
  sumPrecision(record, matrix, stride, weighed, links, distances, count);

  const freedom = splat((members - 1) as f64);
  const prior = splat(((members - 1) as f64) / inflation);
  let trace = prior;
  for (let k = 0; k < members; k++) trace = trace + read(matrix + k * (stride + VECTOR));
  symmetricModes(matrix, stride, members, values, modes, spare, splat(ROUND_OFF) * trace);
  for (let k = 0; k < members; k++) {
    const precision = prior + positive(read(values + k * VECTOR));
    write(gains + k * VECTOR, dot(modes + k * span, matrix + members * stride, span) / precision);
    write(values + k * VECTOR, squareRoot(freedom / precision) - splat(1));
  }
  const step = readWord(record, AnalysisSlot.StateStep);
  const state = readWord(record, AnalysisSlot.State) + first * CELL;
  for (let field = 0; field < readWord(record, AnalysisSlot.Fields); field++) transformField(state + field * members * step, step, members, modes, gains, values, spare);
}

/** In place: what the observations see of the forecast has been taken beforehand. */
export function analyseLocally(begin: i32, end: i32, record: ptr): void {
  for (let first = begin * POINTS_AT_ONCE; first < end * POINTS_AT_ONCE; first += LANES) analyseVector(record, first);
}
