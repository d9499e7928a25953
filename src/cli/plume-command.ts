import { type Command, Option } from "commander";
import { invalidOption } from "../base/errors.js";
import { ZUGSPITZE } from "../cases/built-in/jet-footprint.js";
import { ICELAND } from "../cases/built-in/jet-plume.js";
import type { Case } from "../cases/registry.js";
import { VERTICAL_SOURCES, type WindOptions } from "../io/wind/options.js";
import { MISSING_POLICIES, type MissingPolicy } from "../models/plume/gaps.js";
import { USUAL_TOLERANCE } from "../models/plume/options.js";
import { namedNumbers, repeated, toNumber, toPair } from "./flags.js";
import { type RunFlags, addRunFlags, runAndReport } from "./running.js";

const SCHEMES = ["limited", "linear", "upwind"] as const;

interface PlumeFlags extends RunFlags {
  wind?: string[];
  source?: number[];
  duration: string;
  level?: number;
  mass?: number;
  release?: string;
  halfLife?: string;
  diffusivity?: number;
  height?: number[];
  pressure?: number[];
  settling?: number;
  diameter?: number;
  particleDensity?: number;
  deposition?: number;
  verticalDiffusivity?: number;
  boundaryLayer?: number[];
  top?: number;
  vertical?: WindOptions["vertical"];
  w?: string;
  wUnits?: string;
  time?: string;
  steady?: boolean;
  u?: string;
  v?: string;
  windUnits?: string;
  timeUnits?: string;
  select?: Record<string, number>;
  missing?: MissingPolicy;
  refine?: number;
  mesh?: string;
  adaptive?: boolean;
  spacing?: number;
  interval?: string;
  backward?: boolean;
  receptor?: number[];
  receptorHeight?: number[];
  receptorPressure?: number[];
  radius?: number;
  window?: string;
  scheme?: (typeof SCHEMES)[number];
}

type PlumeCase = Extract<Case, { model: "plume" }>;

const toEnds = (text: string): number[] => (text.includes(",") ? toPair("LOW,HIGH")(text) : [toNumber(text)]);

function schemeOf({ scheme, mesh }: PlumeFlags): PlumeCase["scheme"] {
  if (scheme === undefined) return undefined;
  if (mesh === undefined) return scheme === "upwind" ? { passes: 1 } : { nonoscillatory: scheme === "limited" };
  if (scheme === "upwind") throw invalidOption("scheme", "A mesh has no upwind scheme. Use --scheme linear, or leave --mesh out.");
  return { limiter: scheme === "limited" ? "zalesak" : "none" };
}

/** A backward run with only one place has its receptor there, whichever flags name it. */
function withPlacesSettled(flags: PlumeFlags): PlumeFlags {
  const { backward, wind, source, receptor, height, pressure, receptorHeight, receptorPressure } = flags;
  if (!backward) return { ...flags, source: source ?? (wind ? undefined : ICELAND) };
  if (source && receptor) return flags;
  const heights = (receptorHeight ?? receptorPressure) ? {} : { receptorHeight: height, receptorPressure: pressure, height: undefined, pressure: undefined };
  const times = flags.window === undefined ? { window: flags.release, release: undefined } : {};
  return { ...flags, ...heights, ...times, source: undefined, receptor: receptor ?? source ?? (wind ? undefined : ZUGSPITZE) };
}

function caseOf(flags: PlumeFlags): Case {
  const { wind: files, level, time, steady, u, v, windUnits: units, timeUnits, select, missing, mass, halfLife, diffusivity, refine, interval } = flags;
  const { height, pressure, settling, diameter, particleDensity, deposition, verticalDiffusivity, boundaryLayer, top, vertical, w, wUnits } = flags;
  const { backward, source, receptor: position, receptorHeight, receptorPressure, radius, window } = flags;
  if (backward && !position) throw invalidOption("receptor", "A footprint needs --receptor LON,LAT, in degrees east and north.");
  if (!backward && !source) throw invalidOption("source", "A plume needs --source LON,LAT, in degrees east and north.");
  if (flags.spacing !== undefined && !flags.adaptive) throw invalidOption("spacing", "--spacing is that of the finest triangles of --adaptive. Give both, or --refine for a finer grid.");
  return {
    name: backward ? "footprint" : "plume",
    model: "plume",
    wind: { files, level, time, steady, u, v, units, timeUnits, select, missing, top, vertical, w, wUnits },
    grid: { refine },
    mesh: flags.mesh === undefined ? undefined : Number.isFinite(Number(flags.mesh)) ? { level: Number(flags.mesh) } : { file: flags.mesh },
    adapt: flags.adaptive ? { spacing: flags.spacing, tolerance: USUAL_TOLERANCE } : undefined,
    release: { source, mass, duration: flags.release, halfLife, diffusivity, height, pressure, settling, diameter, particleDensity, deposition, verticalDiffusivity, boundaryLayer },
    receptor: { position, backward, radius, window, height: receptorHeight, pressure: receptorPressure },
    scheme: schemeOf(flags),
    time: { duration: flags.duration },
    // The mixing ratio would double the file, and says little that the concentration does not.
    output: { interval, variables: !backward && (height || pressure) ? ["load", "deposit", "concentration", "ground_area"] : undefined },
  };
}

