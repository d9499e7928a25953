// Passive tracers, carried once for many steps of the dynamics by the mass that has crossed in them (Bao et al. 2012, §3f).
import { KEPT_EDGES } from "../../../assembly/fim/records.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import { type Memory, remembered } from "../model.js";
import type { FimState } from "./state.js";
import type { Transport } from "./transport.js";

const USUAL_STEPS = 10;
/** In m/s. Faster winds halve the steps. */
const FAST_WIND = 200;
/** A long step is cut into at most so many parts for each of its steps. */
const MOST_PARTS = 2;

export class LongSteps {
  /** Since the tracers last moved. */
  taken: number = 0;
  seconds: number = 0;
  /** The Δp in which their mixing ratios hold. */
  readonly thickness: Field;
  readonly summed: readonly Field[];
  private readonly next: Field;
  private readonly measure: Task<"fimOutflowShare">;
  private readonly remap: Task<"fimRemapTracer">;

  constructor(
    private readonly state: FimState,
    private readonly transport: Transport,
    private readonly tracers: readonly { readonly field: Field; readonly clipped: Field }[],
  ) {
    [this.thickness, this.next, this.summed] = [state.space.field(), state.space.field(), state.space.block(KEPT_EDGES)];
    [this.measure, this.remap] = [state.task("fimOutflowShare", "own"), state.task("fimRemapTracer", "groups", 2)];
  }

  /** Counts a step, and says whether the tracers should move. */
  advance(dt: number, speeds: Field): boolean {
    const { tracerSteps } = this.state.scheme;
    this.seconds += dt;
    return ++this.taken >= (tracerSteps ?? USUAL_STEPS) || (tracerSteps === undefined && 2 * this.taken >= USUAL_STEPS && speeds.space.largest(speeds) > FAST_WIND);
  }

  /**
   * Horizontal fluxes leave each layer with a Δp, and remapping from that to the true one is the vertical flux of eq. 11.
   * Where a cell would give more than it holds, the step is taken in equal parts.
   */
  move(): void {
    const { state, state: { space, edgeScratch, cellScratch: [shares] }, transport: { run }, thickness, next, summed, tracers } = this;
    this.measure(state.record, shares.address, summed[0].address, thickness.address, state.thickness.address);
    const parts = Math.min(MOST_PARTS * this.taken, Math.max(1, Math.ceil(space.largest(shares))));
    for (let kept = 0; kept < KEPT_EDGES; kept++) space.scale(edgeScratch[kept], 1 / parts, summed[kept]);
    for (let left = parts; left > 0; left--) {
      space.combine(next, 1 - 1 / left, thickness, 1 / left, state.thickness);
      // The kernels take the old Δp from the state.
      state.thickness.swap(thickness);
      const { record } = state;
      run.fimNewThickness(record, state.thickness.address);
      for (let index = 0; index < tracers.length; index++) {
        const { field, clipped } = tracers[index];
        run.fimTracerFluxes(record, field.address, 0, 0);
        run.fimTracerShares(record, field.address, 0, 0, clipped.address, 0, 0, 0);
        run.fimCorrectTracer(record, field.address, 0, 1);
        this.remap(record, field.address, next.address, clipped.address);
        space.refresh(field);
      }
      state.thickness.swap(thickness);
      thickness.swap(next);
    }
  }

  /** Starts a long step from the present Δp. */
  begin(): void {
    const { state, state: { space } } = this;
    space.scale(this.thickness, 1, state.thickness);
    for (let kept = 0; kept < KEPT_EDGES; kept++) space.fill(this.summed[kept], 0);
    this.taken = this.seconds = 0;
  }

  memory(): Memory {
    return {
      fields: [["tracer_thickness", this.thickness], ...this.summed.map((field, kept): [string, Field] => [`summed_flux_${kept}`, field])],
      numbers: [remembered("tracer_steps", this, "taken"), remembered("tracer_seconds", this, "seconds")],
    };
  }
}
