// What pictures need at run time, taken from packages that are too large to depend on.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { feature } from "topojson-client";

const { resolve } = createRequire(import.meta.url);

/** Longitudes that run on past 180° instead of jumping. A ring that goes round the globe is closed through the south pole. */
function unwrapped(ring) {
  const points = [];
  for (const [lon, lat] of ring) points.push([lon - 360 * Math.round((lon - (points.at(-1)?.[0] ?? lon)) / 360), lat]);
  const [first, last] = [points[0][0], points.at(-1)[0]];
  if (Math.abs(last - first) > 180) points.push([last, -91], [first, -91]);
  return points.flat();
}

/** Hundredths of a degree from the point before, which compress to half the size of the places. */
const asSteps = (ring) => ring.map((degrees, k) => Math.round(100 * degrees) - Math.round(100 * (ring[k - 2] ?? 0)));

export function writeAssets(folder) {
  const atlas = JSON.parse(readFileSync(resolve("world-atlas/land-110m.json"), "utf8"));
  const rings = feature(atlas, atlas.objects.land).features.flatMap(({ geometry }) => geometry.coordinates.flat());
  writeFileSync(`${folder}/land.json`, JSON.stringify(rings.map(unwrapped).map(asSteps)));
  writeFileSync(`${folder}/land.LICENSE`, `Made with Natural Earth (public domain), by way of world-atlas:\n\n${readFileSync(resolve("world-atlas/LICENSE"), "utf8")}`);
  copyFileSync(resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"), `${folder}/DejaVuSans.ttf`);
  copyFileSync(resolve("dejavu-fonts-ttf/LICENSE"), `${folder}/DejaVuSans.LICENSE`);
}
