// Cells that are the same but for their place. Their matrices are made from rounded coordinates, so that each is the same
// to the bit whichever cell, and whichever rank, asks for it first.
import { extremes } from "../../base/arrays.js";
import { log } from "../../base/math.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { meanOf } from "../../grid/elements/elements.js";
import { type Vector, plus } from "../../grid/mesh/vectors.js";
import { Basis } from "./basis.js";
import { Catalogue } from "./catalogue.js";
import { cellRule } from "./rules.js";

/** Coordinates keep this many bits below the size of the smallest cell. It hides the round-off of a mesher, and no more. */
const BITS = 34;

export class Form {
  private ownRule: Float64Array | undefined;

  /** `outline` is seen from the centre. */
  constructor(
    readonly id: number,
    readonly outline: readonly Vector[],
    private readonly dimensions: number,
    private readonly degree: number,
  ) {}

  get rule(): Float64Array {
    return (this.ownRule ??= cellRule(this.outline, this.dimensions, this.degree));
  }

  basis(): Basis {
    return new Basis(this.outline, this.dimensions, this.degree);
  }
}

export class Forms {
  private readonly quantum: number;
  private readonly catalogue: Catalogue<Form> = new Catalogue();
  private readonly ofCells: (Form | undefined)[];

  constructor(
    readonly mesh: ElementMesh,
    readonly degree: number,
  ) {
    const [smallest] = extremes(mesh.volumes().sizes);
    this.quantum = 2 ** (Math.floor(log(smallest) / Math.LN2 / mesh.dimensions) - BITS);
    this.ofCells = new Array(mesh.cells);
  }

  rounded(length: number): number {
    return Math.round(length / this.quantum) * this.quantum;
  }

  of(cell: number): Form {
    return (this.ofCells[cell] ??= this.formOf(this.mesh.primary.elements.outline(cell)));
  }

  private formOf(corners: readonly Vector[]): Form {
    const [centre, key]: [Vector, number[]] = [meanOf(corners), []];
    const outline = corners.map((corner): Vector => {
      const [x, y, z] = plus(corner, centre, -1).map((length) => this.rounded(length));
      key.push(x, y, z);
      return [x, y, z];
    });
    return this.catalogue.find(key, (id) => new Form(id, outline, this.mesh.dimensions, this.degree));
  }
}
