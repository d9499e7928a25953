/** Times that differ by less than this share are the same time, written with different round-off. */
const SAME = 1e-9;

/** Everything that decides the next step. A checkpoint holds all of it. */
export interface ClockState {
  steps: number;
  /** Records that have fallen due, the one at the start included. */
  records: number;
  interval: number;
  /** The present run of equal steps: it began at `origin`, and has taken `taken` of `planned` steps of `dt`. */
  origin: number;
  dt: number;
  taken: number;
  planned: number;
  /** The longest step that the flow is expected to allow. */
  allowed: number;
}

/**
 * Cuts the time to the next record into equal steps, so that records fall exactly on n × interval with no sliver
 * before them. Time comes from counts, never from a running sum.
 */
export class Clock {
  readonly state: ClockState;

  constructor(
    interval: number,
    allowed: number,
    private readonly duration: number,
    private readonly stops: { readonly nextStop: number },
  ) {
    this.state = { steps: 0, records: 1, interval, origin: 0, dt: 0, taken: 0, planned: 0, allowed };
  }

  get time(): number {
    return this.state.origin + this.state.taken * this.state.dt;
  }

  get ended(): boolean {
    return this.time >= this.duration * (1 - SAME);
  }

  /** Whether the present time is that of the latest record. */
  get onRecord(): boolean {
    return this.time === this.recordTime(this.state.records - 1);
  }

  /** Chooses the next step: the longest that is within `allowed` and divides the time to the next record, stop or end. */
  plan(): number {
    const { state, time } = this;
    const remaining = this.target - time;
    const needed = Math.max(1, Math.ceil((remaining / state.allowed) * (1 - SAME)));
    const keeps = needed === state.planned - state.taken && Math.abs(needed * state.dt - remaining) <= SAME * remaining;
    if (!keeps) {
      const dt = remaining / needed;
      // A step that the user gave, or the last run's, is kept to the bit where it fits.
      state.dt = Math.abs(dt - state.allowed) <= SAME * dt ? state.allowed : Math.abs(dt - state.dt) <= SAME * dt ? state.dt : dt;
      state.origin = time;
      state.taken = 0;
      state.planned = needed;
    }
    return state.dt;
  }

  tick(): void {
    const { state, target } = this;
    state.steps++;
    if (++state.taken < state.planned) return;
    if (target === this.recordTime(state.records)) state.records++;
    state.origin = target;
    state.taken = state.planned = 0;
  }

  private recordTime(record: number): number {
    return record * this.state.interval;
  }

  private get target(): number {
    const next = this.recordTime(this.state.records);
    const target = next <= this.duration * (1 + SAME) || this.ended ? next : this.duration;
    const { nextStop } = this.stops;
    return nextStop < target * (1 - SAME) ? nextStop : target;
  }
}
