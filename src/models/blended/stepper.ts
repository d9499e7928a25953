// One step of the blended scheme (Chew et al. 2021, section 3.2), and the conversions between its regimes.
import { Part } from "../../../assembly/blended/records.js";
import { invalidOption } from "../../base/errors.js";
import { REFERENCE_PRESSURE } from "../../physics/air.js";
import type { Task } from "../../runtime/engine.js";
import { Advection, type Air, type Faces } from "./advection.js";
import { FluxCorrection, isIterated } from "./correction.js";
import { type Lattice, rowTask } from "./lattice.js";
import { type BlendedOptions, checkShare } from "./options.js";
import { Pressure } from "./pressure.js";
import type { State } from "./state.js";

/** By default steps are centred up to the first N Δt, and backward from the second on, where all that they resolve is hydrostatic. */
const [CENTRED, BACKWARD] = [0.5, 5.5];

/** It keeps nothing from one call to the next, so it can serve several states. */
export class Stepper {
  readonly pressure: Pressure;
  readonly correction: FluxCorrection | undefined;
  private readonly offCentring: number | undefined;
  private readonly advection: Advection;
  private readonly air: Air;
  private readonly spareAir: Air;
  private readonly faces: Faces;
  private readonly unpackAir: Task<"unpackAir">;
  private readonly packAir: Task<"packAir">;
  private readonly kickAir: Task<"kickAir">;
  private readonly compressAir: Task<"compressAir">;
  private readonly crossingRates: Task<"crossingRates">;

  static fields(options: BlendedOptions, axes: number): number {
    return 2 * Part.Size + axes * (isIterated(options.flux) ? 3 : 1) + Pressure.fields(options);
  }

  constructor(
    private readonly lattice: Lattice,
    options: BlendedOptions,
  ) {
    const { cells } = lattice;
    this.pressure = new Pressure(lattice, options);
    this.advection = new Advection(lattice);
    this.correction = options.flux && isIterated(options.flux) ? new FluxCorrection(lattice, this.advection, this.pressure, options.flux) : undefined;
    if (lattice.background.hydrostatic && options.offCentring !== undefined) throw invalidOption("offCentring", "offCentring acts on the vertical acceleration, which hydrostatic flow lacks.");
    this.offCentring = options.offCentring !== undefined ? checkShare("offCentring", options.offCentring) : lattice.background.hydrostatic ? 0 : undefined;
    [this.air, this.spareAir, this.faces] = [cells.block(Part.Size), cells.block(Part.Size), cells.block(cells.layout.dimensions)];
    this.unpackAir = rowTask(cells, "unpackAir");
    this.packAir = rowTask(cells, "packAir");
    this.kickAir = rowTask(cells, "kickAir");
    this.compressAir = rowTask(cells, "compressAir", 1);
    this.crossingRates = rowTask(cells, "crossingRates");
  }

  /** The Courant number of a step of one second. Each cell's is left in the lattice's spare field. */
  crossingRate({ parts }: State): number {
    const { cells, variant, spare, table } = this.lattice;
    this.crossingRates(cells.record, variant, spare.address, parts[0].address, table.address);
    return cells.largest(spare);
  }

  /** `step` counts the steps so far, and decides the order of the sweeps. */
  advance(state: State, dt: number, alpha: number, step: number): void {
    const { air, spareAir, faces, pressure, lattice, lattice: { cells, variant, table, background } } = this;
    // The mean of two fluxes would keep half of any divergence that soundproof flow starts with.
    const correction = alpha > 0 || state.solenoidal ? this.correction : undefined;
    this.begin(state, dt / 2, alpha, true);
    this.advection.findFaces(faces);
    if (correction) {
      correction.begin(faces);
    } else {
      this.predict(dt);
      lattice.fillFlux();
      this.advection.findFaces(faces);
    }
    // The predictor's pressure is that of the start of the step in soundproof flow, and of its middle otherwise (section 4.1).
    // Hydrostatic flow ties it to the buoyancy of the middle, so that it would damp the waves.
    const exner = alpha > 0 || (background.hydrostatic && state.solenoidal) ? state.exner : pressure.exner;
    lattice.fillNodes(exner);
    if (alpha > 0) pressure.offCentre(this.offCentringFor(dt));
    this.kickAir(cells.record, variant, air[0].address, exner.address, table.address);
    this.advection.advectInTurn(air, spareAir, faces, dt, step);
    pressure.aimAtEnd(state.exner);
    pressure.solve(air);
    this.pack(state, correction?.settle(air, spareAir, faces, dt) ?? air);
    this.takePressure(state);
    state.solenoidal = Number(alpha === 0);
  }

  /** Gives soundproof flow the pressure of its next predictor, π_half, and changes nothing else. */
  findHalfPressure(state: State, dt: number): void {
    this.begin(state, dt / 2, 0, true);
    this.advection.findFaces(this.faces);
    this.predict(dt);
    this.takePressure(state);
  }

  /** Removes the divergence of P v, and keeps the pressure. */
  project(state: State): void {
    const rate = this.crossingRate(state);
    if (!(rate > 0)) return;
    this.begin(state, 1 / rate, 0, false);
    this.pressure.solve(this.air);
    this.pack(state, this.air);
  }

  /** Makes P follow `to` of the pressure's departure from its mean instead of `from` (eqs. 44 and 45). */
  convert({ parts, exner }: State, from: number, to: number): void {
    const { lattice, lattice: { cells, nodes, spare, background: { gasConstant, gamma } } } = this;
    lattice.meanAtCells(spare, exner);
    const mean = cells.sum(spare) / cells.grid.whole.cells;
    this.compressAir(cells.record, parts[0].address, spare.address, mean, to - from, gasConstant / REFERENCE_PRESSURE, gamma - 1);
    // Soundproof flow finds its own pressure, but would keep the checkerboard of the old one.
    if (to === 0) nodes.fill(exner, mean);
  }

  private begin(state: State, tau: number, alpha: number, forced: boolean): void {
    const { lattice, air, lattice: { cells, variant, flux, table } } = this;
    lattice.setStep(tau, forced);
    this.unpackAir(cells.record, variant, air[0].address, flux[0].address, state.parts[0].address, table.address);
    lattice.fillFlux();
    this.pressure.begin(air, state.exner, alpha);
  }

  /** Eqs. 19 and 20. */
  private predict(dt: number): void {
    this.advection.advectAtOnce(this.spareAir, this.air, this.faces, dt / 2);
    this.pressure.solve(this.spareAir);
  }

  /** In a wind, vertical sound that the step does not resolve grows through the reset of χ′ once N Δt nears 1. */
  private offCentringFor(dt: number): number {
    return this.offCentring ?? Math.max(0, Math.min(1, (this.lattice.background.buoyancyFrequency * dt - CENTRED) / (BACKWARD - CENTRED)));
  }

  private pack({ parts }: State, air: Air): void {
    const { cells, variant, flux } = this.lattice;
    this.packAir(cells.record, variant, parts[0].address, air[0].address, flux[0].address);
  }

  private takePressure({ exner }: State): void {
    this.lattice.nodes.scale(exner, 1, this.pressure.exner);
  }
}
