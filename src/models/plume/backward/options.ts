import { invalidOption } from "../../../base/errors.js";
import { checkKeys, refuse } from "../../../base/validate.js";
import { Mesh } from "../../../grid/mesh/mesh.js";
import { hasElements } from "../../../grid/mesh/remap.js";
import type { StructuredGrid } from "../../../grid/structured.js";
import { NO_ADAPTIVE_RECEPTOR, PLUME_KEYS, type PlumeOptions, type ReceptorOptions, checkPlumeOptions } from "../options.js";
import type { Plume3dOptions } from "../plume-3d.js";
import { type Site, siteOf } from "../receptor.js";
import { VERTICAL_KEYS } from "../vertical-processes.js";
import { checkWind } from "../wind.js";

export interface FootprintOptions extends Omit<Plume3dOptions, "source" | "receptor" | "scheme"> {
  /** Its window ends at time 0 of the wind, whose earlier frames have negative times. */
  receptor: ReceptorOptions;
  /** If given, the diagnostic `sampled` is what a release there that starts at the run's earliest time adds to the sample. */
  source?: readonly number[];
  /** A linear one. On a grid that is the donor cell by default, and with `nonoscillatory: false` the plume's scheme without its limiter; on a mesh always the latter. */
  scheme?: PlumeOptions["scheme"];
}

const OF_A_SOURCE = ["mass", "release", "height", "pressure"] as const;
const LAYERED_KEYS = ["height", "pressure", ...VERTICAL_KEYS] as const;

function linearScheme(onMesh: boolean, scheme: FootprintOptions["scheme"] = {}): FootprintOptions["scheme"] {
  const { nonoscillatory, variableSign, thirdOrder, divergentFlow, limiter = "none" } = scheme;
  const { passes = (nonoscillatory ?? variableSign ?? thirdOrder ?? divergentFlow) === undefined ? 1 : 2 } = scheme;
  if (onMesh && limiter === "none") return { ...scheme, limiter };
  const secondOrder = passes === 2 && !nonoscillatory && (variableSign ?? "infinite-gauge") === "infinite-gauge" && !thirdOrder;
  if (!onMesh && (passes === 1 || secondOrder)) return { ...scheme, passes, nonoscillatory: nonoscillatory ?? false };
  const choices = onMesh ? 'swept areas with the limiter "none" (--scheme linear)' : "1 pass (--scheme upwind), or the infinite gauge of second order with nonoscillatory = false (--scheme linear)";
  throw invalidOption("scheme", `A footprint is the adjoint of a scheme that is linear in the field: ${choices}. Limiters and MPDATA's other corrective passes depend on the plume.`);
}

function checkOptions(grid: StructuredGrid | Mesh, options: FootprintOptions): void {
  if (grid && hasElements(grid)) throw invalidOption("grid", NO_ADAPTIVE_RECEPTOR);
  checkKeys("footprint", options, [...PLUME_KEYS, ...LAYERED_KEYS]);
  checkPlumeOptions(grid, options);
  checkWind(options.wind);
  const { times = [0], levels } = options.wind;
  if (times.length > 1 && times[times.length - 1] < 0) refuse("wind.times", times, "times that reach 0, when the receptor's window ends");
  const ofSource = options.source ? undefined : OF_A_SOURCE.find((key) => options[key] !== undefined);
  if (ofSource) throw invalidOption(ofSource, `The ${ofSource === "release" ? "duration" : ofSource} of a release needs its source, and a footprint has none unless one is given. Give --source besides --receptor, or leave that out.`);
  const idle = levels ? undefined : LAYERED_KEYS.find((key) => options[key] !== undefined);
  if (idle) throw invalidOption(idle, `${idle} needs a wind with levels. Read it with level: "all".`);
}

/** @internal With the options of the forward run, whose carrier it uses. Without a source that gets one that is never used. */
export function resolveFootprint(grid: StructuredGrid | Mesh, options: FootprintOptions): { site: Site; forward: Plume3dOptions } {
  checkOptions(grid, options);
  const { wind, source, receptor } = options;
  const site = siteOf(grid, wind, receptor);
  const release = source ? { source } : { source: site.position, height: receptor.height, pressure: receptor.pressure };
  return { site, forward: { ...options, ...release, scheme: linearScheme(grid instanceof Mesh, options.scheme) } };
}
