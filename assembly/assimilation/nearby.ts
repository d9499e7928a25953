// The observations within reach of a point. Their order depends on that point alone, and so do the bits of its sums.
import { CELL, LINK, VECTOR, ptr, readDouble, readWord, writeCell, writeLink } from "../lanes";
import { AnalysisNumber, AnalysisSlot, POSITION } from "./records";

/** The bucket that holds a coordinate, which on an axis that wraps may be up to one lap off. */
function bucketAt(record: ptr, axis: i32, coordinate: f64, beyond: f64): i32 {
  const numbers = readWord(record, AnalysisSlot.Numbers);
  const count = readWord(record, AnalysisSlot.Buckets + axis) as f64;
  const bucket = Math.floor((coordinate - readDouble(numbers, AnalysisNumber.Low + axis)) * readDouble(numbers, AnalysisNumber.PerBucket + axis));
  const lap = readDouble(numbers, AnalysisNumber.Period + axis) < Infinity ? count : 0;
  return (bucket < beyond - lap ? beyond - lap : bucket > count + lap + beyond ? count + lap + beyond : bucket) as i32;
}

/** @inline */
function fewer(a: i32, b: i32): i32 {
  return a < b ? a : b;
}

/** @inline */
function inLap(bucket: i32, count: i32): i32 {
  return bucket < 0 ? bucket + count : bucket >= count ? bucket - count : bucket;
}

/** To the nearest periodic image. @inline */
function apart(a: f64, b: f64, period: f64): f64 {
  const direct = Math.abs(a - b);
  const round = period - direct;
  return round < direct ? round : direct;
}

/** Lists them for one lane, with their squared distances, and returns how many they are. */
export function findNearby(record: ptr, point: i32, index: i32, links: ptr, distances: ptr): i32 {
  const numbers = readWord(record, AnalysisSlot.Numbers);
  const own = readWord(record, AnalysisSlot.PointPositions);
  const observed = readWord(record, AnalysisSlot.ObservedPositions);
  const starts = readWord(record, AnalysisSlot.BucketStarts);
  const rowSize = (readWord(record, AnalysisSlot.Members) + 1) * CELL;
  const reach = readDouble(numbers, AnalysisNumber.Reach);
  const x = readDouble(own, POSITION * point);
  const y = readDouble(own, POSITION * point + 1);
  const z = readDouble(own, POSITION * point + 2);
  const w = readDouble(own, POSITION * point + 3);
  const periodX = readDouble(numbers, AnalysisNumber.Period);
  const periodY = readDouble(numbers, AnalysisNumber.Period + 1);
  const periodZ = readDouble(numbers, AnalysisNumber.Period + 2);
  const alongX = readWord(record, AnalysisSlot.Buckets);
  const alongY = readWord(record, AnalysisSlot.Buckets + 1);
  const alongZ = readWord(record, AnalysisSlot.Buckets + 2);
  const firstX = bucketAt(record, 0, x - reach, 0);
  const firstY = bucketAt(record, 1, y - reach, 0);
  const firstZ = bucketAt(record, 2, z - reach, 0);
  const countX = fewer(alongX, bucketAt(record, 0, x + reach, -1) + 1 - firstX);
  const endY = fewer(firstY + alongY, bucketAt(record, 1, y + reach, -1) + 1);
  const endZ = fewer(firstZ + alongZ, bucketAt(record, 2, z + reach, -1) + 1);
  let found = 0;
  for (let k = firstZ; k < endZ; k++) {
    for (let j = firstY; j < endY; j++) {
      const row = (inLap(k, alongZ) * alongY + inLap(j, alongY)) * alongX;
      let from = inLap(firstX, alongX);
      // A second run is needed where the axis wraps.
      for (let left = countX; left > 0; from = 0) {
        const to = fewer(from + left, alongX);
        for (let other = readWord(starts, row + from), end = readWord(starts, row + to); other < end; other++) {
          const dx = apart(x, readDouble(observed, POSITION * other), periodX);
          const dy = apart(y, readDouble(observed, POSITION * other + 1), periodY);
          const dz = apart(z, readDouble(observed, POSITION * other + 2), periodZ);
          const dw = w - readDouble(observed, POSITION * other + 3);
          const squared = dx * dx + dy * dy + dz * dz + dw * dw;
          writeLink(links + found * LINK, index, other * rowSize);
          writeCell(distances + found * VECTOR + index * CELL, squared);
          found += (squared < 1 ? 1 : 0) & (dx < reach ? 1 : 0) & (dy < reach ? 1 : 0) & (dz < reach ? 1 : 0);
        }
        left -= to - from;
      }
    }
  }
  return found;
}