export function addPlumeCommand(program: Command): void {
  const command = program
    .command("plume")
    .description("carry a release through real winds, or trace a sample back through them")
    .option("--wind <files...>", "winds in NetCDF or GRIB2, in any order; may be repeated (default: a built-in analytic jet)", repeated)
    .option("--source <lon,lat>", "where it is released, in degrees east and north", toPair("LON,LAT, as in -19.6,63.6"))
    .option("--duration <time>", "of the run, as in 36h or 5d", "5d")
    .option("--level <hPa>", "the one pressure level to stay on (default: the nearest to 500)", toNumber)
    .option("--mass <kg>", "all that is released (default: 1)", toNumber)
    .option("--release <time>", "release it evenly over this time (default: all at once)")
    .option("--half-life <time>", "let it decay")
    .option("--diffusivity <m2/s>", "horizontal eddy diffusivity (default: 0)", toNumber)
    .option("--height <m[,m]>", "release at this height above sea level, or evenly between two, and follow it in three dimensions", toEnds)
    .option("--pressure <hPa[,hPa]>", "the same, given as pressure", toEnds)
    .option("--settling <m/s>", "speed of falling (default: 0)", toNumber)
    .option("--diameter <micrometres>", "of the particles, which sets their speed of falling at each height", toNumber)
    .option("--particle-density <kg/m3>", "with --diameter (default: 2500)", toNumber)
    .option("--deposition <m/s>", "velocity of dry deposition, besides settling (default: 0)", toNumber)
    .option("--vertical-diffusivity <m2/s>", "vertical eddy diffusivity (default: 0)", toNumber)
    .option("--boundary-layer <m,m2/s>", "its depth, and the vertical diffusivity within it", toPair("DEPTH,DIFFUSIVITY, as in 1500,50"))
    .option("--backward", "give the footprint of a receptor: how much emission at each place and time adds to its sample")
    .option("--receptor <lon,lat>", "where the plume is sampled, in degrees east and north", toPair("LON,LAT, as in 11,47.4"))
    .option("--receptor-height <m[,m]>", "its height above sea level, or the ends of a column, in three dimensions", toEnds)
    .option("--receptor-pressure <hPa[,hPa]>", "the same, given as pressure", toEnds)
    .option("--radius <m>", "of the disc over which it takes the mean (default: a point)", toNumber)
    .option("--window <time>", "it takes the mean over this time, up to the run's latest (default: an instant)")
    .addOption(new Option("--scheme <name>", "of transport; upwind is diffusive, and linear is sharp but ripples (default: limited; with --backward upwind, or linear on a mesh)").choices(SCHEMES))
    .option("--top <hPa>", "leave out the levels above this", toNumber)
    .addOption(new Option("--vertical <source>", "of the vertical motion (default: the file's if it has any, else continuity)").choices(VERTICAL_SOURCES))
    .option("--w <name>", "the variable of the vertical motion")
    .option("--w-units <units>", "override the file's: Pa/s, hPa/s, hPa/h, hPa/day, m/s or cm/s")
    .option("--time <start>", "a date, a time after the first record such as 36h, or a value of the time coordinate; with --backward the end of the window (default: the first record, or with --backward the last)")
    .option("--steady", "hold the wind of the start")
    .option("--u <name>", "the variable of the eastward wind")
    .option("--v <name>", "the variable of the northward wind")
    .option("--wind-units <units>", "override the file's: m/s, knots, km/h, mph or cm/s")
    .option("--time-units <units>", 'override the file\'s, as in "hours since 1996-01-05"')
    .option("--select <name=value>", "choose along another dimension, as in month=7; may be repeated", namedNumbers)
    .addOption(new Option("--missing <policy>", "where the wind is missing in the plume's path (default: outside at the rim of a region, else stop)").choices(MISSING_POLICIES))
    .option("--refine <n>", "cells to each of the wind's along both axes (default: enough to reach 1 degree)", toNumber)
    .option("--mesh <level|file>", "use a geodesic mesh, which has no poles: a level such as 6 (120 km), or a mesh file")
    .option("--adaptive", "use triangles that are fine only round the plume, and follow it")
    .option("--spacing <m>", "of the finest of those (default: half that of the grid)", toNumber)
    .option("--interval <time>", "between records (default: about 20 records)");
  addRunFlags(command).action((flags: PlumeFlags) => runAndReport(caseOf(withPlacesSettled(flags)), flags));
}
