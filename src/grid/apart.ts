// Fields of a model that lie on other grids than its own, as those of nests do. Ranks need to know which to save them.
import type { Places } from "./space.js";

const placed = new WeakMap<Places, ReadonlyMap<string, Places>>();

export function placeFieldsApart(own: Places, grids: readonly (readonly [name: string, grid: Places])[]): void {
  placed.set(own, new Map(grids));
}

/** The grid of a field of the model whose grid is `own`. */
export const gridOfField = (own: Places, name: string): Places => placed.get(own)?.get(name) ?? own;
