// Pictures of the air on a mesh of elements: a plane through it, with isentropes if it stands and streamlines if it lies.
import { extremes, tabulate, transposed } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { Elements } from "../../grid/elements/elements.js";
import { samplingOnGlobe } from "../../grid/elements/locate-globe.js";
import { samplingOn } from "../../grid/elements/locate.js";
import { boundsOf } from "../../grid/mesh/remap.js";
import { UNIT_SPHERE } from "../../grid/mesh/surface.js";
import { polygonsOf } from "../../grid/mesh/topology.js";
import { unit, vectorsOf } from "../../grid/mesh/vectors.js";
import { type Axis, StructuredGrid } from "../../grid/structured.js";
import { elementMeshIn } from "../../io/elements/stored.js";
import { type Dataset, type StoredVariable, numberAttribute, readRecord, textAttribute, variableNamed } from "../../io/netcdf/dataset.js";
import { lineFigures } from "./air-line.js";
import { ROCK_COLOUR } from "../colours.js";
import { type FieldFigure, type Lines, type Place, contoursThrough, drawField } from "./field-figure.js";
import { type FigureOptions, figuresOf, recordTimes } from "./figures.js";
import { drawGlobe } from "./globe-figure.js";
import { landOn } from "../land.js";
import { nodesOf } from "../nodes.js";
import { SAMPLES, pathOf } from "./plane-figures.js";
import { type Side, centreOf, sideAlong } from "../planes.js";
import { coloursFor } from "../range.js";
import { isEarth, traced } from "../relief.js";
import { type Cut, cutOf, solidBoundsOf } from "../slice.js";
import { chooseVariable, describeTime, titleOf } from "../stored/stored.js";
import { streamlinesOf } from "../streamlines.js";
import { element } from "../svg.js";
import type { Range } from "../ticks.js";
import { GLOBE_CENTRE, viewAttributes } from "../views.js";

const ISENTROPES = 20;
/** A plane on the very edge of the mesh is moved in by this share of it. */
const INSIDE = 1e-6;

interface Cutting {
  readonly x: Side;
  readonly y: Side;
  /** With x varying fastest, and NaN outside the mesh. */
  sample(values: Float64Array): Float64Array;
}

/** The bottoms of the columns on a globe. An element of a column stands on the one before it. */
function groundOf(solids: Elements): Elements {
  const half = (solid: number, top: number): Int32Array => ((corners): Int32Array => corners.subarray((top * corners.length) / 2, ((top + 1) * corners.length) / 2))(solids.cornersOf(solid));
  const lowest = [...Array(solids.count).keys()].filter((solid) => solid === 0 || half(solid, 0)[0] !== half(solid - 1, 1)[0]);
  return new Elements(UNIT_SPHERE, vectorsOf(solids.nodes, (node) => unit(solids.at(node))), polygonsOf(lowest.length, (column) => [...half(lowest[column], 0)]));
}

/** The bottom of a globe is its ground, however high that lies. */
function cutting(mesh: ElementMesh, bounds: Readonly<Record<string, Range>>, cut: Cut | undefined): Cutting {
  const [{ radius, primary: { elements } }, shown] = [mesh, Object.keys(bounds).filter((name) => name !== cut?.name)];
  const [x, y] = shown.map((name, k) => sideAlong({ name, range: bounds[name], places: new Float64Array(0), mapped: false }, SAMPLES[k]));
  const axisOf = (name: string): Axis => {
    const [[low, high], cells] = [bounds[name], SAMPLES[shown.indexOf(name)] ?? 1];
    const margin = INSIDE * (high - low);
    return { name: name as Axis["name"], cells, spacing: (high - low) / cells, first: cut?.name === name ? Math.max(low + margin, Math.min(high - margin, cut.value)) : low + (high - low) / cells / 2 };
  };
  const gridOf = (names: readonly string[]): StructuredGrid => new StructuredGrid(names.map(axisOf), [], radius);
  if (radius === undefined) {
    const weights = samplingOn(elements, mesh.centring === "node", gridOf(Object.keys(bounds)));
    return { x, y, sample: (values) => transposed(weights.apply(values), [x.cells, y.cells], [1, 0]) as Float64Array };
  }
  const weights = cut?.name === "z" && cut.value === bounds.z[0] ? samplingOnGlobe(groundOf(elements), true, gridOf(["lat", "lon"])) : samplingOnGlobe(elements, true, gridOf(["z", "lat", "lon"]));
  return { x, y, sample: (values) => weights.apply(values) };
}

/** Covers the samples that have no value. */
function rockOf({ x, y }: Cutting, values: Float64Array, place: Place): string {
  const runs: number[][][] = [];
  for (let flat = 0, first = 0; flat < values.length; flat++) {
    const [column, row] = [flat % x.cells, Math.floor(flat / x.cells)];
    if (!Number.isNaN(values[flat])) continue;
    if (column === 0 || !Number.isNaN(values[flat - 1])) first = column;
    if (column + 1 === x.cells || !Number.isNaN(values[flat + 1])) runs.push([[centreOf(x, first - 0.5), centreOf(y, row)], [centreOf(x, column + 0.5), centreOf(y, row)]]);
  }
  return runs.length === 0 ? "" : element("path", { d: pathOf(runs, place), stroke: ROCK_COLOUR, "stroke-width": 2 });
}

