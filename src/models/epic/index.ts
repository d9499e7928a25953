export { type FluidLevel, buoyancyFrequencySquared } from "./buoyancy.js";
export { epic } from "./epic.js";
export type { EpicDynamics, EpicGrid, EpicLevels, EpicOptions, EpicPlanet, EpicTurbulence, EpicVortex, PlanetSounding, ZonalWind } from "./options.js";
