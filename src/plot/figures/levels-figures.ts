// Chooses the pictures of a field on levels, which are all drawn at true positions.
import { extremes, sum, tabulate } from "../../base/arrays.js";
import { formatNumber } from "../../base/text.js";
import { readValues } from "../../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute } from "../../io/netcdf/dataset.js";
import { type ColourScale, SAND, SAND_COLOUR } from "../colours.js";
import { boxOf, drawField } from "./field-figure.js";
import { drawGlobe } from "./globe-figure.js";
import { landOn } from "../land.js";
import { drawLines } from "./line-figure.js";
import { type Nodes, landmarkOf, nearestNode, wrapped } from "../nodes.js";
import { type Plane, centreOf, mapPlane, sectionPlane, sideAlong, smoothly } from "../planes.js";
import { type ScaleOptions, axisFor, coloursFor } from "../range.js";
import { contoursOf, isEarth } from "../relief.js";
import { type Cut, cutOf } from "../slice.js";
import { type Held, StoredLevels, readHeld } from "../stored/stored-levels.js";
import { describeTime, required, titleOf } from "../stored/stored.js";
import { stacked } from "../svg.js";
import { type Frame, SAMPLES, contourRemark, drawDunes, drawLevel, drawSection, drawWindMap } from "./plane-figures.js";
import type { Range } from "../ticks.js";
import { GLOBE_CENTRE, type ViewOptions, viewAttributes } from "../views.js";

/** The section under a dune: its pixels, and how many times the relief it reaches up. */
const [DUNE_SECTION_PIXELS, DUNE_SECTION_RELIEFS] = [200, 3];

type Draw = (record: number) => string;

const fastestOf = (winds: readonly (readonly Float64Array[])[]): number => Math.max(...winds.map(([u, v]) => extremes(u.map((speed, flat) => Math.hypot(speed, v[flat])))[1]));

class LevelsFigures {
  private readonly nodes: Readonly<Record<string, (record: number) => Nodes>>;
  private readonly title: string;
  private readonly logarithmic: boolean;
  private readonly times: Float64Array;

  constructor(
    private readonly levels: StoredLevels,
    private readonly variable: StoredVariable,
    private readonly records: readonly number[],
    private readonly options: ScaleOptions & ViewOptions,
  ) {
    this.nodes = Object.fromEntries(levels.axes.map((name) => [name, levels.nodes(name)]));
    this.title = textAttribute(levels.dataset, "title") || variable.name;
    this.logarithmic = (options.scale ?? textAttribute(variable, "plot_scale")) === "log";
    this.times = readValues(required(levels.dataset, "time"));
  }

  async choose(): Promise<Draw> {
    const { levels, variable, options } = this;
    const [axes, onSphere] = [variable.dimensions.slice(1), levels.axes.includes("lon")];
    const [name, value] = textAttribute(levels.dataset, "plot_slice").split("=");
    const usual = axes.includes(name) ? { name, value: Number(value) } : onSphere ? { name: "z", value: this.nodes.z(0).places[0] } : undefined;
    const cut = options.slice === undefined ? (axes.length === 3 ? usual : undefined) : cutOf(options.slice, axes, (axis) => this.limitsOf(axis));
    const shown = axes.filter((axis) => axis !== cut?.name);
    const asked = viewAttributes(options, shown.join() === "lat,lon");
    if (shown.length === 1) return this.line(shown[0], cut);
    if (shown.length === 3) return this.overview();
    if (shown[0] === "z") return this.section(shown[1], cut);
    return onSphere ? this.sphere(cut, asked) : variable.name === SAND ? this.dunes() : this.level(cut);
  }

  private limitsOf(name: string): Range {
    const { range } = this.nodes[name](0);
    return name === "lon" ? range : extremes([...range, ...readValues(required(this.levels.dataset, `${name}_bounds`))]);
  }

  private held(cut: Cut | undefined, record: number): Held {
    return cut ? { [cut.name]: nearestNode(this.nodes[cut.name](record), cut.value) } : {};
  }

  private read(cut: Cut | undefined, record: number, variable: StoredVariable = this.variable): Float64Array {
    return this.levels.read(variable, record, this.held(cut, record));
  }

  private colours(cut: Cut | undefined): ColourScale {
    const [{ name }, ranges] = [this.variable, this.records.map((record) => extremes(this.read(cut, record)))];
    // Updraughts can be far stronger than the sinking round them, and their colours should still part at 0.
    const mirrored = name === "w" && !this.logarithmic ? ranges.map(([low, high]): Range => [-high, -low]) : [];
    return coloursFor([...ranges, ...mirrored], this.logarithmic, this.options.range, name === SAND);
  }

