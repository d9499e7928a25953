// How a file describes where its fields lie: CF axes for a grid, and UGRID for a mesh.
import { strideOf, tabulate, transposed } from "../base/arrays.js";
import { once } from "../base/once.js";
import { ranksOf, slabsOf } from "../grid/across.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import type { Location, Mesh } from "../grid/mesh/mesh.js";
import { interpolationTo, regularGridOver } from "../grid/mesh/remap.js";
import type { Sites } from "../grid/mesh/sites.js";
import type { Surface } from "../grid/mesh/surface.js";
import { vectorAt } from "../grid/mesh/vectors.js";
import { planOf } from "../grid/part.js";
import type { Layers, StructuredGrid } from "../grid/structured.js";
import type { Variable } from "../models/model.js";
import { hasLevels } from "../models/spans.js";
import type { Reals } from "../runtime/engine.js";
import type { FilePlan, Values, VariablePlan } from "./netcdf/classic-writer.js";

export interface Placement extends FilePlan {
  /** The dimensions and attributes of a field; undefined if there is no place for it. */
  fieldAt(location: Location, lacks?: Variable["lacks"]): Pick<VariablePlan, "dimensions" | "attributes"> | undefined;
  /** A model's array, or this rank's part of it, in the file's order. */
  arranged(values: Reals, lacks?: Variable["lacks"]): Values;
  /** The same for a variable of a grid of levels that has one value for a column, from this rank's nodes. */
  byColumns?(values: Reals): Values;
  /** Variables with records that follow the fields, and that `recorded` gives. */
  readonly extras?: readonly VariablePlan[];
  /** Those of its own variables that change from record to record. */
  recorded?(name: string, length: number): Values | undefined;
}

export const PIECE = 2 ** 16;

const AXES = {
  x: { units: "m", axis: "X", long_name: "x" },
  y: { units: "m", axis: "Y", long_name: "y" },
  z: { units: "m", axis: "Z", long_name: "z", positive: "up" },
  pressure: { units: "hPa", axis: "Z", long_name: "pressure", standard_name: "air_pressure", positive: "down" },
  height: { units: "m", axis: "Z", long_name: "height", positive: "up" },
  lon: { units: "degrees_east", axis: "X", long_name: "longitude", standard_name: "longitude" },
  lat: { units: "degrees_north", axis: "Y", long_name: "latitude", standard_name: "latitude" },
} as const;

const planetOf = ({ radius }: Sites | StructuredGrid): FilePlan["attributes"] => (radius === undefined ? {} : { planet_radius: [radius] });

const withBounds = (name: string, dimension: string, attributes: VariablePlan["attributes"], centres: Float64Array, faces: Float64Array): VariablePlan[] => [
  { name, type: "float64", dimensions: [dimension], attributes, values: centres },
  { name: `${name}_bounds`, type: "float64", dimensions: [dimension, "bounds"], values: tabulate(2 * centres.length, (k) => faces[(k + 1) >> 1]) },
];

/** The auxiliary coordinate of an axis of pressure. */
const heightsOf = ({ heights, heightFaces }: Layers): VariablePlan[] =>
  withBounds("height", "pressure", { units: "m", long_name: "height in the standard atmosphere", standard_name: "barometric_altitude", positive: "up", bounds: "height_bounds" }, heights, heightFaces);

/** Both coordinates of layers. */
export const layerCoordinates = (layers: Layers): VariablePlan[] => [...withBounds("pressure", "pressure", { ...AXES.pressure, bounds: "pressure_bounds" }, layers.pressures, layers.pressureFaces), ...heightsOf(layers)];

export function gridPlacement(part: StructuredGrid, areas: Float64Array): Placement {
  const grid = part.whole;
  // CF orders dimensions as z, y, x, which is the reverse of the arrays of a grid that starts with x.
  const order = grid.axes[0].name === "x" ? [...grid.shape.keys()].reverse() : [...grid.shape.keys()];
  const [rank, dimensions] = [grid.shape.length, order.map((axis) => grid.axes[axis].name)];
  const [planes, perPlane] = [grid.shape[0], strideOf(grid.shape, 0)];
  const byPlanes: Placement["arranged"] = (own) => (put) => {
    for (const [first, slab] of slabsOf(part, own)) {
      const count = slab.length / perPlane;
      const values = order[0] === 0 ? slab : transposed(slab, grid.shape.with(0, count), order);
      // Where the file turns the axes round, a slab is a short run of each of its rows.
      if (order[0] === 0) put(first * perPlane, values);
      else for (let row = 0; row < perPlane; row++) put(row * planes + first, values.subarray(row * count, (row + 1) * count));
    }
  };
  const arranged = part === grid ? (values: Reals): Values => transposed(values, grid.shape, order) : byPlanes;
  const axes = grid.axes.flatMap(({ name, cells, spacing }, axis): VariablePlan[] => {
    // A map may carry nodes round the ends, and a picture must bring them back.
    const period = hasLevels(grid) && grid.boundary[axis][0] === "periodic" ? [cells * spacing] : undefined;
    return withBounds(name, name, { ...AXES[name], bounds: `${name}_bounds`, period }, grid.centres(axis), grid.faces(axis));
  });
  const attributes = { units: ["m", "m2", "m3"][rank - 1], long_name: `cell ${["length", "area", "volume"][rank - 1]}`, standard_name: rank === 2 ? "cell_area" : undefined };
  return {
    dimensions: { ...Object.fromEntries(grid.axes.map(({ name, cells }) => [name, cells])), bounds: 2 },
    attributes: { Conventions: "CF-1.8", ...planetOf(grid) },
    variables: [...axes, ...(grid.axes[0].layers ? heightsOf(grid.axes[0].layers) : []), { name: "cell_area", type: "float64", dimensions, attributes, values: arranged(areas) }],
    fieldAt: (location) => (location === "cell" ? { dimensions, attributes: { cell_measures: [undefined, "area: cell_area", "volume: cell_area"][rank - 1], coordinates: grid.axes[0].layers && "height" } } : undefined),
    arranged,
    byColumns: (own) => (put) => {
      const plan = planOf(part);
      for (const [first, slab] of slabsOf(plan, own.subarray(0, plan.cells))) put(first * strideOf(plan.shape, 0), slab);
    },
  };
}

