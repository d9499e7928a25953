// Each cell's stencils and their least squares (Tsoutsanis and Drikakis 2016, eqs. 26 to 30).
import { pseudoInverse } from "../../base/linear.js";
import { badMesh } from "../../grid/mesh/topology.js";
import { type Basis, termsOf } from "./basis.js";
import { Catalogue } from "./catalogue.js";
import type { Form, Forms } from "./forms.js";
import { EVERYWHERE, type Neighbour, Neighbourhood, type Sector, sectorOf } from "./neighbourhood.js";
import { faceRule } from "./rules.js";
import type { WenoScheme } from "./scheme.js";

/** A sector is given up once the search has passed this many times the cells that would fill it if all sectors were alike. */
const SEARCH = 3;
/** The most that a fit may magnify its data at a corner of the cell. One that is all but singular does far more. */
const CENTRAL_GAIN = Number(process.env.CG ?? 1e3);
const SECTOR_GAIN = Number(process.env.SG ?? 1e3);

/** One that congruent cells share. It is stored row by row. */
export interface Matrix {
  readonly id: number;
  readonly entries: Float64Array;
}

export interface Stencil {
  readonly members: readonly number[];
  /** From their differences from the cell to its coefficients. */
  readonly fit: Matrix;
}

export interface CellPlan {
  readonly cell: number;
  /** The central one comes first. */
  readonly stencils: readonly Stencil[];
  /** From the coefficients to the Gauss points of all faces. */
  readonly basis: Matrix;
}

function gainOf(fit: Float64Array, atCorners: readonly Float64Array[]): number {
  const members = fit.length / atCorners[0].length;
  let most = 0;
  for (const values of atCorners) {
    let gain = 0;
    for (let member = 0; member < members; member++) {
      let weight = 0;
      for (let term = 0; term < values.length; term++) weight += values[term] * fit[term * members + member];
      gain += Math.abs(weight);
    }
    most = Math.max(most, gain);
  }
  return most;
}

export class StencilPlanner {
  readonly terms: number;
  /** The numbers in all matrices so far. */
  stored: number = 0;
  private readonly around: Neighbourhood;
  private readonly matrices: Catalogue<Matrix | undefined> = new Catalogue();
  private last: { form: Form; basis: Basis; atCorners: Float64Array[] } | undefined;

  constructor(
    private readonly forms: Forms,
    private readonly scheme: WenoScheme,
  ) {
    this.terms = termsOf(forms.degree, forms.mesh.dimensions);
    this.around = new Neighbourhood(forms);
  }

  /** Each cell of the whole mesh can be planned once. */
  plan(cell: number): CellPlan {
    const { forms: { mesh, mesh: { primary: { elements, facets: { start, twin } } } }, terms, scheme: { order } } = this;
    const [form, { facets }] = [this.forms.of(cell), elements.shapeOf(cell)];
    this.around.centreOn(cell);
    const central = this.stencilIn(EVERYWHERE, form, 8 * terms, CENTRAL_GAIN);
    if (!central) {
      const advice = `Use a finer mesh${order > 3 ? ", or order 3" : ""}.`;
      throw badMesh("cell", cell, `The mesh is too coarse for WENO${order} at ${mesh.describeCell([cell])}. A stencil needs ${2 * terms} cells besides its own, and the mesh must be ${order} cells across in every direction. ${advice}`);
    }
    const stencils = [central];
    facets.forEach((corners, k) => {
      const stencil = twin[start[cell] + k] >= 0 && this.stencilIn(sectorOf(corners.map((corner) => form.outline[corner])), form, SEARCH * facets.length * 2 * terms, SECTOR_GAIN);
      if (stencil) stencils.push(stencil);
    });
    return { cell, stencils, basis: this.basisOf(cell, form) };
  }

  /** It starts with twice as many cells as unknowns, and grows while they do not fix the polynomial. */
  private stencilIn(sector: Sector, form: Form, reach: number, mostGain: number): Stencil | undefined {
    for (let wanted = 2 * this.terms; wanted <= (sector === EVERYWHERE ? reach : 4 * this.terms); ) {
      const members = this.around.pick(sector, wanted, reach);
      if (!members) break;
      const key = [mostGain, form.id];
      for (const { cell, place } of members) key.push(this.forms.of(cell).id, place[0], place[1], place[2]);
      const fit = this.matrixFor(key, () => this.fitTo(form, members, mostGain));
      if (fit) return { members: members.map(({ cell }) => cell), fit };
      wanted = members.length + Math.ceil(this.terms / 3);
    }
    return undefined;
  }

  private fitTo(form: Form, members: readonly Neighbour[], mostGain: number): Float64Array | undefined {
    const { terms } = this, { basis, atCorners } = this.polynomialsOf(form), rows = members.length;
    const columns = new Float64Array(terms * rows), volumes = new Float64Array(rows);
    members.forEach((member, row) => {
      const integrals = (member.integrals ??= basis.integralsOver(this.forms.of(member.cell).rule, member.place));
      const weight = this.scheme.weighting === "distance" ? 1 / basis.distanceTo(member.place) : 1;
      volumes[row] = weight * integrals[0];
      for (let term = 0; term < terms; term++) columns[term * rows + row] = weight * integrals[term + 1];
    });
    const inverse = pseudoInverse(columns, rows);
    if (!inverse) return undefined;
    for (let term = 0; term < terms; term++) for (let row = 0; row < rows; row++) inverse[term * rows + row] *= volumes[row];
    const fit = basis.forKernels(inverse);
    (globalThis as any).GAINS?.push([mostGain === CENTRAL_GAIN, gainOf(fit, atCorners)]);
    return gainOf(fit, atCorners) <= mostGain ? fit : undefined;
  }

  /** Both cells of a face take its Gauss points in the order of the facet with the lower number. */
  private basisOf(cell: number, form: Form): Matrix {
    const { elements, facets, facets: { start, twin } } = this.forms.mesh.primary;
    const [nodes, faces, key]: [Int32Array, number[][], number[]] = [elements.cornersOf(cell), [], [0, form.id]];
    for (let facet = start[cell]; facet < start[cell + 1]; facet++) {
      const corners = facets.nodesOf(leadingFacet(twin, facet)).map((node) => nodes.indexOf(node));
      faces.push(corners);
      key.push(...corners);
    }
    return this.matrixFor(key, () => {
      const { basis } = this.polynomialsOf(form);
      const points = faces.flatMap((corners) => faceRule(corners.map((corner) => form.outline[corner]), (this.scheme.order + 1) / 2));
      const entries = new Float64Array(points.length * this.terms);
      points.forEach(({ place }, point) => entries.set(basis.valuesAt(place), point * this.terms));
      return entries;
    }) as Matrix;
  }

  private matrixFor(key: readonly number[], make: () => Float64Array | undefined): Matrix | undefined {
    return this.matrices.find(key, (id) => {
      const entries = make();
      this.stored += entries?.length ?? 0;
      return entries && { id, entries };
    });
  }

  private polynomialsOf(form: Form): NonNullable<StencilPlanner["last"]> {
    if (this.last?.form === form) return this.last;
    const basis = form.basis();
    return (this.last = { form, basis, atCorners: form.outline.map((corner) => basis.valuesAt(corner)) });
  }
}

/** Of the two facets that make a face, or the one at a wall. */
export const leadingFacet = (twin: Int32Array, facet: number): number => (twin[facet] >= 0 && twin[facet] < facet ? twin[facet] : facet);
