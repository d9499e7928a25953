// The finite-volume step: reconstruction, one flux for each face, and their sum in each cell.
import { CellSlot, FluxSlot, GasSlot } from "../../../assembly/euler/records.js";
import { tabulate } from "../../base/arrays.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { type SiteSpace, recordOf } from "../../grid/mesh/site-space.js";
import { Sites } from "../../grid/mesh/sites.js";
import { norm } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import { StrongRungeKutta, refresh } from "../../numerics/runge-kutta.js";
import { Incidence } from "../../numerics/volumes/incidence.js";
import { facesOf, leadingFace } from "../../numerics/weno/faces.js";
import { type Background, faceCorners, frameAt } from "../../numerics/weno/frames.js";
import type { WenoPlan } from "../../numerics/weno/plan.js";
import { Reconstruction } from "../../numerics/weno/reconstruction.js";
import { faceRule } from "../../numerics/weno/rules.js";
import { facePoints } from "../../numerics/weno/scheme.js";
import type { Task } from "../../runtime/engine.js";
import type { AmbientMeans } from "./means.js";
import type { Settings } from "./options.js";

/** A Gauss point costs about this many cells of an MPDATA step. */
const POINT_COST = 3;

/** The faces of a rank's own cells, each as the leading cell sees it, and which of them each cell has in turn. */
function ownFaces(part: ElementMesh): { leaders: number[]; sides: Record<"site" | "face" | "sign", number[]> } {
  const [{ start, twin }, own] = [facesOf(part), part.part?.share.own ?? part.cells];
  const [faceOf, leaders, sides] = [new Int32Array(twin.length).fill(-1), [] as number[], { site: [] as number[], face: [] as number[], sign: [] as number[] }];
  for (let site = 0; site < own; site++) {
    for (let cell = part.numberOf(site), seen = start[cell]; seen < start[cell + 1]; seen++) {
      const leader = leadingFace(twin, seen);
      if (faceOf[leader] < 0) faceOf[leader] = leaders.push(leader) - 1;
      sides.site.push(site);
      sides.face.push(faceOf[leader]);
      sides.sign.push(leader === seen ? 1 : -1);
    }
  }
  return { leaders, sides };
}

export class GasSolver {
  /** In the order of `Conserved`. */
  readonly state: readonly Field[];
  /** For each cell, half the states on its faces that have fallen back to a mean. */
  readonly fallbacks: Field;
  /** Courant numbers for a step of 1 s, as `fastestRate` left them. */
  readonly rates: Field;
  readonly reconstruction: Reconstruction;
  private readonly stepper: StrongRungeKutta;
  private readonly fluxRecord: number;
  private readonly cellRecord: number;
  private readonly findFluxes: Task<"hllcFluxes">;
  private readonly advance: Task<"advanceGas">;
  private readonly findRates: Task<"gasWaveRate">;

  constructor(
    private readonly space: SiteSpace<ElementMesh>,
    plan: WenoPlan,
    private readonly settings: Settings,
    background: Background,
    ambient: AmbientMeans,
  ) {
    const { workspace, engine: { cell: unit, lanes }, grid, grid: { whole, dimensions } } = space;
    const [{ start, twin, elementOf }, { gravity, balanced, weno }, fields] = [facesOf(whole), settings, dimensions + 2];
    [this.state, this.fallbacks, this.rates] = [space.block(fields), space.field(), space.field()];
    this.stepper = new StrongRungeKutta(this.state);
    const reconstruction = (this.reconstruction = new Reconstruction(space, plan, weno, background));

    const [{ leaders, sides }, points] = [ownFaces(grid), facePoints(weno, dimensions)];
    const faces = space.beside(new Sites(grid.surface, new Float64Array(3 * leaders.length), "face"));
    const [fluxes, areas, scratch] = [faces.block(fields + 1), new Float64Array(leaders.length), workspace.scratch((2 * points + 1) * GasSlot.Size * lanes)];
    const links = faces.links(4, (face, row) => {
      [leaders[face], Math.max(leaders[face], twin[leaders[face]])].forEach((seen, side) => {
        const site = plan.siteOf[elementOf[seen]];
        row[side] = reconstruction.valuesOn(site, seen - start[elementOf[seen]]);
        row[2 + side] = site;
      });
    });
    const rows = faces.weights(1 + points * (fields + 2), (face, row) => {
      row[0] = twin[leaders[face]] < 0 ? -1 : 1;
      faceRule(faceCorners(whole, leaders[face]), (weno.order + 1) / 2).forEach(({ place, area }, point) => {
        row.set([norm(area), ...frameAt(background, dimensions, place, area)], 1 + point * (fields + 2));
        areas[face] += norm(area);
      });
    });
    const [fieldStep, fluxStep] = [space.layout.size * unit, faces.layout.size * unit];
    this.fluxRecord = recordOf(workspace, FluxSlot.Size, {
      [FluxSlot.Links]: links,
      [FluxSlot.Rows]: rows,
      [FluxSlot.Points]: points,
      [FluxSlot.Values]: (reconstruction.values * unit) | 0,
      [FluxSlot.FieldStep]: fieldStep,
      [FluxSlot.Fluxes]: fluxes[0].address,
      [FluxSlot.FluxStep]: fluxStep,
      [FluxSlot.Scratch]: scratch.address,
      [FluxSlot.ScratchSize]: scratch.size,
    });

    const [incidence, volumes, surfaces] = [new Incidence(space, Int32Array.from(sides.site)), grid.cellAreas(), new Float64Array(grid.cells)];
    sides.site.forEach((site, side) => (surfaces[site] += areas[sides.face[side]]));
    const steady = (value: (site: number) => number): number => space.steadyField(tabulate(grid.cells, value)).address;
    this.cellRecord = recordOf(workspace, CellSlot.Size, {
      [CellSlot.Starts]: incidence.starts,
      [CellSlot.Faces]: incidence.links((side) => sides.face[side], true),
      [CellSlot.Signs]: incidence.weights(1, (side) => [sides.sign[side]]),
      [CellSlot.PerVolume]: steady((site) => 1 / volumes[site]),
      [CellSlot.FieldStep]: fieldStep,
      [CellSlot.Fluxes]: fluxes[0].address,
      [CellSlot.FluxStep]: fluxStep,
      [CellSlot.Fallbacks]: this.fallbacks.address,
      [CellSlot.BaseDensity]: steady((site) => (balanced ? ambient.density[site] : 0)),
      [CellSlot.BasePressure]: steady((site) => (balanced ? ambient.pressure[site] : 0)),
      [CellSlot.Geopotential]: steady((site) => gravity * ambient.height[site]),
      [CellSlot.PerRadius]: steady((site) => surfaces[site] / (dimensions * volumes[site])),
    });
    [this.findFluxes, this.advance, this.findRates] = [faces.task("hllcFluxes", points * POINT_COST), space.task("advanceGas", 2), space.task("gasWaveRate")];
  }

  fastestRate(): number {
    this.findRates(this.cellRecord, this.state.length, this.rates.address, this.state[0].address);
    return this.space.largest(this.rates);
  }

  step(dt: number): void {
    const { state, stepper: { stages } } = this;
    for (let stage = 0; stage < stages.length; stage++) {
      const { input, output, share } = stages[stage];
      refresh(input);
      this.reconstruction.run(input);
      this.findFluxes(this.fluxRecord, state.length, input[0].address);
      this.advance(this.cellRecord, state.length, output[0].address, state[0].address, input[0].address, share, dt, this.settings.gravity);
    }
  }
}
