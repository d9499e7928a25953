export { equidistribute } from "./equidistribution";
export { measureCells, meanOfCorners } from "./geometry";
export { interpolateTable } from "./lookup";
export { addMonitor, capMonitor, nodeGradients, smoothMonitor, weighMonitor } from "./monitor";
export { addStreamVolumes, balanceCells, cellCourants, faceVolumes, moveShares, perFaceSize, stepBounds } from "./transfer";
export { relaxNodes } from "./variational";
