import { DUAL_EDGES, WaterForm, WaterSlot } from "../../../assembly/mesh/records.js";
import { tabulate } from "../../base/arrays.js";
import { lazy, once } from "../../base/once.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { SiteSpace, recordOf } from "../../grid/mesh/site-space.js";
import type { Sites } from "../../grid/mesh/sites.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { ORIGIN, type Vector, dot, norm, plus, scaled } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import { cellLaplacian } from "../../numerics/mesh/laplacian.js";
import { CARTESIAN, fromNormals, normalComponent } from "../../numerics/mesh/wind.js";
import { RungeKutta, type Stage, refresh } from "../../numerics/runge-kutta.js";
import type { Task } from "../../runtime/engine.js";
import type { Workspace } from "../../runtime/workspace.js";
import { sumOn } from "../mesh-measures.js";
import { CGridGeometry } from "./c-grid-geometry.js";
import type { Comparison, Core, View } from "./core.js";
import type { CGridScheme } from "./options.js";
import type { Local, Problem } from "./problem.js";
import { upwindPv } from "./upwind-pv.js";

/** TRiSK, Peixoto's consistent variant, and everything between them. */
export class CGrid implements Core {
  readonly cells: SiteSpace<Mesh>;
  readonly areas: Float64Array;
  readonly pvSites: Sites;
  readonly pvAreas: Float64Array;
  readonly names: readonly string[] = ["h", "normal_velocity"];
  readonly stepper: RungeKutta;
  /** RK4 takes frequencies up to 2.83 per step, and the highest on hexagons is √6 times the speed over the spacing. */
  readonly courantLimit: number = 1.15;
  private readonly geometry: CGridGeometry;
  private readonly curl: Sparse;
  private readonly vertexDepth: Sparse;
  private readonly toCells: () => { wind: Sparse[]; mean: Sparse };
  private readonly fields: { vertexPv: Field; edgePv: Field; flux: Field };
  private readonly tasks: { [Name in "vertexPv" | "edgeFluxes" | "cellForces" | "accelerateEdges" | "edgeWaveRate"]: Task<Name> };
  private readonly upwind: ((u: Field, dt: number) => void) | undefined;
  private readonly record: number;
  private readonly form: number;
  private readonly weighted: number;

  constructor(
    workspace: Workspace,
    private readonly problem: Problem,
    private readonly scheme: CGridScheme,
  ) {
    const { mesh, mesh: { topology } } = problem;
    const upwinds = scheme.edgePv !== "mean" && scheme.edgePv !== "distance";
    const cells = (this.cells = new SiteSpace(workspace, mesh, upwinds ? 260 : 140));
    const geometry = (this.geometry = new CGridGeometry(mesh, scheme));
    const [edges, vertices] = [cells.beside(geometry.points), cells.beside(mesh.corners)];
    [this.areas, this.pvSites, this.pvAreas, this.curl, this.vertexDepth] = [mesh.areas(), mesh.corners, geometry.triangleAreas, geometry.curl(), geometry.vertexDepth()];
    this.toCells = once(() => ({ wind: CARTESIAN.map((component) => fromNormals(mesh, mesh, component, geometry.perot)), mean: geometry.cellMean() }));
    const [h, u] = [cells.steadyField(problem.depth), edges.field()];
    edges.write(u, "The wind", problem.wind(geometry.points, [normalComponent(mesh)])[0]);
    this.stepper = new RungeKutta([h, u]);
    this.fields = { vertexPv: vertices.field(), edgePv: edges.field(), flux: edges.field() };
    this.weighted = Number(scheme.edgeDepth === "barycentric" || scheme.edgePv === "distance");
    this.form = (scheme.kineticEnergy === "perot" ? WaterForm.PerotEnergy : 0) | { trisk: WaterForm.KiteCoriolis, perot: WaterForm.PerotCoriolis, triangles: 0 }[scheme.tangentialWind];
    const sides = topology.mostSides;
    const scratch = workspace.scratch(sides * workspace.engine.lanes);
    const dual = scheme.tangentialWind === "triangles" ? geometry.tangentialWeights() : undefined;
    const entryOf = (side: number): number => cells.entry(topology.cellOf[side], sides, side - topology.start[topology.cellOf[side]]);
    this.record = recordOf(workspace, WaterSlot.Size, {
      ...this.vertexTables(vertices),
      ...this.edgeTables(edges),
      [WaterSlot.Sides]: sides,
      [WaterSlot.CellLinks]: cells.links(sides, (cell, row) => row.forEach((_, k) => (row[k] = topology.edgeOf[topology.sideAt(cell, k)]))),
      [WaterSlot.CellWeights]: this.sideWeights(),
      [WaterSlot.ForceLinks]: edges.links(2, (edge, row) => row.forEach((_, end) => (row[end] = entryOf(topology.sideOf(edge, end))))),
      [WaterSlot.DualLinks]: dual && edges.linksOf(dual, DUAL_EDGES),
      [WaterSlot.DualWeights]: dual && edges.weightsOf(dual, DUAL_EDGES),
      [WaterSlot.PerSpacing]: edges.steadyField(mesh.spacings().map((spacing) => 1 / spacing)).address,
      [WaterSlot.PerArea]: cells.steadyField(this.areas.map((area) => 1 / area)).address,
      [WaterSlot.Bottom]: cells.steadyField(problem.bottom).address,
      [WaterSlot.VertexPv]: this.fields.vertexPv.address,
      [WaterSlot.EdgePv]: this.fields.edgePv.address,
      [WaterSlot.Flux]: this.fields.flux.address,
      [WaterSlot.Forces]: cells.weights(sides),
      [WaterSlot.Scratch]: scratch.address,
      [WaterSlot.ScratchSize]: scratch.size,
    });
    this.upwind = upwinds ? upwindPv(geometry, scheme, edges, this.fields.vertexPv, this.fields.edgePv) : undefined;
    this.tasks = {
      vertexPv: vertices.task("vertexPv"),
      edgeFluxes: edges.task("edgeFluxes", 0.5),
      cellForces: cells.task("cellForces", 3),
      accelerateEdges: edges.task("accelerateEdges", 0.5),
      edgeWaveRate: edges.task("edgeWaveRate", 0.5),
    };
  }

