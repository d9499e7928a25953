// A dab of a brush as a field of the case, so that a painted run can be repeated.
import { extremes } from "../base/arrays.js";
import type { FieldSpec } from "../cases/schema.js";
import { DEGREE } from "../grid/structured.js";
import type { Sheeter } from "./sheet.js";

/** Of an axis that is not shown. */
const DEPTH_SHARE = 0.12;

export interface Dab {
  readonly to: string;
  /** In the sheet's coordinates. On a sphere the first radius counts, as degrees of arc. */
  readonly at: readonly number[];
  readonly radii: readonly number[];
  /** What is added in the middle. By default enough to show. */
  readonly strength?: number;
}

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** A field's own range, less where it stands on a base such as a depth. */
export function strengthFor(values: ArrayLike<number>): number {
  const [low, high] = extremes(values);
  return rounded(low > high - low ? Math.max(high - low, low / 10) / 4 : Math.max(high, -low) || 1, 1);
}

export function fieldOfDab({ sheet, depthAt, pressureAt }: Sheeter, { at, radii }: Dab, height: number): FieldSpec {
  const near = (value: number, radius: number): number => rounded(Math.round(value / rounded(radius / 50, 1)) * rounded(radius / 50, 1), 12);
  const depth = depthAt?.(at);
  if (sheet.radius !== undefined && !depth) return { state: "cosine-bell", centre: at.map((degrees) => near(degrees, radii[0])), radius: rounded(radii[0], 2), height };
  const axes = [sheet.x, sheet.y].flatMap((side, k) => {
    if (side?.name === "height" && pressureAt) return { name: "pressure", value: pressureAt(at[k]), radius: (pressureAt(at[k] - radii[k]) - pressureAt(at[k] + radii[k])) / 2 };
    return side ? { name: side.name, value: at[k], radius: radii[k] } : [];
  });
  const offset = (name: string, value: number, radius: number): string => `(${name} ${value < 0 ? "+" : "-"} ${near(Math.abs(value), radius)})`;
  // Chords stand for arcs, so that a dab goes on over the date line and the poles.
  const chord = (name: string, value: number, radius: number): string => `(sin(${offset(name, value, radius)} * deg / 2) / ${rounded((radius * DEGREE) / 2, 2)})^2`;
  const onMap = sheet.radius !== undefined;
  const terms = [...axes, ...(depth ? [{ ...depth, radius: DEPTH_SHARE * depth.length }] : [])].map(({ name, value, radius }) => {
    if (name !== "lon" && name !== "lat") return `(${offset(name, value, radius)} / ${rounded(radius, 2)})^2`;
    return (onMap && name === "lon" ? `cos(lat * deg) * cos(${near(at[1], radii[0])} * deg) * ` : "") + chord(name, value, onMap ? radii[0] : radius);
  });
  return `${height} * max(0, 1 - ${terms.join(" - ")})^2`;
}