  private place(cut: Cut, record: number): number {
    const nodes = this.nodes[cut.name](record);
    return wrapped(nodes, nodes.places[nearestNode(nodes, cut.value)]);
  }

  private where(cut: Cut, record: number): string {
    const held = this.held(cut, record);
    if (cut.name !== "z") return `at ${cut.name} = ${formatNumber(this.place(cut, record))}${cut.name === "lon" || cut.name === "lat" ? "°" : " m"}`;
    const [low, high] = extremes(this.levels.heights(record, held)).map((height) => formatNumber(height));
    return held.z === 0 ? "at the ground" : low === high ? `at z = ${low} m` : `on the level at ${low} to ${high} m`;
  }

  private caption(cut: Cut | undefined, record: number): string {
    return describeTime(this.levels.dataset, this.times[record]) + (cut ? `, ${this.where(cut, record)}` : "");
  }

  private frame(cut: Cut | undefined, record: number, scale: ColourScale, marks: string = "ticks"): Frame {
    const mapped = this.variable.dimensions.some((name) => name !== cut?.name && this.nodes[name]?.(record).mapped);
    return { title: this.title, caption: this.caption(cut, record) + (mapped ? `; ${marks} mark nodes` : ""), scale, scaleTitle: titleOf(this.variable) };
  }

  /** A map shows how its grid is bent. */
  private mapFrame(cut: Cut | undefined, record: number, scale: ColourScale, marks?: string): Frame {
    const [frame, edges] = [this.frame(cut, record, scale, marks), this.levels.bentPlan(record)?.lines()];
    return edges ? { ...frame, edges, caption: `${frame.caption}; lines of the grid` } : frame;
  }

  private horizontal(record: number): [x: Nodes, y: Nodes] {
    const [, y, x] = this.levels.axes.map((name) => this.nodes[name](record));
    return [x, y];
  }

  private ground(record: number): Float64Array {
    return this.levels.heights(record, { z: 0 });
  }

  /** Of the nodes that are drawn, when z is among their axes. */
  private heights(cut: Cut | undefined, record: number): Float64Array {
    const { levels, variable } = this;
    const isMean = !variable.dimensions.includes(levels.axes[levels.axes.length - 1]);
    return levels[isMean ? "meanHeights" : "heights"](record, this.held(cut, record));
  }

  private line(name: string, cut: Cut | undefined): Draw {
    const nodesAt = (record: number): Nodes => (name === "z" ? { ...this.nodes.z(record), places: this.heights(cut, record) } : this.nodes[name](record));
    const range = extremes([0, ...this.records].flatMap((record) => (name === "z" ? extremes(nodesAt(record).places) : nodesAt(record).range)));
    const side = sideAlong({ ...nodesAt(0), range }, Math.max(SAMPLES[0], 2 * nodesAt(0).places.length));
    const { unit = 1 } = side;
    const x = { title: side.title, values: tabulate(side.cells, (cell) => centreOf(side, cell) / unit), range: [range[0] / unit, range[1] / unit] as const };
    const y = axisFor(titleOf(this.variable), [0, ...this.records].map((record) => extremes(this.read(cut, record))), this.logarithmic, this.options.range);
    const curve = (record: number): Float64Array => smoothly(nodesAt(record), this.read(cut, record), side);
    return (record) => drawLines({ title: this.title, caption: this.caption(cut, record), x, y, values: curve(record), start: curve(0) });
  }

  private section(along: string, cut: Cut | undefined): Draw {
    const [scale, range] = [this.colours(cut), extremes(this.records.flatMap((record) => extremes(this.heights(cut, record))))];
    return (record) => drawSection(this.frame(cut, record, scale), sectionPlane(this.nodes[along](record), this.heights(cut, record), ...SAMPLES, range), this.read(cut, record));
  }

  private level(cut: Cut | undefined): Draw {
    const scale = this.colours(cut);
    return (record) => {
      const [nodes, frame] = [this.horizontal(record), this.mapFrame(cut, record, scale)];
      const contours = contoursOf(...nodes, this.ground(record), 8);
      return drawLevel({ ...frame, caption: frame.caption + contourRemark(contours) }, mapPlane(...nodes, ...SAMPLES), this.read(cut, record), contours);
    };
  }

