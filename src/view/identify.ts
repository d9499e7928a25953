// What a visitor's files hold, by their contents.
import { extremes } from "../base/arrays.js";
import { FoehnError, invalidFile } from "../base/errors.js";
import { readCaseFile } from "../cases/case-file.js";
import type { Case } from "../cases/registry.js";
import { boundsOf } from "../grid/mesh/remap.js";
import { startsWith } from "../io/bytes.js";
import { readGmsh } from "../io/elements/read-gmsh.js";
import { openSource } from "../io/files.js";
import { indexOfMessage } from "../io/grib/signature.js";
import { meshIn } from "../io/mesh/read-mesh.js";
import { type Dataset, textAttribute } from "../io/netcdf/dataset.js";
import { withDataset } from "../io/netcdf/open.js";
import { readSounding } from "../io/sounding/read-sounding.js";
import { readText } from "../io/text.js";
import { findComponent } from "../io/wind/components.js";
import { readWind } from "../io/wind/read-wind.js";

const HEAD_BYTES = 2 ** 16;

export type FileKind = "case" | "wind" | "mesh" | "gmsh" | "terrain" | "sounding";

export interface Identified {
  readonly kinds: readonly FileKind[];
  readonly case?: Case;
  /** Of the winds, if they can be read with no further choice. */
  readonly reach?: { lon: readonly number[]; lat: readonly number[]; seconds: number };
  /** The ends of a Gmsh mesh along each axis. */
  readonly bounds?: readonly (readonly number[])[];
}

const failure = (error: unknown): FoehnError => {
  if (error instanceof FoehnError) return error;
  throw error;
};

function holdsWind(dataset: Dataset, component: "u" | "v"): boolean {
  try {
    return findComponent(component, [dataset], {}).length > 0;
  } catch (error) {
    return failure(error).code !== "missing-data";
  }
}

function kindOfDataset(dataset: Dataset): FileKind {
  if (textAttribute(dataset, "case") !== "") return "case";
  return meshIn(dataset) ? "mesh" : holdsWind(dataset, "u") || holdsWind(dataset, "v") ? "wind" : "terrain";
}

/** The first bytes of a file, and their text if they are such. */
function headOf(file: string): { bytes: Uint8Array; text?: string } {
  const source = openSource(file);
  const bytes = source.read(0, HEAD_BYTES);
  try {
    return { bytes, text: readText({ ...source, size: bytes.length }, HEAD_BYTES) };
  } catch {
    return { bytes };
  } finally {
    source.close();
  }
}

async function kindOf(file: string): Promise<FileKind> {
  const { bytes, text } = headOf(file);
  if (["II*", "II+", "MM\0*", "MM\0+"].some((signature) => startsWith(bytes, signature))) return "terrain";
  if (new TextDecoder().decode(bytes).includes("$MeshFormat")) return "gmsh";
  // NetCDF may say GRIB in its attributes. GRIB without wind is refused as such, with a list of its fields.
  if (!["CDF", "\x89HDF"].some((signature) => startsWith(bytes, signature)) && indexOfMessage(bytes) >= 0) return withDataset(file, () => "wind");
  if (!text || /\.(nc4?|cdf)$/i.test(file)) return withDataset(file, kindOfDataset);
  if (/\.(toml|json)$/i.test(file) || /^[ \t{]*"?model"?[ \t]*[=:]/m.test(text)) return "case";
  if (/^[ \t]*ncols\b/im.test(text)) return "terrain";
  await readSounding(file).catch((error: unknown) => {
    throw invalidFile(file, `is no case, wind, mesh or terrain, so it was read as a sounding. ${failure(error).message}`);
  });
  return "sounding";
}

export async function identify(files: readonly string[]): Promise<Identified> {
  const kinds: FileKind[] = [];
  for (const file of files) kinds.push(await kindOf(file));
  const winds = files.filter((_, k) => kinds[k] === "wind");
  const wind = winds.length > 0 ? await readWind(winds).catch((error: unknown) => void failure(error)) : undefined;
  wind?.close();
  const times = wind?.times ?? [];
  const reach = wind && { lon: extremes(wind.lon), lat: extremes(wind.lat), seconds: times.length > 1 ? times[times.length - 1] : Infinity };
  const gmsh = files[kinds.indexOf("gmsh")];
  return { kinds, reach, bounds: gmsh === undefined ? undefined : boundsOf(readGmsh(gmsh)), case: kinds.includes("case") ? await readCaseFile(files[kinds.indexOf("case")]) : undefined };
}
