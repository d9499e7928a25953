export { copyColumns, scanCells } from "./cells";
export { addBurden, exnerOfLayers, spreadSurface } from "./columns";
export { adjustDry } from "./dry-adjustment";
export { forceHeldSuarez } from "./held-suarez";
export { condenseVapour, lowestHeight, mixLayers, surfaceExchange } from "./simple-physics";
