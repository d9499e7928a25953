import { EARTH_RADIUS } from "../grid/structured.js";
import { readBuiltFile } from "../runtime/host.node.js";

export const SEA_COLOUR = "#f3f8fb";
export const LAND_COLOUR = "#e3e0d8";

/** Closed rings of longitude and latitude in turn. A planet of another size has none. */
export async function landOn(radius: number = EARTH_RADIUS): Promise<number[][]> {
  if (!(Math.abs(radius / EARTH_RADIUS - 1) < 0.01)) return [];
  // The file has hundredths of a degree from the point before.
  const rings: number[][] = JSON.parse(new TextDecoder().decode(await readBuiltFile("assets/land.json")));
  return rings.map((ring) => ring.map((_, k) => (ring[k] += ring[k - 2] ?? 0) / 100));
}
