// The errors of a twin experiment against time: a panel for each variable, and a curve for each ensemble.
import { extremes } from "../../base/arrays.js";
import { type Dataset, numberAttribute, textAttribute } from "../../io/netcdf/dataset.js";
import { MARGIN, heading } from "../axes.js";
import { type FigureOptions, recordTimes } from "./figures.js";
import { axesOf, curve, timeAxis } from "./line-figure.js";
import { axisFor } from "../range.js";
import { required } from "../stored/stored.js";
import { clipped, element, label, page } from "../svg.js";
import { titled } from "../ticks.js";

const PANEL = { width: 420, height: 250, across: 540, down: 345 };
const LEGEND = { top: 80, line: 30, letter: 7.6 };
/** From the last curve back. They stay apart for all kinds of colour vision (Okabe and Ito 2008), and where they coincide. */
const STYLES = [{ stroke: "#009e73", "stroke-width": 2 }, { stroke: "#e69f00", "stroke-width": 3.5 }];
const CONTROL = { stroke: "#222222", "stroke-width": 1.5, "stroke-dasharray": "6 3" };

/** Undefined unless the file names such series, and the options ask for no field. */
export function seriesFigures(dataset: Dataset, options: FigureOptions & { mesh?: boolean }): ((record: number) => string) | undefined {
  const curves = textAttribute(dataset, "plot_curves").split("; ").map((entry) => entry.split(": "));
  const { variable, slice, view, centre, whole, mesh } = options;
  const asked = variable?.endsWith("_rmse") && dataset.variables.some(({ name }) => name === variable) ? variable.slice(0, -"_rmse".length) : undefined;
  if (!dataset.attributes.has("plot_series") || (variable !== undefined && !asked) || (slice ?? view ?? centre ?? whole ?? mesh) !== undefined) return undefined;
  const [names, x] = [asked ? [asked] : textAttribute(dataset, "plot_series").split(" "), timeAxis(recordTimes(dataset))];
  const styleOf = (k: number): Record<string, string | number> => (curves[k][0].endsWith("_free") ? CONTROL : STYLES[(curves.length - 1 - k) % STYLES.length]);
  const panels = names.map((name, k) => {
    const stored = curves.map(([suffix]) => required(dataset, name + suffix));
    const series = stored.map((each) => each.read());
    const ranges = [[0, 0] as const, ...series.map(extremes)];
    const box = { x: MARGIN.left + (k % 2) * PANEL.across, y: LEGEND.top + 50 + Math.floor(k / 2) * PANEL.down, width: PANEL.width, height: PANEL.height };
    return { box, series, title: textAttribute(stored[0], "long_name").replace(/^RMSE of /, ""), y: axisFor(titled(`RMSE of ${name}`, textAttribute(stored[0], "units")), ranges, options.scale === "log", options.range) };
  });
  let right = MARGIN.left;
  const legend = curves.map(([, title], k) => {
    const left = right;
    right += LEGEND.line + 30 + LEGEND.letter * title.length;
    return element("path", { d: `M${left} ${LEGEND.top - 5}h${LEGEND.line}`, ...styleOf(k) }) + label(title, left + LEGEND.line + 8, LEGEND.top);
  });
  const [width, height] = [Math.max(right, ...panels.map(({ box }) => box.x + box.width + 40)), panels[panels.length - 1].box.y + PANEL.height + MARGIN.bottom];
  // The control is drawn last, so that its dashes show where the curves coincide.
  const order = [...curves.keys()].sort((a, b) => Number(styleOf(a) === CONTROL) - Number(styleOf(b) === CONTROL));
  return (record) =>
    page(
      Math.ceil(width),
      height,
      heading(textAttribute(dataset, "title") || "ensemble", `the error of ${numberAttribute(dataset, "ensemble_size")[0]} members against the truth`),
      ...legend,
      ...panels.map(({ box, series, title, y }) => label(title, box.x, box.y - 10) + clipped(box, ...order.map((k) => curve(box, { x, y }, series[k].subarray(0, record + 1), styleOf(k)))) + axesOf(box, { x, y }, 6)),
    );
}
