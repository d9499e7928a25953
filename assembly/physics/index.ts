export { catchRain, convertWater, dropRain, rainFallRate } from "./kessler";
export { avalancheFaces, drainSand, groundSlope, limitSandFaces, saltationFaces, saltationFlux, sandOverEdges, sandToSpare, settleSand } from "./sand";
