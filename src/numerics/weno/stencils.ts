// Each cell's stencils and their least squares (Tsoutsanis and Drikakis 2016, eqs. 26 to 30).
import { pseudoInverse } from "../../base/linear.js";
import { type Shape, shapeWith } from "../../grid/elements/shapes.js";
import { badMesh } from "../../grid/mesh/topology.js";
import type { Vector } from "../../grid/mesh/vectors.js";
import { type Basis, termsOf } from "./basis.js";
import { Catalogue } from "./catalogue.js";
import { facesOf, leadingFace } from "./faces.js";
import type { Form, Forms } from "./forms.js";
import { EVERYWHERE, type Neighbour, Neighbourhood, type Sector, sectorOf } from "./neighbourhood.js";
import { faceRule } from "./rules.js";
import type { WenoScheme } from "./scheme.js";

/** A sector is given up once the search has passed this many times the cells that would fill it if all sectors were alike. */
const SEARCH = 3;
/** A fit's gain is the most by which it magnifies its data at a Gauss point. With this one it is all but singular. */
const SINGULAR = 1e3;
/** A central stencil grows until its gain is this low. On tetrahedra from a mesher, sound waves grow if 5 is allowed. */
const CALM = 3;
/** In the two layers of cells along a wall, and at hanging nodes, it starts with this many cells for each unknown. With fewer, the sound that is reflected there can grow. */
const WIDE = 3;
/** A stencil grows by this factor at a time, and to three times its usual size at most. */
const GROWTH = 1.25;
const LARGEST = 3;

/** One that congruent cells share. It is stored row by row. */
export interface Matrix {
  readonly id: number;
  readonly entries: Float64Array;
}

interface Fit extends Matrix {
  readonly gain: number;
}

export interface Stencil {
  readonly members: readonly number[];
  /** From their differences from the cell to its coefficients. */
  readonly fit: Fit;
}

export interface CellPlan {
  readonly cell: number;
  /** The central one comes first. */
  readonly stencils: readonly Stencil[];
  /** From the coefficients to the Gauss points of all faces. */
  readonly basis: Matrix;
}

