import { CarrySlot, UpwindLink } from "../../../assembly/mesh/records.js";
import { meshPartFor } from "../../grid/mesh/mesh-part.js";
import { type Mesh, requireClosed } from "../../grid/mesh/mesh.js";
import { SiteSpace, type SparseKernel, recordOf } from "../../grid/mesh/site-space.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { polygonsOf } from "../../grid/mesh/topology.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Workspace } from "../../runtime/workspace.js";
import { fitOf, stencilOf, termsOf } from "./fits.js";
import type { LeastSquaresScheme } from "./scheme.js";

/** A limited flux of order 4 reaches four rings, and a tracer's rests on those of the air. */
const RINGS = 8;

type Words = Record<number, number>;

/** The stencils and fits of all cells, and what else is taken from their tangent planes. */
function fitTables(cells: SiteSpace<Mesh>, edges: SiteSpace, scheme: LeastSquaresScheme): Words {
  const { grid: mesh, workspace, engine } = cells;
  const { topology } = mesh;
  const stencils = polygonsOf(mesh.cells, (cell) => stencilOf(mesh, cell, scheme));
  const width = stencils.start.reduce((most, start, cell) => Math.max(most, start - (stencils.start[cell - 1] ?? 0)), 0);
  const member = (cell: number, k: number): number => (stencils.start[cell] + k < stencils.start[cell + 1] ? stencils.corners[stencils.start[cell] + k] : cell);
  const [terms, sides, limitsSlopes] = [termsOf(scheme.order), topology.mostSides, scheme.limiter === "dukowicz-kodis"];
  const fits = workspace.cells(mesh.cells * width * terms);
  const frames = new Float64Array(4 * topology.corners.length);
  const fit = (cell: number, slopes?: Float64Array): void => {
    const stencil = Array.from(stencils.corners.subarray(stencils.start[cell], stencils.start[cell + 1]));
    if (stencil.length === 0) return;
    const { weights, outline, means } = fitOf(mesh, cell, stencil, scheme);
    for (let k = 0; k < stencil.length; k++) {
      // The constant is shifted so that the polynomial's mean over the cell is the cell's value.
      let shift = 0;
      for (let term = 1; term < terms; term++) {
        const weight = weights[(term - 1) * stencil.length + k];
        engine.reals[fits + (cell * width + k) * terms + term] = weight;
        shift -= means[term] * weight;
      }
      engine.reals[fits + (cell * width + k) * terms] = shift;
      slopes?.set([weights[k], weights[stencil.length + k]], 2 * k);
    }
    outline.forEach((a, k) => {
      const [b, side] = [outline[(k + 1) % outline.length], topology.start[cell] + k];
      for (let axis = 0; axis < 2; axis++) {
        frames[4 * side + axis] = (a[axis] + b[axis]) / 2;
        frames[4 * side + 2 + axis] = (topology.sign(side) * (b[axis] - a[axis])) / 2;
      }
      slopes?.set([a[0] - means[1], a[1] - means[2]], 2 * (width + k));
    });
  };
  const limits: Words = limitsSlopes ? { [CarrySlot.Slopes]: cells.weights(2 * (width + sides), fit), [CarrySlot.Limits]: cells.links(width, (cell, row) => row.forEach((_, k) => (row[k] = member(cell, k)))) } : {};
  for (let cell = 0; cell < mesh.cells && !limitsSlopes; cell++) fit(cell);
  return {
    ...limits,
    [CarrySlot.Stencil]: width,
    [CarrySlot.Stencils]: workspace.record(new Int32Array(mesh.cells * width).map((_, at) => member(Math.floor(at / width), at % width) * engine.cell)).address,
    [CarrySlot.Fits]: (fits * engine.cell) | 0,
    [CarrySlot.Frames]: edges.weights(8, (edge, row) => row.forEach((_, slot) => (row[slot] = frames[4 * topology.sideOf(edge, slot >> 2) + (slot & 3)]))),
    // No cell is upwind until the first sweep.
    [CarrySlot.Upwind]: edges.links(UpwindLink.Stencil + width, (_, row) => row.fill(-1)),
    [CarrySlot.Weights]: edges.weights(width),
  };
}

