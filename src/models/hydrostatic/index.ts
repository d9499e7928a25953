export type { Column, ColumnPhysicsOptions, ColumnRates, ColumnScheme } from "../../physics/columns/options.js";
export type { PlanetOptions } from "../../physics/planet.js";
export type { Analysis } from "../../physics/start/analysis.js";
export type { InitialOptions, OrographyOptions } from "../../physics/start/start.js";
export type { AirProfile, AirSample, InitialState } from "../../physics/start/states.js";
export type { HydrostaticModel } from "./model.js";
export type { HydrostaticAnalysis, HydrostaticOptions, HydrostaticOutput, TrackOptions } from "./options.js";