/** Values that are made a piece at a time, as they are written. */
const inPieces = (count: number, value: (index: number) => number): Values => (put) => {
  for (let first = 0; first < count; first += PIECE) put(first, tabulate(Math.min(PIECE, count - first), (k) => value(first + k)));
};

const inSlabs = (sites: Sites, own: () => Reals): Values => (put) => {
  for (const [first, slab] of slabsOf(sites, own())) put(first, slab);
};

const links = (name: string, role: string, dimensions: string[], values: Values, fill?: number[]): VariablePlan => ({ name, type: "int32", dimensions, values, attributes: { cf_role: role, start_index: [0], _FillValue: fill } });

/** `part` is a mesh, or one rank's part of one. */
export function meshPlacement(part: Mesh, areas: Float64Array): Placement {
  const { whole: mesh, whole: { topology, period, topology: { mostSides } } } = part;
  const arranged: Placement["arranged"] = (own) => (part === mesh ? own : inSlabs(part, () => own));
  const axes = period ? (["x", "y"] as const) : (["lon", "lat"] as const);
  const [dimensionOf, ugridName] = [{ cell: "mesh_face", edge: "mesh_edge", vertex: "mesh_node" }, { cell: "face", edge: "edge", vertex: "node" }];
  const namesAt = (location: Location): string[] => axes.map((axis) => (location === "cell" ? axis : `${dimensionOf[location]}_${axis}`));
  const coordinates = (["cell", "edge", "vertex"] as const).flatMap((location) =>
    namesAt(location).map((name, k): VariablePlan => ({ name, type: "float64", dimensions: [dimensionOf[location]], attributes: { ...AXES[axes[k]], axis: undefined }, values: inSlabs(part.sitesAt(location), () => part.sample((position) => position[k], location)) })),
  );
  const corner = (cell: number, k: number): number => (k < topology.sides(cell) ? topology.corners[topology.start[cell] + k] : -1);
  const fieldAt: Placement["fieldAt"] = (location) => ({
    dimensions: [dimensionOf[location]],
    attributes: { mesh: "mesh", location: ugridName[location], coordinates: namesAt(location).join(" "), cell_measures: location === "cell" ? "area: cell_area" : undefined },
  });
  const description = {
    cf_role: "mesh_topology",
    long_name: mesh.origin,
    topology_dimension: [2],
    node_coordinates: namesAt("vertex").join(" "),
    edge_coordinates: namesAt("edge").join(" "),
    face_coordinates: namesAt("cell").join(" "),
    face_node_connectivity: "mesh_face_nodes",
    edge_node_connectivity: "mesh_edge_nodes",
    face_dimension: "mesh_face",
    edge_dimension: "mesh_edge",
  };
  return {
    dimensions: { mesh_face: mesh.cells, mesh_edge: mesh.edges, mesh_node: mesh.vertices, mesh_corner: mostSides, bounds: 2 },
    attributes: { Conventions: "CF-1.8 UGRID-1.0", ...planetOf(mesh), ...(period ? { x_period: [period[0]], y_period: [period[1]] } : {}) },
    variables: [
      { name: "mesh", type: "int32", dimensions: [], attributes: description, values: [0] },
      ...coordinates,
      links("mesh_face_nodes", "face_node_connectivity", ["mesh_face", "mesh_corner"], inPieces(mesh.cells * mostSides, (at) => corner(Math.floor(at / mostSides), at % mostSides)), [-1]),
      links("mesh_edge_nodes", "edge_node_connectivity", ["mesh_edge", "bounds"], inPieces(2 * mesh.edges, (at) => topology.edgeVertex(at >> 1, at & 1))),
      { name: "cell_area", type: "float64", dimensions: ["mesh_face"], attributes: { ...fieldAt("cell")?.attributes, cell_measures: undefined, units: "m2", long_name: "cell area", standard_name: "cell_area" }, values: arranged(areas) },
    ],
    fieldAt,
    arranged,
  };
}