  private async sphere(cut: Cut | undefined, asked: ReturnType<typeof viewAttributes>): Promise<Draw> {
    const [{ dataset }, scale] = [this.levels, this.colours(cut)];
    const land = isEarth(...this.horizontal(0), this.ground(0)) ? await landOn(numberAttribute(dataset, "planet_radius")[0]) : [];
    const onGlobe = (asked.plot_view ?? textAttribute(dataset, "plot_view")) === "globe";
    const centre = [asked.plot_centre ?? [], numberAttribute(dataset, "plot_centre")].find(({ length }) => length === 2) ?? GLOBE_CENTRE;
    return (record) => {
      const [nodes, frame] = [this.horizontal(record), this.mapFrame(cut, record, scale, onGlobe ? "lines" : "ticks")];
      // A globe has half of the longitudes across it, and most of its pixels near their middle.
      const [{ x, y, resample }, contours] = [onGlobe ? mapPlane(...nodes, 1800, 900) : mapPlane(...nodes, ...SAMPLES), contoursOf(...nodes, this.ground(record), 4)];
      const geography = { land, contours: contours?.pieces, marker: [], track: [] };
      const figure = { ...frame, caption: frame.caption + contourRemark(contours), x, y, values: resample(this.read(cut, record)), geography };
      return onGlobe ? drawGlobe(figure, geography, centre) : drawField(figure);
    };
  }

  /** The components that the file has of these; none if it lacks one. */
  private wind(...names: readonly string[]): StoredVariable[] {
    const found = names.flatMap((name) => this.levels.named(name) ?? []);
    return found.length === names.length ? found : [];
  }

  /** A section of a box through its summit, along the axis nearer to the wind. */
  private axisOfFlow(): { cut: Cut; along: string; trace: (record: number) => number[][] } {
    const last = this.records[this.records.length - 1];
    const [xs, ys] = this.horizontal(last);
    const [row, column] = landmarkOf(this.ground(last), xs.places.length, this.levels.moves);
    const [east = 0, north = 0] = this.wind("u", "v").map((component) => Math.abs(sum(readHeld(component, 0, { z: 1 }))));
    const cut = east >= north ? { name: "y", value: ys.places[row] } : { name: "x", value: xs.places[column] };
    const trace = (record: number): number[][] => (east >= north ? xs.range.map((x) => [x, this.place(cut, record)]) : ys.range.map((y) => [this.place(cut, record), y]));
    return { cut, along: east >= north ? "x" : "y", trace };
  }

  /** A map of the wind on the first level up, over a section. */
  private overview(): Draw {
    const [{ cut, along, trace }, components] = [this.axisOfFlow(), this.wind("u", "v")];
    const section = this.section(along, cut);
    if (components.length === 0) return section;
    const windAt = (record: number): Float64Array[] => components.map((component) => this.levels.read(component, record, { z: 1 }));
    const fastest = fastestOf(this.records.map(windAt));
    return (record) => stacked(drawWindMap(this.title, this.horizontal(record), [this.ground(record), this.levels.heights(record, { z: 1 }), ...windAt(record)], fastest, trace(record), this.levels.bentPlan(record)?.lines()), section(record));
  }

  /** The relief, over the wind in a section along the dune. */
  private dunes(): Draw {
    const [{ cut, along, trace }, scale, { levels, records }] = [this.axisOfFlow(), this.colours(undefined), this];
    const components = this.wind(along === "x" ? "u" : "v", "w");
    const relief = (record: number): string => drawDunes(this.frame(undefined, record, scale), this.horizontal(record), this.read(undefined, record), this.ground(record), components.length > 0 ? trace(record) : undefined);
    if (components.length === 0) return relief;
    const windAt = (record: number): Float64Array[] => components.map((component) => this.read(cut, record, component));
    const [winds, [lowest, highest], [, lid]] = [records.map(windAt), extremes(records.flatMap((record) => extremes(this.ground(record)))), this.nodes.z(0).range];
    const range: Range = [lowest, Math.min(lid, lowest + (DUNE_SECTION_RELIEFS * (highest - lowest) || Infinity))];
    const [colours, fastest] = [coloursFor(winds.map(([speeds]) => extremes(speeds)), false, undefined), fastestOf(winds)];
    const size = { width: boxOf(mapPlane(...this.horizontal(0), ...SAMPLES)).width, height: DUNE_SECTION_PIXELS };
    return (record) => {
      const [plane, wind]: [Plane, Float64Array[]] = [sectionPlane(this.nodes[along](record), levels.heights(record, this.held(cut, record)), ...SAMPLES, range), windAt(record)];
      const frame = { title: "", caption: `the wind ${this.where(cut, record)}, along the dashed line`, scale: colours, scaleTitle: titleOf(components[0]), size };
      return stacked(relief(record), drawSection(frame, plane, wind[0], { wind, fastest, groundColour: SAND_COLOUR }));
    };
  }
}

/** Settles the scales and the plane for all of `records`, and returns what draws one of them. Undefined unless the variable is a field on levels. */
export function levelsFigures(dataset: Dataset, variable: StoredVariable, records: readonly number[], options: ScaleOptions & ViewOptions): Promise<Draw> | undefined {
  const levels = variable.shape.length > 1 ? StoredLevels.of(dataset, records) : undefined;
  return levels && new LevelsFigures(levels, variable, records, options).choose();
}
