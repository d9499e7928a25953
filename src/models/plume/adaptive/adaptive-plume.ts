import { tabulate, transposed } from "../../../base/arrays.js";
import { invalidOption } from "../../../base/errors.js";
import { checkKeys, positive, refuse } from "../../../base/validate.js";
import type { ElementMesh } from "../../../grid/elements/element-mesh.js";
import type { StructuredGrid } from "../../../grid/structured.js";
import { type ElementScheme, type VolumeScheme, resolveVolumeScheme } from "../../../numerics/volumes/scheme.js";
import { type Runtime, engineOf } from "../../../runtime/runtime.js";
import type { Model } from "../../model.js";
import { CarriedRelease, TRACER } from "../carried-release.js";
import { COURANT_LIMIT, LayeredRelease, verticalOf } from "../layered-release.js";
import { NO_ADAPTIVE_RECEPTOR, PLUME_KEYS, type PlumeAdaptation, checkPlumeOptions, checkPositive } from "../options.js";
import type { Plume3dOptions } from "../plume-3d.js";
import { placeWithin } from "../release.js";
import { VERTICAL_KEYS } from "../vertical-processes.js";
import type { Wind } from "../wind.js";
import { windRecord } from "../wind-frames.js";
import { WindGeometry, windGrid } from "../wind-grid.js";
import { EdgeWinds } from "./edge-winds.js";
import { PlumeFollower } from "./follower.js";
import type { TriangleCarrier } from "./triangle-carrier.js";

const SCHEME_KEYS = ["passes", "nonoscillatory", "variableSign", "courantLimit"] as const;
const LAYERED_KEYS = ["height", "pressure", ...VERTICAL_KEYS] as const;

export interface AdaptivePlumeOptions extends Omit<Plume3dOptions, "scheme" | "receptor"> {
  adapt?: PlumeAdaptation;
  scheme?: Pick<ElementScheme, "passes" | "nonoscillatory" | "variableSign" | "courantLimit">;
}

/** Its fields lie in prisms. A user sees the triangles under those, with one array of them for each layer. */
class ReleaseInColumns extends LayeredRelease<ElementMesh> {
  override get grid(): ElementMesh {
    return (this.carrier as TriangleCarrier).ground;
  }

  override getField(name: string = this.variables[0].name): Float64Array | Float32Array {
    const [values, height] = [super.getField(name), this.vertical.masses.length];
    values.set(transposed(values, [this.grid.cells, height], [1, 0]));
    return this.variables.some((variable) => variable.name === name && variable.lacks) ? values.slice(0, this.grid.cells) : values;
  }

  override cellAreas(): Float64Array {
    return this.grid.cellAreas();
  }

  override ownAreas(): Float64Array {
    const { carrier: { columnSizes, cellSize }, vertical: { layers: { heights: { length }, heightFaces } } } = this;
    return tabulate(this.space.grid.cells, (site) => cellSize * columnSizes[Math.floor(site / length)] * (heightFaces[(site % length) + 1] - heightFaces[site % length]));
  }
}

/** The grid on which the wind is balanced: the usual one, unless the triangles are too coarse to feel that. */
function mapFor(wind: Wind, { spacing }: PlumeAdaptation): StructuredGrid {
  const [usual, own] = [windGrid(wind), windGrid(wind, { refine: 1 })];
  const refine = spacing === undefined ? Infinity : Math.ceil(own.width(0) / positive("adapt.spacing", spacing));
  return refine * own.shape[0] < usual.shape[0] ? windGrid(wind, { refine }) : usual;
}

function schemeOf(options: NonNullable<AdaptivePlumeOptions["scheme"]>, layered: boolean): VolumeScheme {
  checkKeys("The scheme of an adaptive plume", options, SCHEME_KEYS);
  const scheme = resolveVolumeScheme({ ...options, courantLimit: options.courantLimit ?? COURANT_LIMIT, vertical: layered ? "implicit" : "explicit" }, false);
  checkPositive(scheme);
  if (scheme.courantLimit > COURANT_LIMIT) refuse("courantLimit", scheme.courantLimit, `at most ${COURANT_LIMIT} on an adaptive mesh`);
  return scheme;
}

/**
 * A release on triangles that are fine only round it: as `plume3d` if the wind has levels, and otherwise as `plume`. The
 * model's `grid` is the present mesh.
 */
export function adaptivePlume(runtime: Runtime, options: AdaptivePlumeOptions): Model<ElementMesh> {
  const engine = engineOf(runtime);
  checkKeys<Plume3dOptions & AdaptivePlumeOptions>("adaptivePlume", options, [...PLUME_KEYS, ...LAYERED_KEYS, "adapt"]);
  if ((options as Plume3dOptions).receptor) throw invalidOption("receptor", NO_ADAPTIVE_RECEPTOR);
  const { wind, missing, diffusivity = 0, adapt = {} } = options;
  checkKeys("adapt", adapt, ["spacing", "tolerance", "maxElements"]);
  const [map, geometry, idle] = [mapFor(wind, adapt), new WindGeometry(wind), LAYERED_KEYS.find((key) => options[key] !== undefined)];
  checkPlumeOptions(map, options);
  if (idle && !wind.levels) throw invalidOption(idle, `${idle} needs a wind with levels. Read it with level: "all".`);
  const [vertical, source] = [wind.levels && verticalOf(wind.levels, options), placeWithin(options.source, geometry.lonRange, geometry.latRange, "wind")];
  const winds = new EdgeWinds(engine, windRecord(engine.ranks, wind, geometry, missing), geometry, map, vertical?.masses);
  const { carrier } = new PlumeFollower(engine, map, adapt, { winds, scheme: schemeOf(options.scheme ?? {}, vertical !== undefined), vertical, masses: vertical?.masses ?? Float64Array.of(1), source, diffusivity });
  try {
    carrier.surroundings.checkSource();
    return vertical ? new ReleaseInColumns(carrier, options, vertical) : new CarriedRelease(carrier, options, TRACER);
  } catch (error) {
    carrier.space.workspace.dispose();
    throw error;
  }
}
