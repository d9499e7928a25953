// A wind, however it is given, as components along chosen directions at cells or edges.
import { invalidOption } from "../../base/errors.js";
import { checkKeys } from "../../base/validate.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { SiteSpace, SparseKernel } from "../../grid/mesh/site-space.js";
import type { Sites } from "../../grid/mesh/sites.js";
import { type AddEntry, Sparse } from "../../grid/mesh/sparse.js";
import { type Vector, dot, scaled, vectorAt, vectorsOf } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import { type Expression, nameFinder } from "../formula/expression.js";
import { FieldFormula } from "../formula/field-formula.js";
import { type Definitions, type FieldInput, Scope } from "../formula/scope.js";

/** A wind on a `Mesh`, in one of three forms. */
export interface MeshWind {
  /** Eastward and northward in m/s, or along x and y. Arrays hold a value for each cell. */
  u?: FieldInput;
  v?: FieldInput;
  /** Instead: ψ in m²/s, with the wind k × ∇ψ. An array holds a value for each vertex. Its fluxes have no divergence. */
  streamFunction?: FieldInput;
  /** Instead: the wind along the normal of each edge. */
  normal?: FieldInput;
}

export const WIND_KEYS = ["u", "v", "streamFunction", "normal"] as const;

/** One component that is wanted. */
export interface Component {
  readonly direction: (site: number) => Vector;
  /** It is the wind along the normals of the edges. */
  readonly isNormal?: boolean;
}

export const normalComponent = (mesh: Mesh): Component => ({ direction: (edge) => mesh.normal(edge), isNormal: true });
export const CARTESIAN: readonly Component[] = [0, 1, 2].map((axis) => ({ direction: (): Vector => [Number(axis === 0), Number(axis === 1), Number(axis === 2)] }));

/** @internal For each side, what its edge's normal wind adds to the cell's wind vector (Perot 2000). */
export function perotVectors(mesh: Mesh): Float64Array {
  const { topology, surface } = mesh;
  return vectorsOf(topology.corners.length, (side) => {
    const [cell, edge] = [topology.cellOf[side], topology.edgeOf[side]];
    return scaled(surface.projection(mesh.at(cell), mesh.midpoints().at(edge)), (topology.sign(side) * mesh.lengths()[edge]) / mesh.areas()[cell]);
  });
}

/** Visits the cell at a site, or the two beside it with half the direction each. */
function cellsAt(mesh: Mesh, sites: Sites, site: number, direction: Vector, visit: (cell: number, direction: Vector) => void): void {
  if (sites === mesh) visit(site, direction);
  else for (let end = 0; end < 2; end++) visit(mesh.topology.edgeCell(site, end), scaled(direction, 0.5));
}

/** @internal From the normal winds to a component at `sites`, through the cells' vectors. */
export function fromNormals(mesh: Mesh, sites: Sites, { direction, isNormal }: Component, vectors: Float64Array = perotVectors(mesh)): Sparse {
  const { start, edgeOf } = mesh.topology;
  const addCell = (add: AddEntry) => (cell: number, along: Vector): void => {
    for (let side = start[cell]; side < start[cell + 1]; side++) add(edgeOf[side], dot(vectorAt(vectors, side), along));
  };
  return new Sparse(sites.cells, (site, add) => (isNormal ? add(site, 1) : cellsAt(mesh, sites, site, direction(site), addCell(add))));
}

interface Source {
  readonly label: string;
  readonly scope: Scope<Sites>;
  readonly expression: Expression;
  /** From its values to the normal winds, which `maps` then start from. */
  readonly toNormals?: Sparse;
  /** To its part of each component. */
  readonly maps: readonly Sparse[];
}

/** @internal A wind as formulas or arrays, and the linear maps from those to the components. */
export class WindPlan {
  readonly sources: readonly Source[];
  readonly steady: boolean;