function planeOf(dataset: Dataset, mesh: ElementMesh, slice: FigureOptions["slice"]): { bounds: Record<string, Range>; cut?: Cut } {
  if (mesh.dimensions === 2) {
    if (slice) throw invalidOption("slice", `${dataset.name} holds a slice already, so slice can only pick a line of it, by x or z.`);
    const [x, z] = boundsOf(mesh);
    return { bounds: { x, z } };
  }
  const [bounds, [name, value]] = [solidBoundsOf(mesh), textAttribute(dataset, "plot_slice").split("=")];
  const usual = name ? { name, value: Number(value) } : bounds.y ? { name: "y", value: (bounds.y[0] + bounds.y[1]) / 2 } : { name: "z", value: bounds.z[0] };
  return { bounds, cut: slice ? cutOf(slice, Object.keys(bounds), (axis) => bounds[axis]) : usual };
}

/** As `figuresOf`. */
export async function airFigures(dataset: Dataset, records: readonly number[], options: FigureOptions, edgesAt?: (record: number) => Lines): Promise<(record: number) => string> {
  const [variable, mesh] = [chooseVariable(dataset, options.variable), elementMeshIn(dataset) as ElementMesh];
  if (variable.shape.length === 1) return figuresOf(dataset, records, options);
  if (mesh.radius === undefined && Object.keys(options.slice ?? {}).length === mesh.dimensions - 1) return lineFigures(dataset, mesh, variable, records, options);
  const [{ bounds, cut }, times] = [planeOf(dataset, mesh, options.slice), recordTimes(dataset)];
  const [plane, isLevel] = [cutting(mesh, bounds, cut), cut?.name === "z"];
  const [{ x, y }, isMap] = [plane, isLevel && mesh.radius !== undefined];
  if (options.whole && !isMap) throw invalidOption("whole", `whole is for maps, and ${variable.name} is not on one.`);
  const read = (stored: StoredVariable, record: number): Float64Array => plane.sample(readRecord(stored, record));
  const ranges = records.map((record) => extremes(read(variable, record).filter(Number.isFinite)));
  const [asked, scale] = [viewAttributes(options, isMap), coloursFor(ranges, options.scale === "log", options.range)];
  const where = !cut ? "" : isMap && cut.value === bounds.z[0] ? ", at the ground" : `, at ${cut.name} = ${formatNumber(cut.value)}${mesh.radius === undefined || isLevel ? " m" : "°"}`;
  const figureAt = (record: number, remark: string = ""): FieldFigure => ({
    ...{ title: textAttribute(dataset, "title") || variable.name, caption: describeTime(dataset, times[record]) + where + remark },
    ...{ x, y, values: read(variable, record), scale, scaleTitle: titleOf(variable), edges: edgesAt?.(record) },
  });
  if (isMap) {
    const [lon, lat] = [x, y].map((side) => nodesOf(side.name, tabulate(side.cells, (cell) => centreOf(side, cell))));
    const ground = (cut?.value === bounds.z[0] ? plane : cutting(mesh, bounds, { name: "z", value: bounds.z[0] })).sample(mesh.sample((position) => position[mesh.coordinates.indexOf("height")]));
    const geography = { land: isEarth(lon, lat, ground) ? await landOn(mesh.radius) : [], marker: [], track: [] };
    const centre = [asked.plot_centre ?? [], numberAttribute(dataset, "plot_centre")].find(({ length }) => length === 2) ?? GLOBE_CENTRE;
    return (record) => ((asked.plot_view ?? textAttribute(dataset, "plot_view")) === "globe" ? drawGlobe(figureAt(record), geography, centre) : drawField({ ...figureAt(record), geography }));
  }
  const [theta, u, v] = ["theta", "u", "v"].map((name) => variableNamed(dataset, name));
  return (record) => {
    // Values on elements have steps, which contours would follow.
    const warmth = !isLevel && theta && mesh.centring === "node" ? read(theta, record) : undefined;
    const range = warmth && extremes(warmth.filter(Number.isFinite));
    const isentropes = warmth && range && range[1] - range[0] > 1e-6 ? traced(x, y, warmth, range, ISENTROPES) : undefined;
    const streamlines = isLevel && u && v ? streamlinesOf(x, y, read(u, record), read(v, record)) : undefined;
    const figure = figureAt(record, isentropes ? `; isentropes every ${formatNumber(isentropes.interval)} K` : streamlines ? "; streamlines" : "");
    return drawField({ ...figure, overlay: (place) => contoursThrough(pathOf(isentropes?.pieces ?? streamlines ?? [], place)) + rockOf(plane, figure.values as Float64Array, place) });
  };
}
