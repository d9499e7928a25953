import { invalidOption } from "../../../base/errors.js";
import { checkKeys, refuse } from "../../../base/validate.js";
import { ElementMesh } from "../../../grid/elements/element-mesh.js";
import { Mesh } from "../../../grid/mesh/mesh.js";
import type { StructuredGrid } from "../../../grid/structured.js";
import { type Runtime, engineOf } from "../../../runtime/runtime.js";
import { Workspace } from "../../../runtime/workspace.js";
import type { Model } from "../../model.js";
import type { Carrier } from "../carrier.js";
import { verticalOf } from "../layered-release.js";
import { NO_ADAPTIVE_RECEPTOR, PLUME_KEYS, type PlumeOptions, type ReceptorOptions, checkPlumeOptions } from "../options.js";
import { carrierOnGrid, carrierOnMesh } from "../plume.js";
import { type Plume3dOptions, carrierInLayers, checkMap } from "../plume-3d.js";
import { Receptor, siteOf } from "../receptor.js";
import { VERTICAL_KEYS } from "../vertical-processes.js";
import { checkWind } from "../wind.js";
import { gridAdjoint } from "./grid-adjoint.js";
import { LayeredReceptor } from "./layered-receptor.js";
import { meshAdjoint } from "./mesh-adjoint.js";
import { TracedReceptor } from "./traced-receptor.js";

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
/** Besides those of a forward run. */
const FIELDS = 8;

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
  if (grid instanceof ElementMesh) throw invalidOption("grid", NO_ADAPTIVE_RECEPTOR);
  checkKeys("footprint", options, [...PLUME_KEYS, ...LAYERED_KEYS]);
  checkPlumeOptions(grid, options);
  checkWind(options.wind);
  const { times = [0], levels } = options.wind;
  if (times.length > 1 && times[times.length - 1] < 0) refuse("wind.times", times, "times that reach 0, when the receptor's window ends");
  const ofSource = options.source ? undefined : OF_A_SOURCE.find((key) => options[key] !== undefined);
  if (ofSource) throw invalidOption(ofSource, `The ${ofSource === "release" ? "duration" : ofSource} of a release needs its source, and a footprint has none unless one is given. Give --source besides --receptor, or leave that out.`);
  const idle = levels ? undefined : LAYERED_KEYS.find((key) => options[key] !== undefined);
  if (idle) throw invalidOption(idle, `${idle} needs a wind with levels. Read it with level: "all".`);
  if (levels) checkMap(grid);
}

/**
 * Where what a receptor samples came from: the exact adjoint of `plume`, or of `plume3d` if the wind has levels, with a
 * linear scheme. A simulation's time counts back from the end of the receptor's window.
 */
export function footprint<On extends StructuredGrid | Mesh>(runtime: Runtime, grid: On, options: FootprintOptions): Model<On> {
  const engine = engineOf(runtime);
  checkOptions(grid, options);
  const { wind, source, receptor } = options;
  const site = siteOf(grid, wind, receptor);
  // The carrier is the forward run's. Without a source it gets one that is never used.
  const forward = { ...options, ...(source ? { source } : { source: site.position, height: receptor.height, pressure: receptor.pressure }), scheme: linearScheme(grid instanceof Mesh, options.scheme) };
  const vertical = wind.levels && verticalOf(wind.levels, forward);
  const receptorOn = (carrier: Carrier<StructuredGrid | Mesh>): Receptor => new Receptor(carrier, wind, site);
  return Workspace.build(engine, (workspace): Model<StructuredGrid | Mesh> => {
    if (grid instanceof Mesh) {
      const carrier = carrierOnMesh(workspace, grid, forward, 4 * FIELDS);
      if (source) carrier.surroundings.checkSource();
      return new TracedReceptor(carrier, meshAdjoint(carrier), receptorOn(carrier), options);
    }
    if (vertical) {
      const carrier = carrierInLayers(workspace, grid, forward, vertical, FIELDS);
      return new LayeredReceptor(carrier, receptorOn(carrier), options, vertical);
    }
    const carrier = carrierOnGrid(workspace, grid, forward, FIELDS);
    return new TracedReceptor(carrier, gridAdjoint(carrier), receptorOn(carrier), options);
  }) as Model<On>;
}