  constructor(
    readonly mesh: Mesh,
    sites: Sites,
    components: readonly Component[],
    owner: string,
    wind: MeshWind,
    define: Definitions | undefined,
  ) {
    checkKeys(owner, wind, WIND_KEYS);
    const [key, ...others] = WIND_KEYS.filter((name) => wind[name] !== undefined).reverse();
    const source = (name: keyof MeshWind, at: Sites): Omit<Source, "maps"> => {
      const scope = new Scope(at, define);
      return { label: `${owner}.${name}`, scope, expression: scope.expression(`${owner}.${name}`, wind[name] ?? 0) };
    };
    if (key === "streamFunction" || key === "normal") {
      if (others.length > 0) throw invalidOption(`${owner}.${key}`, `${owner}.${key} gives the whole wind. Leave out either it or ${owner}.${others[0]}.`);
      const toNormals = new Sparse(mesh.edges, (edge, add) => [1, -1].forEach((sign, end) => add(mesh.topology.edgeVertex(edge, end), sign / mesh.lengths()[edge])));
      const maps = components.map((component) => fromNormals(mesh, sites, component));
      this.sources = [key === "normal" ? { ...source(key, sites === mesh ? mesh.midpoints() : sites), maps } : { ...source(key, mesh.corners), toNormals, maps }];
    } else {
      const at = [wind.u, wind.v].every((input) => ["string", "number", "undefined"].includes(typeof input)) ? sites : mesh;
      this.sources = (["u", "v"] as const).map((name) => {
        const share = (site: number, along: Vector): number => dot(name === "u" ? mesh.surface.east(at.at(site)) : mesh.surface.north(at.at(site)), along);
        const mapOf = ({ direction }: Component): Sparse =>
          new Sparse(sites.cells, (site, add) => (at === sites ? add(site, share(site, direction(site))) : cellsAt(mesh, sites, site, direction(site), (cell, along) => add(cell, share(cell, along)))));
        return { ...source(name, at), maps: components.map(mapOf) };
      });
    }
    this.steady = this.sources.every(({ expression }) => !nameFinder()(expression).has("t"));
  }

  /** The components at the start. */
  initial(): Float64Array[] {
    const [first, second] = this.sources.map(({ label, scope, expression, toNormals, maps }) => {
      const values = scope.finiteSample(label, expression);
      const input = toNormals?.apply(values) ?? values;
      return maps.map((map) => map.apply(input));
    });
    return first.map((values, component) => values.map((value, site) => value + (second?.[component][site] ?? 0)));
  }
}

/** @internal Keeps fields filled with a wind's components. */
export class WindFields {
  private readonly sources: { formula: FieldFormula; values: Field; toNormals?: [SparseKernel, Field]; maps: SparseKernel[] }[];

  constructor(
    plan: WindPlan,
    space: SiteSpace,
    private readonly components: readonly Field[],
  ) {
    plan.initial().forEach((values, component) => space.write(components[component], "The wind", values));
    this.sources = (plan.steady ? [] : plan.sources).map(({ label, scope, expression, toNormals, maps }) => {
      const [at, edges] = [space.beside(scope.grid), toNormals && space.beside(plan.mesh.midpoints())];
      const formula = new FieldFormula(at, scope, label, expression, new Map());
      return { formula, values: at.field(), toNormals: edges && toNormals && [edges.kernelOf(toNormals), edges.field()], maps: maps.map((map) => space.kernelOf(map)) };
    });
  }

  get steady(): boolean {
    return this.sources.length === 0;
  }

  evaluate(time: number): void {
    const { sources, components } = this;
    for (let index = 0; index < sources.length; index++) {
      const { formula, values, toNormals, maps } = sources[index];
      formula.evaluate(values, time);
      toNormals?.[0](toNormals[1], values);
      for (let k = 0; k < maps.length; k++) maps[k](components[k], toNormals?.[1] ?? values, 1, index > 0 ? components[k] : undefined);
    }
  }
}
