// Every kernel that TypeScript calls. One that takes `begin` and `end` first can be shared among threads.
export { combine, multiply, scale, scalePositive } from "./fields/pointwise";
export { reduce } from "./fields/reduce";
export { fillHalo } from "./grid/halo";
export { extrapolateToFaces, outflowCourant } from "./mpdata/advector";
export { admitInflow } from "./mpdata/inflow";
export { mpdataSweep } from "./mpdata/sweep";
export { setThread } from "./thread";