function edgeBoundTables({ topology }: Mesh, edges: SiteSpace): Words {
  const touching = new Sparse(topology.edges, (edge, add) => [0, 1].forEach((end) => topology.around(topology.edgeVertex(edge, end)).forEach((side) => add(topology.cellOf[side], 1))));
  return { [CarrySlot.Limits]: edges.linksOf(touching, touching.width), [CarrySlot.LimitsWidth]: touching.width, [CarrySlot.Low]: edges.field().address, [CarrySlot.High]: edges.field().address };
}

/** Forward-in-time transport with swept-area fluxes on any closed mesh (Skamarock and Menchaca 2010). */
export class MeshAdvection {
  readonly cells: SiteSpace<Mesh>;
  readonly edges: SiteSpace;
  /** The wind at the midpoints of the edges in m/s, which the owner sets before `prepare`. */
  readonly normal: Field;
  readonly tangential: Field;
  readonly areas: Field;
  /** The share of each cell that the prepared step takes out of it. */
  readonly courants: Field;
  /** The address of the kernels' record, and its words by `CarrySlot`. */
  readonly record: number;
  readonly words: Readonly<Words>;
  private readonly lengths: Field;
  private readonly volumes: Field;
  private readonly values: Field;
  private readonly mass: Field;
  private readonly newMass: Field;
  private readonly divergent: { perArea: Field; meanExpansion: SparseKernel; onEdges: Field } | undefined;
  private readonly sumOutflows: Task<"sumOutflows">;
  private readonly sweepEdges: Task<"sweepEdges">;
  private readonly updateCells: Task<"updateCells">;
  private readonly findValues: (q: number) => void;
  private dt: number = NaN;
  private swept: boolean = false;
  /** The outflows are those of the air's mass, not of volume. */
  private weighed: boolean = false;

  constructor(
    workspace: Workspace,
    whole: Mesh,
    readonly scheme: LeastSquaresScheme,
    divergent: boolean,
    fields: number,
  ) {
    requireClosed(whole, "Transport");
    const mesh = meshPartFor(whole, workspace.engine.ranks, RINGS);
    const { topology } = mesh;
    const sides = topology.mostSides;
    const cells = (this.cells = new SiteSpace(workspace, mesh, fields + 120 + (scheme.order > 2 ? 18 : 6) * (termsOf(scheme.order) + 5)));
    const edges = (this.edges = cells.beside(mesh.midpoints()));
    [this.normal, this.tangential, this.volumes, this.values, this.lengths] = [edges.field(), edges.field(), edges.field(), edges.field(), edges.steadyField(mesh.lengths())];
    [this.areas, this.mass, this.newMass, this.courants] = [cells.steadyField(mesh.areas()), cells.steadyField(mesh.areas()), cells.field(), cells.field()];
    if (divergent) {
      const meanExpansion = edges.kernelOf(new Sparse(mesh.edges, (edge, add) => [0, 1].forEach((end) => add(topology.edgeCell(edge, end), 0.5 / mesh.areas()[topology.edgeCell(edge, end)]))));
      this.divergent = { perArea: cells.steadyField(mesh.areas().map((area) => 1 / area)), meanExpansion, onEdges: edges.field() };
    }
    this.words = {
      ...fitTables(cells, edges, scheme),
      ...(scheme.limiter === "thuburn" ? edgeBoundTables(mesh, edges) : {}),
      [CarrySlot.Sides]: sides,
      [CarrySlot.SideLinks]: cells.links(2 * sides, (cell, row) => row.forEach((_, slot) => (row[slot] = slot % 2 === 0 ? topology.edgeOf[topology.sideAt(cell, slot >> 1)] : topology.neighbour(topology.sideAt(cell, slot >> 1))))),
      [CarrySlot.Signs]: cells.weights(sides, (cell, row) => topology.sidesOf(cell).forEach((side, k) => (row[k] = topology.sign(side)))),
      [CarrySlot.Outflows]: cells.weights(sides),
      [CarrySlot.Ends]: edges.links(2, (edge, row) => row.forEach((_, end) => (row[end] = topology.edgeCell(edge, end)))),
      [CarrySlot.Lengths]: this.lengths.address,
      [CarrySlot.Normal]: this.normal.address,
      [CarrySlot.Tangential]: this.tangential.address,
      [CarrySlot.Values]: this.values.address,
      [CarrySlot.Mass]: this.mass.address,
      [CarrySlot.NewMass]: this.newMass.address,
      [CarrySlot.Guess]: cells.field().address,
      [CarrySlot.Least]: cells.field().address,
      [CarrySlot.Most]: cells.field().address,
    };
    this.record = recordOf(workspace, CarrySlot.Size, this.words);
    [this.sumOutflows, this.sweepEdges, this.updateCells] = [cells.task("sumOutflows"), edges.task("sweepEdges"), cells.task("updateCells")];
    this.findValues = this.limitedValues();
  }

