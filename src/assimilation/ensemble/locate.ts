// Where the position of an observation lies on a model's grid, and how its value is interpolated there.
import { bracketOf, extremes, strideOf, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { locatorOf } from "../../grid/elements/locator.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import { hasElements, interpolation } from "../../grid/mesh/remap.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { pointAt } from "../../grid/mesh/surface.js";
import { type Vector, norm, plus, scaled, unit } from "../../grid/mesh/vectors.js";
import type { Places } from "../../grid/space.js";
import { type StructuredGrid, eastOf } from "../../grid/structured.js";
import type { Grid, Model } from "../../models/model.js";
import { hasLevels, placesName } from "../../models/spans.js";
import { type Place, indexOf } from "../metric.js";
import type { COORDINATES, Observation } from "../observations.js";
import { observerOf } from "./sightings.js";

type Coordinate = (typeof COORDINATES)[number];
/** Indices of the whole, with their weights. */
export type Weights = (readonly [index: number, weight: number])[];

export interface Locator {
  /** Those that an observation must have. */
  readonly needs: readonly Coordinate[];
  /** Undefined outside the domain. */
  locate(row: Observation): { place: Place; weights: Weights } | undefined;
}

/** In cells. */
const ROUND_OFF = 1e-6;

/** Linear along each axis from `firstAxis` on, and constant beyond the last centres. */
function weightsOn(grid: StructuredGrid, place: Place, firstAxis: number = 0): Weights {
  return grid.axes.slice(firstAxis).reduce((weights: Weights, own, k): Weights => {
    const [axis, { cells }] = [firstAxis + k, own];
    const index = grid.boundary[axis][0] === "periodic" ? indexOf(own)(place[axis]) : Math.max(0, Math.min(cells - 1, indexOf(own)(place[axis])));
    const [low, stride] = [Math.floor(index), strideOf(grid.shape, axis)];
    const sides: Weights = [[(low + cells) % cells, 1 - (index - low)], [(low + 1 + cells) % cells, index - low]];
    return weights.flatMap(([at, weight]) => sides.filter(([, share]) => share > 0).map(([side, share]) => [at + side * stride, weight * share] as const));
  }, [[0, 1]]);
}

function isWithin(grid: StructuredGrid, axis: number, coordinate: number): boolean {
  const { cells, layers } = grid.axes[axis];
  if (layers) return coordinate <= layers.pressureFaces[0] && coordinate >= layers.pressureFaces[cells];
  const [index, [below, above]] = [indexOf(grid.axes[axis])(coordinate), grid.boundary[axis].map((edge) => (edge === "rigid" ? 0 : edge === "periodic" ? 1 : 0.5) + ROUND_OFF)];
  return index >= -below && index <= cells - 1 + above;
}

function onGrid(model: Model<Grid>, places: StructuredGrid): Locator {
  const grid = model.grid as StructuredGrid;
  const mapped = hasLevels(grid) ? model.variables.filter(({ name }) => grid.coordinates.map(placesName).includes(name)) : [];
  if (mapped.some(({ name, steady }) => !steady || name !== placesName("z"))) {
    throw invalidOption("observations", "A table's positions cannot be found on a grid that moves, or that is mapped along x or y. A twin experiment works there.");
  }
  const heights = mapped.length > 0 ? model.valuesOf(placesName("z")) : undefined;
  /** Over terrain, the z of the level that has this height; NaN under the ground or above the lid. */
  const levelAt = (place: Place): number => {
    const [around, { cells, first, spacing }] = [weightsOn(grid, place, 1), grid.axes[0]];
    const column = observerOf(model.places, new Sparse(cells, (level, add) => around.forEach(([at, weight]) => add(level * strideOf(grid.shape, 0) + at, weight))))(heights as Float64Array);
    const [low, high] = bracketOf(column, place[0]);
    return first + spacing * (low + (place[0] - column[low]) / (column[high] - column[low]));
  };
  return {
    needs: grid.axes.filter(({ cells }) => cells > 1).map(({ name }) => name),
    locate(row) {
      const place = grid.axes.map(({ name, cells, first, spacing }) => {
        const given = cells > 1 ? (row[name] as number) : first;
        return name === "lon" ? eastOf(given, first - spacing * (0.5 + ROUND_OFF)) : given;
      });
      if (!place.every((coordinate, axis) => (axis === 0 && heights) || isWithin(grid, axis, coordinate))) return undefined;
      if (heights) place[0] = levelAt(place);
      return isWithin(grid, 0, place[0]) ? { place, weights: weightsOn(places, place) } : undefined;
    },
  };
}

function onMesh(mesh: Mesh): Locator {
  const needs: Coordinate[] = mesh.radius === undefined ? ["x", "y"] : ["lon", "lat"];
  return {
    needs,
    locate({ x = 0, y = 0, lon = 0, lat = 0 }) {
      const [place, weights]: [Vector, Weights] = [mesh.radius === undefined ? [x, y, 0] : pointAt(lon, lat), []];
      interpolation(mesh, 1, () => place).each(0, (cell, weight) => weights.push([cell, weight]));
      return { place, weights };
    },
  };
}

function inElements(mesh: ElementMesh): Locator {
  const [needs, find] = [mesh.coordinates as Coordinate[], locatorOf(mesh.primary.elements, mesh.centring === "node")];
  return {
    needs,
    locate(row) {
      const [[x, y, z = 0], weights]: [number[], Weights] = [needs.map((name) => row[name] as number), []];
      find([x, y, z], (site, weight) => weights.push([site, weight]));
      return Number.isNaN(weights[0][1]) ? undefined : { place: [x, y, z], weights };
    },
  };
}

/** Elements on a globe: the nearest column, and linear in height. */
function inColumns(mesh: ElementMesh, radius: number): Locator {
  const directions = Array.from({ length: mesh.cells }, (_, site) => unit(mesh.at(site)));
  const northward = [...directions.keys()].sort((a, b) => directions[a][2] - directions[b][2]);
  const [sines, layered] = [northward.map((site) => directions[site][2]), mesh.dimensions === 3];
  const [lowest, highest] = extremes(tabulate(mesh.nodes, (node) => norm(mesh.primary.elements.at(node))));
  return {
    needs: layered ? ["lon", "lat", "z"] : ["lon", "lat"],
    locate({ lon = 0, lat = 0, z = 0 }) {
      const [point, length] = [pointAt(lon, lat), layered ? 1 + z / radius : 1];
      if (length < lowest - 1e-12 || length > highest + 1e-12) return undefined;
      let [least, column]: [number, number[]] = [Infinity, []];
      for (const [first, step] of [[bracketOf(sines, point[2])[0], -1], [bracketOf(sines, point[2])[0] + 1, 1]]) {
        for (let k = first; Math.abs(sines[k] - point[2]) <= least + 1e-9; k += step) {
          const distance = norm(plus(directions[northward[k]], point, -1));
          if (distance < least - 1e-9) [least, column] = [distance, []];
          if (distance < least + 1e-9) column.push(northward[k]);
        }
      }
      column.sort((a, b) => norm(mesh.at(a)) - norm(mesh.at(b)));
      const [low, high, share] = bracketOf(column.map((site) => norm(mesh.at(site))), length);
      return { place: scaled(point, length), weights: [[column[low], 1 - (share || 0)], [column[high], share || 0]] };
    },
  };
}

/** For values on the whole of `places`; undefined if there is no interpolation between them. All ranks must locate the same rows. */
export function locatorFor(model: Model<Grid>, places: Places): Locator | undefined {
  if ("axes" in places) return onGrid(model, places);
  if (hasElements(places)) return places.radius === undefined ? inElements(places) : inColumns(places, places.radius);
  return places instanceof Mesh ? onMesh(places) : undefined;
}
