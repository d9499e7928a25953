/** @internal */
export enum Part {
  Weights,
  Grid,
  Velocities,
  Advection,
}

/** @internal The time spent on each part of the steps. It is no part of the results. */
export class Stopwatch {
  /** By `Part`, and then when the last lap ended. */
  private readonly times: Float64Array = new Float64Array(Part.Advection + 2);

  reset(): void {
    this.times.fill(0);
  }

  start(): void {
    this.times[Part.Advection + 1] = performance.now();
  }

  /** Counts the time since the start or the last lap. */
  lap(part: Part): void {
    const now = performance.now();
    this.times[part] += now - this.times[Part.Advection + 1];
    this.times[Part.Advection + 1] = now;
  }

  shares(): Record<"weights" | "grid" | "velocities" | "advection", number> {
    const [weights, grid, velocities, advection] = this.times;
    const total = weights + grid + velocities + advection || 1;
    return { weights: weights / total, grid: grid / total, velocities: velocities / total, advection: advection / total };
  }
}