  /** Takes in a new wind or step, and returns the Courant number. */
  prepare(dt: number): number {
    const { edges, volumes, divergent } = this;
    this.dt = dt;
    this.swept = false;
    edges.multiply(volumes, dt, this.normal, this.lengths);
    this.useVolumes();
    if (divergent) {
      // Air that converges is denser by the middle of the step. Without this the density is first order in time.
      divergent.meanExpansion(divergent.onEdges, this.newMass);
      edges.multiply(divergent.onEdges, 1, divergent.onEdges, volumes);
      edges.combine(volumes, 0.5, volumes, 0.5, divergent.onEdges);
      const plain = this.cells.largest(this.courants);
      this.useVolumes();
      // A step that is far too long would otherwise pass, since the correction then turns the flow round.
      if (plain > 2 * this.scheme.courantLimit) return plain;
    }
    return this.cells.largest(this.courants);
  }

  /** Steps a mixing ratio. In a divergent flow, the air's density must have been stepped first. */
  carry(q: Field): void {
    this.cells.refresh(q);
    this.update(q);
  }

  /** Steps an amount per area in a divergent flow. If it is the air's, the mixing ratios that follow go with its fluxes. */
  carryDensity(density: Field, isAir: boolean): void {
    const { cells, edges, mass, newMass } = this;
    const { perArea, onEdges } = this.divergent as NonNullable<typeof this.divergent>;
    cells.refresh(density);
    if (this.weighed) this.useVolumes();
    if (isAir) cells.multiply(mass, 1, density, this.areas);
    this.update(density);
    if (isAir) {
      edges.multiply(onEdges, 1, this.volumes, this.values);
      this.sumOutflows(this.record, onEdges.address, this.courants.address);
      this.weighed = true;
    }
    cells.multiply(density, 1, isAir ? newMass : density, perArea);
    if (!isAir) cells.multiply(density, 1, density, newMass);
  }

  /** Finds the weights of the prepared step, unless that is done. */
  sweep(): void {
    if (!this.swept) this.sweepEdges(this.record, this.scheme.order, this.dt);
    this.swept = true;
  }

  private update(q: Field): void {
    this.sweep();
    this.findValues(q.address);
    this.updateCells(this.record, q.address);
  }

  private useVolumes(): void {
    if (this.weighed) this.cells.scale(this.mass, 1, this.areas);
    this.weighed = false;
    this.sumOutflows(this.record, this.volumes.address, this.courants.address);
  }

  /** What leaves the limited value of a field on every edge. */
  private limitedValues(): (q: number) => void {
    const { cells, edges, record, scheme: { limiter } } = this;
    const reconstruct = edges.task("edgeValues");
    const passes: readonly ((record: number, q: number) => void)[] = {
      zalesak: [cells.task("upwindGuess"), cells.task("fluxShares"), edges.task("correctFluxes")],
      thuburn: [edges.task("boundEdges"), cells.task("boundOutflow"), edges.task("clipEdges")],
      "dukowicz-kodis": [cells.task("limitSlopes"), edges.task("scaleSlopes")],
      none: [],
    }[limiter];
    const whole = Number(limiter === "thuburn" || limiter === "none");
    return (q): void => {
      reconstruct(record, q, whole);
      for (let pass = 0; pass < passes.length; pass++) passes[pass](record, q);
    };
  }
}