function gainOf(fit: Float64Array, atPoints: readonly Float64Array[]): number {
  const members = fit.length / atPoints[0].length;
  let most = 0;
  for (const values of atPoints) {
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
  /** Of a stencil that has not grown. */
  readonly members: number;
  /** The numbers in all matrices so far. */
  stored: number = 0;
  private readonly around: Neighbourhood;
  private readonly fits: Catalogue<Fit | undefined> = new Catalogue();
  private readonly bases: Catalogue<Matrix> = new Catalogue();
  private made: number = 0;
  private last: { form: Form; basis: Basis; atPoints: Float64Array[] } | undefined;

  constructor(
    private readonly forms: Forms,
    private readonly scheme: WenoScheme,
  ) {
    this.terms = termsOf(forms.degree, forms.mesh.dimensions);
    this.members = Math.ceil(scheme.stencilSize * this.terms);
    this.around = new Neighbourhood(forms);
  }

  /** Each cell of the whole mesh can be planned once. */
  plan(cell: number): CellPlan {
    const { forms: { mesh, mesh: { primary: { elements, facets: all } } }, terms, members, scheme: { order } } = this;
    const [form, { facets }] = [this.forms.of(cell), elements.shapeOf(cell)];
    this.around.centreOn(cell);
    const central = this.centralStencil(form, this.isNearWall(cell) || this.isAtJump(cell) ? Math.max(members, WIDE * terms) : members) ?? this.centralStencil(form, members);
    if (!central) {
      const advice = `Use a finer mesh${order > 3 ? ", or order 3" : ""}.`;
      throw badMesh("cell", cell, `The mesh is too coarse for WENO${order} at ${mesh.describeCell([cell])}. A stencil needs ${members} cells besides its own, and the mesh must be ${order} cells across in every direction. ${advice}`);
    }
    const stencils = [central];
    facets.forEach((corners, k) => {
      const stencil = !all.isOuter(all.start[cell] + k) && this.growing(sectorOf(corners.map((corner) => form.outline[corner])), form, members, SEARCH * facets.length * members).next().value;
      if (stencil) stencils.push(stencil);
    });
    return { cell, stencils, basis: this.basisOf(cell, form) };
  }

  private isNearWall(cell: number): boolean {
    const { start, twin, elementOf } = facesOf(this.forms.mesh);
    const twinsOf = (each: number): Int32Array => twin.subarray(start[each], start[each + 1]);
    return twinsOf(cell).some((beyond) => beyond < 0 || twinsOf(elementOf[beyond]).includes(-1));
  }

  private isAtJump(cell: number): boolean {
    const { start, hanging } = this.forms.mesh.primary.facets;
    for (let facet = start[cell]; hanging && facet < start[cell + 1]; facet++) if (hanging.joins(facet)) return true;
    return false;
  }

  /** The first that is calm, or else the calmest. */
  private centralStencil(form: Form, least: number): Stencil | undefined {
    let best: Stencil | undefined;
    for (const stencil of this.growing(EVERYWHERE, form, least, Infinity)) {
      if (stencil.fit.gain <= CALM) return stencil;
      if (!best || stencil.fit.gain < best.fit.gain) best = stencil;
    }
    return best;
  }

  /** Ever larger stencils that fix a polynomial, from one of `least` cells. */
  private *growing(sector: Sector, form: Form, least: number, reach: number): Generator<Stencil, undefined> {
    for (let wanted = least; wanted <= LARGEST * this.members; ) {
      const members = this.around.pick(sector, wanted, reach);
      if (!members) return;
      const key = [form.id];
      for (const { cell, place } of members) key.push(this.forms.of(cell).id, place[0], place[1], place[2]);
      const fit = this.fits.find(key, () => this.fitTo(form, members));
      if (fit) yield { members: members.map(({ cell }) => cell), fit };
      wanted = Math.ceil(GROWTH * members.length);
    }
  }

  private fitTo(form: Form, members: readonly Neighbour[]): Fit | undefined {
    const { terms } = this, { basis, atPoints } = this.polynomialsOf(form), rows = members.length;
    const columns = new Float64Array(terms * rows), volumes = new Float64Array(rows);
    members.forEach((member, row) => {
      const integrals = (member.integrals ??= basis.integralsOver(this.forms.of(member.cell).rule, member.place));
      const nearness = this.scheme.weighting === "distance" ? 1 / basis.distanceTo(member.place) : 1;
      // The paper fits integrals. Where sizes jump, the large cells would then outweigh the near ones, and sound waves grow.
      const weight = this.forms.mesh.primary.facets.hanging ? nearness / integrals[0] : nearness;
      volumes[row] = weight * integrals[0];
      for (let term = 0; term < terms; term++) columns[term * rows + row] = weight * integrals[term + 1];
    });
    const inverse = pseudoInverse(columns, rows);
    if (!inverse) return undefined;
    for (let term = 0; term < terms; term++) for (let row = 0; row < rows; row++) inverse[term * rows + row] *= volumes[row];
    const entries = basis.forKernels(inverse), gain = gainOf(entries, atPoints);
    return gain <= SINGULAR ? { ...this.matrixOf(entries), gain } : undefined;
  }

  /** Both cells of a face take its Gauss points in the order of the one that leads. */
  private basisOf(cell: number, form: Form): Matrix {
    const { forms, forms: { mesh, mesh: { primary: { elements } } } } = this, faces = facesOf(mesh), nodes = elements.cornersOf(cell);
    const placeOf = (node: number): Vector => {
      if (nodes.includes(node)) return form.outline[nodes.indexOf(node)];
      // It hangs on this cell.
      const [x, y, z] = elements.surface.chord(elements.centre(cell), elements.at(node));
      return [forms.rounded(x), forms.rounded(y), forms.rounded(z)];
    };
    const [outlines, key]: [number[][], number[]] = [[], [form.id]];
    for (let face = faces.start[cell]; face < faces.start[cell + 1]; face++) {
      const corners = faces.nodesOf(leadingFace(faces.twin, face));
      outlines.push(corners);
      key.push(corners.length);
      for (const node of corners) {
        key.push(nodes.indexOf(node));
        if (!nodes.includes(node)) key.push(...placeOf(node));
      }
    }
    return this.bases.find(key, () => {
      const { basis } = this.polynomialsOf(form);
      const points = outlines.flatMap((corners) => faceRule(corners.map(placeOf), (this.scheme.order + 1) / 2));
      const entries = new Float64Array(points.length * this.terms);
      points.forEach(({ place }, point) => entries.set(basis.valuesAt(place), point * this.terms));
      return this.matrixOf(entries);
    });
  }

  private matrixOf(entries: Float64Array): Matrix {
    this.stored += entries.length;
    return { id: this.made++, entries };
  }

  private polynomialsOf(form: Form): NonNullable<StencilPlanner["last"]> {
    if (this.last?.form === form) return this.last;
    const [basis, { outline }] = [form.basis(), form];
    const points = (shapeWith(outline.length, this.forms.mesh.dimensions) as Shape).facets.flatMap((corners) => faceRule(corners.map((corner) => outline[corner]), (this.scheme.order + 1) / 2));
    return (this.last = { form, basis, atPoints: points.map(({ place }) => basis.valuesAt(place)) });
  }
}
