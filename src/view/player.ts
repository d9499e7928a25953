// Keeps a session stepping at a pace, and never more than one frame ahead of the page.
import type { SessionClient } from "./client.js";
import type { Frame, Stride } from "./session.js";

/** Leaves room for 30 frames a second. */
const SLICE_MILLISECONDS = 12;
const MEASURE_MILLISECONDS = 400;
/** A run that has fallen behind does not rush to make up more than this. */
const MOST_LAG_SECONDS = 0.25;

export const nextPaint = (): Promise<number> => new Promise(requestAnimationFrame);

export class Player {
  /** The least seconds that the whole run takes. */
  pace: number = 0;
  frame: Frame | undefined;
  private wanted: boolean = false;
  private looping: boolean = false;
  private measured: number = -Infinity;

  constructor(
    private readonly client: SessionClient,
    private readonly onFrame: (frame: Frame) => void,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  async advance(stride: Stride): Promise<Frame> {
    const frame = (this.frame = await this.client.call("advance", stride));
    if (frame.diagnostics) this.measured = performance.now();
    this.onFrame(frame);
    return frame;
  }

  keepRunning(wanted: boolean): void {
    this.wanted = wanted;
    if (!wanted || this.looping) return;
    this.looping = true;
    this.loop().catch(this.onFailure);
  }

  private async loop(): Promise<void> {
    let [target, last] = [this.frame?.progress ?? 0, performance.now()];
    try {
      while (this.wanted && this.frame && !this.frame.finished) {
        const [now, { progress, overheadMilliseconds }] = [performance.now(), this.frame];
        target = this.pace > 0 ? Math.min(target + (now - last) / 1000 / this.pace, progress + MOST_LAG_SECONDS / this.pace) : Infinity;
        last = now;
        // Where a frame is dear, stepping still gets most of the time.
        const milliseconds = Math.max(SLICE_MILLISECONDS, 1.5 * overheadMilliseconds);
        const reached = progress < target ? (await this.advance({ progress: target, milliseconds, measure: now - this.measured > MEASURE_MILLISECONDS })).progress : progress;
        if (reached >= target) await nextPaint();
      }
    } finally {
      this.looping = false;
    }
  }
}