export const axesOf = ({ radius, dimensions }: ElementMesh): (keyof typeof AXES)[] => (radius === undefined ? (["x", "y", "z"] as const) : (["lon", "lat", "height"] as const)).slice(0, dimensions);

export function coordinateOf(surface: Surface, points: Float64Array, name: string): (site: number) => number {
  const axis = surface.coordinates.indexOf(name);
  return (site) => surface.position(vectorAt(points, site))[axis];
}

/** `part` is a mesh, or one rank's part of one. */
export function elementPlacement(part: ElementMesh, areas: Float64Array): Placement {
  const { whole, dimensions, centring, primary: { elements, elements: { start, corners, points, period, surface }, tags, origin } } = part;
  const [kind, axes] = [dimensions === 2 ? "face" : "volume", axesOf(whole)];
  const [location, width] = [centring === "node" ? "node" : kind, start.reduce((most, end, k) => Math.max(most, end - (start[k - 1] ?? 0)))];
  const arranged: Placement["arranged"] = (own) => (part === whole ? own : inSlabs(part, () => own));
  const namesAt = (where: string): string => axes.map((axis) => `mesh_${where}_${axis}`).join(" ");
  const places = (where: string, all: Float64Array): VariablePlan[] =>
    axes.map((axis) => ({ name: `mesh_${where}_${axis}`, type: "float64", dimensions: [`mesh_${where}`], attributes: { ...AXES[axis], axis: undefined }, values: inPieces(all.length / 3, coordinateOf(surface, all, axis)) }));
  const place = { dimensions: [`mesh_${location}`], attributes: { mesh: "mesh", location, coordinates: namesAt(location) } };
  const description = { cf_role: "mesh_topology", long_name: origin, topology_dimension: [dimensions], node_coordinates: namesAt("node"), [`${location}_coordinates`]: namesAt(location), [`${kind}_node_connectivity`]: `mesh_${kind}_nodes`, [`${kind}_dimension`]: `mesh_${kind}` };
  const shapes = { cf_role: "volume_shape_type", flag_values: [4, 5, 6, 8], flag_meanings: "tetrahedron pyramid wedge hexahedron" };
  const optional: (VariablePlan | false | undefined)[] = [
    dimensions === 3 && { name: "mesh_volume_types", type: "int32", dimensions: ["mesh_volume"], attributes: shapes, values: inPieces(elements.count, (element) => start[element + 1] - start[element]) },
    tags && { name: "mesh_node_tag", type: "int32", dimensions: ["mesh_node"], attributes: { units: "1", long_name: "number of the node in its source" }, values: tags },
  ];
  return {
    dimensions: { mesh_node: elements.nodes, [`mesh_${kind}`]: elements.count, mesh_corner: width },
    attributes: { Conventions: "CF-1.8 UGRID-1.0", foehn_centring: centring, ...(whole.radius === undefined ? { x_period: [period[0]], y_period: [period[1]] } : planetOf(whole)) },
    variables: [
      { name: "mesh", type: "int32", dimensions: [], attributes: { ...description, volume_shape_type: dimensions === 3 ? "mesh_volume_types" : undefined }, values: [0] },
      ...places("node", points),
      ...(centring === "node" ? [] : places(kind, whole.points)),
      links(`mesh_${kind}_nodes`, `${kind}_node_connectivity`, [`mesh_${kind}`, "mesh_corner"], inPieces(elements.count * width, (at, element = Math.floor(at / width)) => (start[element] + (at % width) < start[element + 1] ? corners[start[element] + (at % width)] : -1)), [-1]),
      ...optional.filter((plan): plan is VariablePlan => Boolean(plan)),
      { name: "cell_area", type: "float64", dimensions: place.dimensions, attributes: { ...place.attributes, units: `m${dimensions}`, long_name: `${dimensions === 2 ? "area" : "volume"} that a value stands for` }, values: arranged(areas) },
    ],
    fieldAt: () => ({ ...place, attributes: { ...place.attributes, cell_measures: `${dimensions === 2 ? "area" : "volume"}: cell_area` } }),
    arranged,
  };
}

/** A mesh's fields, interpolated to a grid, or to a regular one of a spacing. Where ranks share the mesh, the first takes their slabs and does that. */
export function regularPlacement(part: Mesh | ElementMesh, target: number | StructuredGrid): Omit<Placement, "arranged"> & { readonly grid: StructuredGrid; arranged(values: Reals): Float64Array } {
  const { whole: mesh } = part;
  const grid = typeof target === "number" ? regularGridOver(mesh, target) : target;
  const [weights, placement] = [ranksOf(part)?.rank ? undefined : once(() => interpolationTo(mesh, grid)), gridPlacement(grid, grid.cellAreas())];
  const arranged = (values: Reals): Float64Array => {
    const slabs = slabsOf(part, values);
    if (weights) return placement.arranged(part === mesh ? weights().apply(values) : weights().applyInSlabs(slabs)) as Float64Array;
    // The other ranks send theirs, and get none.
    slabs.next();
    return new Float64Array(0);
  };
  return { ...placement, grid, arranged };
}