  /** With `pressure` 0 only the Coriolis term accelerates. */
  stage({ record: stage, input, toNext, toSum }: Stage, dt: number, lead: number = dt, pressure: number = 1): void {
    const { tasks, record, scheme } = this;
    const ownPv = scheme.conserve === "energy" ? 0.5 : 1;
    refresh(input);
    tasks.vertexPv(record, stage);
    tasks.edgeFluxes(record, stage, this.weighted);
    this.upwind?.(input[1], lead);
    tasks.cellForces(record, stage, this.form, toNext * dt, toSum * dt, this.problem.gravity, ownPv, pressure);
    tasks.accelerateEdges(record, stage, Number(scheme.tangentialWind === "triangles"), toNext * dt, toSum * dt, ownPv);
  }

  waveRates(): Field {
    const { stepper: { state }, fields: { flux } } = this;
    refresh(state);
    this.tasks.edgeWaveRate(this.record, flux.address, state[0].address, state[1].address, 4 + this.weighted, this.problem.gravity);
    return flux;
  }

  view(): View {
    const { problem: { mesh }, fields } = this;
    const copyOf = (field: Field): Float64Array => new Float64Array(field.space.read(field));
    const [h, u] = this.stepper.state.map(copyOf);
    const probed = once(() => ({ coriolis: this.stepper.tendency((stage) => this.stage(stage, 1, 0, 0))[1], pv: copyOf(fields.vertexPv), flux: copyOf(fields.flux) }));
    const view: View = lazy<View>({
      h: () => h,
      wind: () => this.toCells().wind.map((matrix) => matrix.apply(u)),
      kineticEnergy: () => {
        if (this.scheme.kineticEnergy === "perot") {
          const [x, y, z] = view.wind;
          return tabulate(mesh.cells, (cell) => (x[cell] ** 2 + y[cell] ** 2 + z[cell] ** 2) / 2);
        }
        const energy = new Float64Array(mesh.cells);
        mesh.topology.edgeOf.forEach((edge, side) => (energy[mesh.topology.cellOf[side]] += this.energyWeight(side) * u[edge] ** 2));
        return energy;
      },
      vorticity: () => this.toCells().mean.apply(this.curl.apply(u)),
      cellPv: () => this.toCells().mean.apply(probed().pv),
      pv: () => probed().pv,
      pvDepth: () => this.vertexDepth.apply(h),
      coriolisWork: () => {
        const [{ flux, coriolis }, lengths, spacings] = [probed(), mesh.lengths(), mesh.spacings()];
        return sumOn(this.geometry.points, (edge) => lengths[edge] * spacings[edge] * flux[edge] * coriolis[edge]);
      },
    });
    return view;
  }

