// Pictures of a nested run. The finest values are drawn where they lie, and each nest is outlined and named.
import { extremes } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { readValues } from "../../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, textAttribute } from "../../io/netcdf/dataset.js";
import { ROCK_COLOUR } from "../colours.js";
import { solidsOf } from "../extent.js";
import { type FieldFigure, type Place, contoursThrough, drawField } from "./field-figure.js";
import { drawLines } from "./line-figure.js";
import { type Outline, coarsestFirst, mapsOf, overlaid, rimmed, sectionsOf } from "../nested-planes.js";
import { SAMPLES, contourRemark, pathOf } from "./plane-figures.js";
import { type Plane, centreOf, sideAlong, smoothly } from "../planes.js";
import { type ScaleOptions, axisFor, coloursFor } from "../range.js";
import { traced } from "../relief.js";
import { type Cut, cutOf } from "../slice.js";
import { type StoredDomain, storedDomains } from "../stored/stored-domains.js";
import { describeTime, required, titleOf } from "../stored/stored.js";
import { INK, element, label, stacked } from "../svg.js";
import type { Range } from "../ticks.js";
import { type ViewOptions, viewAttributes } from "../views.js";

type Draw = (record: number) => string;

const [GROUND_SAMPLES, CONTOURS] = [400, 6];

/** A pale edge keeps the line and the name visible on dark colours. */
function outlined(name: string, outline: Outline, place: Place): string {
  const [d, [left, top]] = [`${pathOf([outline], place)}Z`, place(outline[0][0], outline[0][1])];
  const edge = { stroke: "white", "stroke-width": 3, "stroke-opacity": 0.8 };
  const text = (properties: Record<string, string | number>): string => label(name, left + 5, top + 15, { "font-size": 12, ...properties });
  return element("path", { d, fill: "none", ...edge }) + element("path", { d, fill: "none", stroke: INK, "stroke-width": 1.3, class: "nest" }) + text(edge) + text({});
}

class NestedFigures {
  private readonly times: Float64Array;
  private readonly logarithmic: boolean;

  /** The first of `domains` frames the picture, and the rest lie in it. `bottom` is that of the outer grid. */
  constructor(
    private readonly dataset: Dataset,
    private readonly domains: readonly StoredDomain[],
    private readonly bottom: number,
    private readonly name: string,
    private readonly records: readonly number[],
    private readonly options: ScaleOptions & ViewOptions,
  ) {
    this.times = readValues(required(dataset, "time"));
    this.logarithmic = options.scale === "log";
  }

  choose(): Draw {
    const { domains, domains: [frame], options, dataset } = this;
    const axes = frame.variable(this.name).dimensions.slice(1).map((dimension) => dimension.slice(frame.prefix.length));
    const [name, value] = textAttribute(dataset, "plot_slice").split("=");
    const usual = axes.length === 3 && name && frame.holds({ name, value: Number(value) }) ? { name, value: Number(value) } : undefined;
    viewAttributes(options, false);
    if (options.slice !== undefined && axes.length < 2) throw invalidOption("slice", "slice needs a field of two or three dimensions.");
    const cut = options.slice === undefined ? usual : cutOf(options.slice, axes, (axis) => frame.ends[axis]);
    const shown = axes.filter((axis) => axis !== cut?.name);
    if (shown.length === 1) return this.line(shown[0], cut);
    if (shown.length === 2) return shown[0] === "z" ? this.section(shown[1], cut) : this.map(cut);
    // A level and a section through the last nest.
    const { ends: { y }, centres: { z } } = domains[domains.length - 1];
    const views = [this.map({ name: "z", value: Math.max(z[1], frame.centres.z[0]) }), this.section("x", { name: "y", value: (y[0] + y[1]) / 2 })];
    return (record) => stacked(...views.map((view) => view(record)));
  }

  private rangesOf(cut: Cut | undefined): Range[] {
    return this.domains.filter((domain) => domain.holds(cut)).flatMap((domain) => this.records.map((record) => extremes(domain.read(this.name, record, cut))));
  }

  private heading(cut: Cut | undefined, record: number): Pick<FieldFigure, "title" | "caption"> {
    const [{ dataset, domains: [frame], bottom }, place] = [this, formatNumber(Math.abs(cut?.value ?? 0) < 1e-6 ? 0 : (cut?.value ?? 0))];
    const isFlat = (): boolean => frame.ground(bottom).every((height) => Math.abs(height - bottom) < 1e-3);
    const where = !cut ? "" : cut.name !== "z" || isFlat() ? `, at ${cut.name} = ${place} m` : `, about ${formatNumber(cut.value - bottom, 2)} m above the ground`;
    return { title: [textAttribute(dataset, "title") || this.name, frame.name].filter(Boolean).join(": "), caption: describeTime(dataset, this.times[record]) + where };
  }

