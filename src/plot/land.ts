import { EARTH_RADIUS } from "../grid/structured.js";
import { readBuiltFile } from "../runtime/host.node.js";

export const SEA_COLOUR = "#f3f8fb";
export const LAND_COLOUR = "#e3e0d8";

/** Closed rings of longitude and latitude in turn. A planet of another size has none. */
export async function landOn(radius: number = EARTH_RADIUS): Promise<number[][]> {
  return Math.abs(radius / EARTH_RADIUS - 1) < 0.01 ? JSON.parse(new TextDecoder().decode(await readBuiltFile("assets/land.json"))) : [];
}
