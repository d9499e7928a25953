// What TypeScript and the kernel of the local analysis agree on.

/** Points in one work item. The state's rows are padded to whole ones. */
export const POINTS_AT_ONCE = 16;
/** Observations that are weighed before their products are summed, which keeps them in the nearest cache. */
export const OBSERVATIONS_AT_ONCE = 32;
/** Doubles in a position. Observations are sorted into buckets along the first three. */
export const POSITION = 4;
export const BUCKET_AXES = 3;

export enum Taper {
  Gaussian,
  GaspariCohn,
  None,
}

export enum AnalysisSlot {
  Members,
  Fields,
  Points,
  Observations,
  Taper,
  /** For each field, a row over the points for each member. */
  State,
  StateStep,
  /** Doubles, in units in which the taper ends at a distance of 1. */
  PointPositions,
  ObservedPositions,
  /** For each observation, the members' anomalies and then the innovation, all over its error. A row of zeros follows. */
  Departures,
  /** The first observation of each bucket, with the first axis fastest. */
  BucketStarts,
  /** Doubles by `AnalysisNumber`. */
  Numbers,
  /** Each thread's lists of observations, their squared distances, and its matrices. Each is followed by its size. */
  Links,
  Distances = Links + 2,
  Matrices = Distances + 2,
  /** How many along each axis. */
  Buckets = Matrices + 2,
  Size = Buckets + 3,
}

export enum AnalysisNumber {
  Inflation,
  /** No observation counts that is further off than this along an axis. */
  Reach,
  /** These have an entry for each of the buckets' axes. A period of Infinity means none. */
  Low,
  PerBucket = Low + 3,
  Period = PerBucket + 3,
  Size = Period + 3,
}