  private field(cut: Cut | undefined, inside: readonly StoredDomain[], planes: readonly Plane[], across: string, overlay: (place: Place) => string, remark: string = ""): Draw {
    const ranges = this.rangesOf(cut);
    const scale = coloursFor([...ranges, ...(this.name === "w" && !this.logarithmic ? ranges.map(([low, high]): Range => [-high, -low]) : [])], this.logarithmic, this.options.range);
    return (record) => {
      const { title, caption } = this.heading(cut, record);
      const values = overlaid(inside.map((domain, k) => planes[k].resample(rimmed(domain.read(this.name, record, cut), domain.centres[across].length))));
      return drawField({ title, caption: caption + remark, x: planes[0].x, y: planes[0].y, values, scale, scaleTitle: titleOf(inside[0].variable(this.name)), overlay });
    };
  }

  private section(along: string, cut: Cut | undefined): Draw {
    const inside = this.domains.filter((domain) => domain.holds(cut));
    const { planes, outlines, ground } = sectionsOf(inside, inside.map((domain) => domain.read("height", 0, cut)), along, this.bottom, ...SAMPLES);
    const rock = solidsOf({ ...planes[0], ground, lid: undefined });
    const overlay = (place: Place): string =>
      rock.map((solid) => element("path", { d: `${pathOf([solid], place)}Z`, fill: ROCK_COLOUR })).join("") + inside.map(({ name }, k) => (k > 0 ? outlined(name, outlines[k], place) : "")).join("");
    return this.field(cut, inside, planes, along, overlay);
  }

  private map(cut: Cut | undefined): Draw {
    const { domains, bottom } = this;
    // What has no height is the rain on the ground.
    const inside = domains.filter((domain, k) => (cut ? domain.holds(cut) : k === 0 || domain.standsOn(bottom)));
    const [{ planes, outlines }, { planes: relief }] = [mapsOf(inside, ...SAMPLES), mapsOf(domains, GROUND_SAMPLES, GROUND_SAMPLES)];
    const ground = overlaid(domains.map((domain, k) => relief[k].resample(rimmed(domain.ground(bottom), domain.centres.x.length))));
    const range = extremes(ground);
    const contours = range[1] - range[0] > 1e-2 ? traced(relief[0].x, relief[0].y, ground, range, CONTOURS) : undefined;
    const overlay = (place: Place): string =>
      element("g", { opacity: 0.55 }, contoursThrough(pathOf(contours?.pieces ?? [], place))) +
      inside.slice(1).map(({ name }, k) => outlined(name, outlines[k + 1], place)).join("");
    return this.field(cut, inside, planes, "x", overlay, contourRemark(contours));
  }

  private line(axis: string, cut: Cut | undefined): Draw {
    const inside = this.domains.filter((domain) => domain.holds(cut));
    const range = inside[0].ends[axis];
    const side = sideAlong(inside[0].nodes(axis, range), SAMPLES[0]);
    const { unit = 1 } = side;
    const x = { title: side.title, values: new Float64Array(side.cells).map((_, cell) => centreOf(side, cell) / unit), range: [range[0] / unit, range[1] / unit] as const };
    const y = axisFor(titleOf(inside[0].variable(this.name)), this.rangesOf(cut), this.logarithmic, this.options.range);
    const curveOf = (domain: StoredDomain, values: Float64Array): Float64Array => smoothly(domain.nodes(axis, range), [values[0], ...values, values[values.length - 1]], side);
    return (record) => drawLines({ ...this.heading(cut, record), x, y, values: overlaid(inside.map((domain) => curveOf(domain, domain.read(this.name, record, cut)))) });
  }
}

/** As `figuresOf`, for a field. That of a nest is drawn over that nest alone. */
export function nestedFigures(dataset: Dataset, variable: StoredVariable, records: readonly number[], options: ScaleOptions & ViewOptions): Draw {
  const all = storedDomains(dataset);
  const frame = all.find(({ prefix }) => variable.dimensions.includes(`${prefix}x`)) as StoredDomain;
  const domains = all.reduce((found, domain) => (found.some(({ name }) => name === domain.parent) ? [...found, domain] : found), [frame]);
  const byFineness = [frame, ...domains.slice(1).sort(coarsestFirst)];
  return new NestedFigures(dataset, byFineness, all[0].ends.z[0], variable.name.slice(frame.prefix.length), records, options).choose();
}
