// The filters that the LETKF approximates, with whole matrices. They suit states of up to a few thousand values.
import { innerProduct, tabulate } from "../base/arrays.js";
import { invalidOption } from "../base/errors.js";
import { factorBanded, solveFactored } from "../base/linear.js";
import { checkArray, checkKeys, positive, refuse } from "../base/validate.js";
import { Random } from "./random.js";

/** A list of rows. */
export type Matrix = readonly ArrayLike<number>[];

export interface LinearObservations {
  /** H, with a row for each observation. */
  operator: Matrix;
  values: ArrayLike<number>;
  /** The standard deviation of each, if their errors are independent. */
  errors?: ArrayLike<number>;
  /** Instead: the covariance R of their errors. */
  errorCovariance?: Matrix;
}

export interface KalmanOptions extends LinearObservations {
  /** Of the forecast. */
  mean: ArrayLike<number>;
  covariance: Matrix;
}

export interface EnsembleKalmanOptions extends LinearObservations {
  members: Matrix;
  /** Multiplies the forecast's covariance; 1 by default. */
  inflation?: number;
  /** Of the perturbed observations; 1 by default. */
  seed?: number;
}

/** The state after the observations. */
export interface KalmanAnalysis {
  readonly mean: Float64Array;
  readonly covariance: Float64Array[];
  /** With a row for each value of the state. */
  readonly gain: Float64Array[];
}

const OBSERVATION_KEYS = ["operator", "values", "errors", "errorCovariance"] as const;

/** @internal */
export function checkMatrix(name: string, matrix: Matrix, rows: number, columns: number): void {
  if (!Array.isArray(matrix) || matrix.length !== rows) refuse(name, matrix, `a list of ${rows} rows`);
  matrix.forEach((row, index) => checkArray(`${name}[${index}]`, row, [columns], Number.MAX_VALUE));
}

/** @internal The length of a flat array of finite numbers. */
export function lengthOf(name: string, values: ArrayLike<number>): number {
  if (typeof values !== "object" || values?.length === undefined) refuse(name, values, "a flat array of numbers");
  checkArray(name, values, [values.length], Number.MAX_VALUE);
  return values.length;
}

/** @internal The length of each member's state. */
export function checkMembers(members: Matrix): number {
  if (!Array.isArray(members) || members.length < 2) refuse("members", members, "a list of at least two states");
  checkMatrix("members", members, members.length, lengthOf("members[0]", members[0]));
  return members[0].length;
}

function errorCovarianceOf({ values: { length }, errors, errorCovariance }: LinearObservations): Matrix {
  if ((errors === undefined) === (errorCovariance === undefined)) throw invalidOption("errors", "The observations need errors or errorCovariance, and not both.");
  if (errorCovariance) return checkMatrix("errorCovariance", errorCovariance, length, length), errorCovariance;
  checkArray("errors", errors as ArrayLike<number>, [length], Number.MAX_VALUE);
  return Array.from(errors as ArrayLike<number>, (error, row) => tabulate(length, (column) => (column === row ? positive(`errors[${row}]`, error) ** 2 : 0)));
}

/** The lower Cholesky factor, flat. */
function factorOf(name: string, size: number, entry: (row: number, column: number) => number): Float64Array {
  const factor = tabulate(size * size, (flat) => entry(Math.floor(flat / size), flat % size));
  if (!factorBanded(factor, size, size)) throw invalidOption(name, `${name} must be positive definite, as a covariance is.`);
  return factor;
}

/** The analysis of a forecast with a known covariance (Kalman 1960). */
export function kalmanUpdate(options: KalmanOptions): KalmanAnalysis {
  checkKeys("kalmanUpdate", options, ["mean", "covariance", ...OBSERVATION_KEYS]);
  const { mean, covariance, operator, values } = options;
  const [size, count] = [lengthOf("mean", mean), lengthOf("values", values)];
  checkMatrix("covariance", covariance, size, size);
  checkMatrix("operator", operator, count, size);
  const errors = errorCovarianceOf(options);
  // The rows of P Hᵀ, and of H P.
  const cross = covariance.map((row) => tabulate(count, (k) => innerProduct(row, operator[k])));
  const seen = operator.map((_, k) => tabulate(size, (row) => cross[row][k]));
  const factor = factorOf("covariance", count, (row, column) => innerProduct(operator[row], seen[column]) + errors[row][column]);
  const gain = cross.map((row) => solveFactored(factor, count, row.slice()));
  const innovations = tabulate(count, (k) => values[k] - innerProduct(operator[k], mean));
  return {
    mean: tabulate(size, (row) => mean[row] + innerProduct(gain[row], innovations)),
    covariance: gain.map((weights, row) => tabulate(size, (column) => covariance[row][column] - innerProduct(weights, cross[column]))),
    gain,
  };
}

/**
 * The same with the mean and the covariance of an ensemble (Evensen 1994). Each member is updated with observations that
 * are perturbed for it (Burgers et al. 1998), so the members have the analysis's mean, and its covariance on average.
 */
export function ensembleKalmanUpdate(options: EnsembleKalmanOptions): KalmanAnalysis & { readonly members: Float64Array[] } {
  checkKeys("ensembleKalmanUpdate", options, ["members", "inflation", "seed", ...OBSERVATION_KEYS]);
  const { members, inflation = 1, seed = 1, ...observations } = options;
  const [size, stretch] = [checkMembers(members), Math.sqrt(positive("inflation", inflation))];
  const meanOf = (all: Matrix): Float64Array => tabulate(all[0].length, (k) => all.reduce((sum, each) => sum + each[k], 0) / all.length);
  const mean = meanOf(members);
  const anomalies = Array.from(mean, (centre, row) => tabulate(members.length, (member) => stretch * (members[member][row] - centre)));
  const covariance = anomalies.map((row) => tabulate(size, (column) => innerProduct(row, anomalies[column]) / (members.length - 1)));
  const analysis = kalmanUpdate({ mean, covariance, ...observations });

  const [{ operator, values, values: { length: count } }, errors, random] = [observations, errorCovarianceOf(observations), new Random(seed, "perturbed observations")];
  const root = factorOf("errorCovariance", count, (row, column) => (column <= row ? errors[row][column] : 0));
  const noises = members.map(() => tabulate(count, () => random.normal())).map((white) => tabulate(count, (k) => innerProduct(white, root.subarray(k * count))));
  const bias = meanOf(noises);
  const updated = noises.map((noise, member) => {
    const forecast = mean.map((centre, row) => centre + anomalies[row][member]);
    const innovations = noise.map((error, k) => values[k] + error - bias[k] - innerProduct(operator[k], forecast));
    return forecast.map((value, row) => value + innerProduct(analysis.gain[row], innovations));
  });
  return { ...analysis, members: updated };
}
