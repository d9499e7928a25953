// Where the nodes of a grid of levels truly lie, and which plane of them is shown.
import { extremes, sum } from "../base/arrays.js";
import type { Range } from "./ticks.js";

/** Along one axis. Those of z are the heights of the levels over the lowest ground. */
export interface Nodes {
  readonly name: string;
  readonly places: Float64Array;
  /** What a picture covers. */
  readonly range: Range;
  readonly period?: number;
  /** Whether a map has moved them. */
  readonly mapped: boolean;
}

export function nodesOf(name: string, even: Float64Array, mapped?: Float64Array, period?: number): Nodes {
  const places = mapped ?? even;
  return { name, places, period, mapped: mapped !== undefined, range: name === "lat" ? [-90, 90] : period ? [even[0], even[0] + period] : extremes(places) };
}

/** A place as the picture counts it. */
export const wrapped = ({ range: [low], period }: Nodes, place: number): number => (period ? place - period * Math.floor((place - low) / period) : place);

export function nearestNode({ places, period }: Nodes, place: number): number {
  const distances = places.map((each) => Math.abs(each - place - (period ? period * Math.round((each - place) / period) : 0)));
  return distances.indexOf(extremes(distances)[0]);
}

/** The row and the column of the summit, or the middle of flat ground. Ground that moves may have sunk to a pit instead. */
export function landmarkOf(ground: Float64Array, columns: number, moves: boolean): [row: number, column: number] {
  const inside = ground.filter(Number.isFinite);
  const [[lowest, highest], mean] = [extremes(inside), sum(inside) / inside.length];
  if (lowest === highest) return [(ground.length / columns) >> 1, columns >> 1];
  const flat = ground.indexOf(moves && mean - lowest > highest - mean ? lowest : highest);
  return [Math.floor(flat / columns), flat % columns];
}