  compare(exact: (point: Vector) => Local): Record<string, Comparison> {
    const { problem: { mesh }, geometry, geometry: { points }, stepper, areas } = this;
    const [{ h, kineticEnergy, pv }, weights] = [this.view(), geometry.tangentialWeights()];
    const [[rise, acceleration], [, coriolis]] = [1, 0].map((pressure) => stepper.tendency((stage) => this.stage(stage, 1, 0, pressure)));
    const tangential = weights.apply(stepper.state[1].space.read(stepper.state[1]));
    const [atCells, atEdges, atVertices] = [mesh, points, mesh.corners].map((sites) => Array.from({ length: sites.cells }, (_, site) => exact(sites.at(site))));
    const along = (edge: number): number => dot(atEdges[edge].wind, mesh.tangent(edge, points));
    const trueCoriolis = (edge: number): number => (atEdges[edge].vorticity + atEdges[edge].coriolis) * along(edge);
    const trueGradient = (edge: number): number => dot(atEdges[edge].gradient, mesh.normal(edge));
    const inconsistency = (edge: number): number => {
      let sum = ORIGIN;
      weights.each(edge, (other, weight) => (sum = plus(sum, mesh.normal(other), weight)));
      return norm(plus(sum, mesh.tangent(edge, points), -1));
    };
    const laplacian = cellLaplacian(mesh).apply(h);
    const onEdges = tabulate(mesh.edges, (edge) => mesh.lengths()[edge] * mesh.spacings()[edge]);
    return {
      divergence: { units: "m s-1", sites: mesh, areas, error: (cell) => rise[cell] + atCells[cell].divergence },
      pv: { units: "m-1 s-1", sites: mesh.corners, areas: this.pvAreas, error: (vertex) => pv[vertex] - (atVertices[vertex].vorticity + atVertices[vertex].coriolis) / atVertices[vertex].depth },
      kinetic_energy: { units: "m2 s-2", sites: mesh, areas, error: (cell) => kineticEnergy[cell] - norm(atCells[cell].wind) ** 2 / 2 },
      gradient: { units: "m s-2", sites: points, areas: onEdges, error: (edge) => coriolis[edge] - acceleration[edge] - trueGradient(edge) },
      tangential_wind: { units: "m s-1", sites: points, areas: onEdges, error: (edge) => tangential[edge] - along(edge) },
      coriolis: { units: "m s-2", sites: points, areas: onEdges, error: (edge) => coriolis[edge] - trueCoriolis(edge) },
      acceleration: { units: "m s-2", sites: points, areas: onEdges, error: (edge) => acceleration[edge] - trueCoriolis(edge) + trueGradient(edge) },
      inconsistency: { units: "1", sites: points, areas: onEdges, error: inconsistency },
      laplacian: { units: "m-1", sites: mesh, areas, error: (cell) => laplacian[cell] - atCells[cell].laplacian },
    };
  }

  /** Peixoto 2016, eq. 13. */
  private energyWeight(side: number): number {
    const { mesh, mesh: { topology } } = this.problem;
    return (mesh.lengths()[topology.edgeOf[side]] * mesh.spacings()[topology.edgeOf[side]]) / (4 * this.areas[topology.cellOf[side]]);
  }

  private vertexTables(vertices: SiteSpace): Record<number, number> {
    const { curl, vertexDepth } = this;
    const coriolis = this.problem.coriolisAt(vertices.grid, (values) => vertexDepth.apply(values));
    const fill = (key: "columns" | "weights") => (vertex: number, row: Float64Array): void =>
      row.forEach((_, slot) => (row[slot] = slot < 3 ? curl[key][curl.entry(vertex, slot)] : slot < 6 ? vertexDepth[key][vertexDepth.entry(vertex, slot - 3)] : coriolis[vertex]));
    return { [WaterSlot.VertexLinks]: vertices.links(6, fill("columns")), [WaterSlot.VertexWeights]: vertices.weights(7, fill("weights")) };
  }

  private edgeTables(edges: SiteSpace): Record<number, number> {
    const { geometry, weighted, problem: { mesh: { topology } } } = this;
    const depth = geometry.edgeDepth();
    const { start, columns, weights } = depth;
    const share = (edge: number): number => (this.scheme.edgePv === "distance" ? geometry.shareOfSecond(edge) : 0.5);
    return {
      [WaterSlot.EdgeLinks]: edges.links(4 + weighted, (edge, row) => row.forEach((_, slot) => (row[slot] = slot < 2 ? topology.edgeVertex(edge, slot) : columns[depth.entry(edge, slot - 2)]))),
      [WaterSlot.EdgeWeights]: weighted && edges.weights(4, (edge, row) => row.set([share(edge), ...weights.subarray(start[edge], start[edge + 1])])),
    };
  }

  /** As `cellForces` reads them, with vectors in the cell's east and north. */
  private sideWeights(): number {
    const { geometry, scheme: { kineticEnergy, tangentialWind }, problem: { mesh, mesh: { topology, surface } } } = this;
    const shares = tangentialWind === "trisk" ? geometry.runningKites() : [];
    const weightsOf = (side: number): number[] => {
      const [edge, sign, centre] = [topology.edgeOf[side], topology.sign(side), mesh.at(topology.cellOf[side])];
      const length = sign * mesh.lengths()[edge];
      const inPlane = (vector: Vector): number[] => [dot(vector, surface.east(centre)), dot(vector, surface.north(centre))];
      const weights = kineticEnergy === "perot" ? [length, ...inPlane(geometry.perotVector(side))] : [length, this.energyWeight(side)];
      if (tangentialWind === "trisk") weights.push(shares[side]);
      if (tangentialWind === "perot") weights.push(...inPlane(scaled(geometry.perotVector(side), 1 / length)), ...inPlane(scaled(mesh.tangent(edge, geometry.points), (sign * mesh.spacings()[edge]) / 2)));
      return weights;
    };
    const width = weightsOf(0).length;
    return this.cells.weights(width * topology.mostSides, (cell, row) => topology.sidesOf(cell).forEach((side, k) => row.set(weightsOf(side), k * width)));
  }
}
