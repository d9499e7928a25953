// As locate.ts, for elements on a globe or in layers over one.
import { asin, cos, sin } from "../../base/math.js";
import type { Sparse } from "../mesh/sparse.js";
import { UNIT_SPHERE } from "../mesh/surface.js";
import { cross, dot, norm, plus, unit } from "../mesh/vectors.js";
import { DEGREE, type StructuredGrid } from "../structured.js";
import { type Elements, meanOf } from "./elements.js";
import { tableOf } from "./locate.js";
import { type Shape, shapeWith } from "./shapes.js";

const ROUND_OFF = 1e-9;

/** The weights of a grid of latitudes and longitudes, with heights first for layers. Cells outside the mesh get NaN. */
export function samplingOnGlobe(elements: Elements, onNodes: boolean, grid: StructuredGrid): Sparse {
  const layered = elements.dimensions === 3;
  const [lats, lons, radii] = [grid.centres(Number(layered)), grid.centres(Number(layered) + 1), layered ? grid.centres(0).map((height) => 1 + height / elements.surface.scale) : [1]];
  const [[north, east], width, map] = [grid.axes.slice(-2), onNodes ? 3 * elements.dimensions - 3 : 1, lats.length * lons.length];
  const [[latCosines, latSines], [lonCosines, lonSines]] = [lats, lons].map((all) => [cos, sin].map((wave) => all.map((degrees) => wave(degrees * DEGREE))));
  const [columns, weights, own] = [new Int32Array(width * grid.cells), new Float64Array(width * grid.cells).fill(NaN), new Float64Array(3)];
  for (let element = 0; element < elements.count; element++) {
    const corners = elements.cornersOf(element);
    const sides = layered ? corners.length / 2 : corners.length;
    for (const simplex of (shapeWith(sides, 2) as Shape).simplices) {
      const [bottom, top] = [0, corners.length - sides].map((first) => simplex.map((corner) => norm(elements.at(corners[first + corner]))));
      if (!radii.some((radius) => !layered || (radius >= Math.min(...bottom) && radius <= Math.max(...top)))) continue;
      const tips = simplex.map((corner) => unit(elements.at(corners[corner])));
      // The cap round the triangle bounds the search.
      const centre = unit(meanOf(tips));
      const [[lon, lat], cap] = [UNIT_SPHERE.position(centre), Math.max(...tips.map((tip) => UNIT_SPHERE.distance(centre, tip))) + ROUND_OFF];
      const reach = Math.abs(lat) + cap / DEGREE >= 90 ? 180 : asin(Math.min(1, sin(cap) / cos(lat * DEGREE))) / DEGREE;
      const normals = tips.map((_, k) => cross(tips[(k + 1) % 3], plus(tips[(k + 2) % 3], tips[(k + 1) % 3], -1)));
      const slack = -ROUND_OFF * dot(normals[0], tips[0]);
      for (let row = Math.max(0, Math.ceil((lat - cap / DEGREE - north.first) / north.spacing)); row < north.cells && lats[row] <= lat + cap / DEGREE; row++) {
        for (let turn = -1; turn <= 1; turn++) {
          for (let column = Math.max(0, Math.ceil((lon + 360 * turn - reach - east.first) / east.spacing)); column < east.cells && lons[column] <= lon + 360 * turn + reach; column++) {
            const flat = row * east.cells + column, x = latCosines[row] * lonCosines[column], y = latCosines[row] * lonSines[column];
            for (let k = 0; k < 3; k++) own[k] = normals[k][0] * x + normals[k][1] * y + normals[k][2] * latSines[row];
            if (!(Math.min(own[0], own[1], own[2]) > slack)) continue;
            const total = own[0] + own[1] + own[2];
            const low = (own[0] * bottom[0] + own[1] * bottom[1] + own[2] * bottom[2]) / total, high = (own[0] * top[0] + own[1] * top[1] + own[2] * top[2]) / total;
            for (let level = 0; level < radii.length; level++) {
              if (layered && (radii[level] < low || radii[level] > high)) continue;
              const rise = layered ? (radii[level] - low) / (high - low) : 0;
              for (let k = 0, at = width * (level * map + flat); k < width; k++, at++) {
                columns[at] = onNodes ? corners[simplex[k % 3] + (k < 3 ? 0 : sides)] : element;
                weights[at] = onNodes ? (Math.max(0, own[k % 3]) / total) * (k < 3 ? 1 - rise : rise) : 1;
              }
            }
          }
        }
      }
    }
  }
  return tableOf(width, columns, weights);
}
