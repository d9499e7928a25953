// From a visitor's files to the case that uses them.
import { invalidFile } from "../base/errors.js";
import { listOf } from "../base/text.js";
import { mapPaths, outlineOf } from "../cases/outline.js";
import { resolveCase } from "../cases/read.js";
import type { Case } from "../cases/registry.js";
import { applySettings } from "../cases/settings.js";
import { SessionClient } from "../view/client.js";
import type { FileKind, Identified } from "../view/identify.js";

const LONGEST_PLUME = 5 * 86400;

/** All that the visitor has given, by name. A file is a handle, and is read where it lies. */
export const GIVEN_FILES: Map<string, File> = new Map();

const lastPart = (path: string): string => path.split(/[/\\]/).at(-1) as string;

export async function pathsIn(given: Case): Promise<string[]> {
  const paths: string[] = [];
  mapPaths(given, await outlineOf(given.model), (path) => (paths.push(path), path));
  return paths;
}

/** A page knows no folders, so a path is met by a given file of its last name. */
export async function filesFor(given: Case): Promise<[string, File][]> {
  return (await pathsIn(given)).flatMap((path): [string, File][] => (GIVEN_FILES.has(lastPart(path)) ? [[path, GIVEN_FILES.get(lastPart(path)) as File]] : []));
}

async function identified(files: readonly File[]): Promise<Identified> {
  const client = new SessionClient();
  client.give(files.map((file) => [file.name, file]));
  try {
    return await client.call("identify", files.map(({ name }) => name));
  } finally {
    client.close();
  }
}

/** The key that a click on a plume's map sets: its source, or the receptor of a backward run. */
export function placeKeyOf(given: Case): "release.source" | "receptor.position" | undefined {
  return given.model !== "plume" ? undefined : given.receptor?.backward ? "receptor.position" : "release.source";
}

async function withWinds(present: Case | undefined, files: readonly string[], reach: Identified["reach"]): Promise<Case> {
  const base = present?.model === "plume" ? present : await resolveCase("jet-plume");
  const { release, receptor } = base as Extract<Case, { model: "plume" }>;
  const source = (receptor?.backward ? receptor.position : release?.source) ?? [NaN, NaN];
  const [[west, east], [south, north]] = reach ? [reach.lon, reach.lat] : [[-180, 180], [-90, 90]];
  const covered = (source[0] - west + 720) % 360 <= east - west && source[1] >= south && source[1] <= north;
  const seconds = Math.min(LONGEST_PLUME, reach?.seconds ?? Infinity);
  return applySettings(base, {
    name: receptor?.backward ? "footprint" : "plume",
    summary: `${receptor?.backward ? "A sample traced back through" : "A release carried by"} the winds of ${files.length > 4 ? `${files.length} files, from ${files[0]} to ${files.at(-1)}` : listOf(files)}`,
    wind: { files },
    [placeKeyOf(base) as string]: covered ? source : [(2 * west + east) / 3, (south + north) / 2].map((degrees) => Math.round(degrees * 100) / 100),
    time: { duration: seconds % 3600 === 0 ? `${seconds / 3600}h` : seconds },
  });
}

/** A puff that crosses the mesh along x, for the visitor to edit. */
function onGmsh(file: string, bounds: readonly (readonly number[])[]): Promise<Case> {
  const [rounded, lengths] = [(value: number): number => Number(value.toPrecision(4)), bounds.map(([low, high]) => high - low)];
  const centre = bounds.map(([low], axis) => rounded(low + lengths[axis] / (axis === 0 ? 5 : 2)));
  const fields = { tracer: { initial: { state: "gaussian" as const, centre, radius: rounded(Math.min(...lengths) / 8) } } };
  return resolveCase({ name: "mesh", summary: `A puff carried through ${file}`, model: "element-transport", mesh: { file }, flow: { u: 10 }, fields, time: { duration: rounded(0.06 * lengths[0]) } });
}

/** `present` is kept where the files fit it. */
export async function caseWith(files: readonly File[], present: Case | undefined): Promise<Case> {
  const named = present ? (await pathsIn(present)).map(lastPart) : [];
  if (present && files.every(({ name }) => named.includes(name))) {
    for (const file of files) GIVEN_FILES.set(file.name, file);
    return present;
  }
  const { kinds, reach, bounds, case: own } = await identified(files);
  for (const file of files) GIVEN_FILES.set(file.name, file);
  if (own) return own;
  if (bounds && files.length === 1) return onGmsh(files[0].name, bounds);
  const [winds, [mesh], [terrain], [sounding]] = (["wind", "mesh", "terrain", "sounding"] satisfies FileKind[]).map((kind) => files.filter((_, k) => kinds[k] === kind).map(({ name }) => name).sort());
  const used = winds.length > 0 ? [...winds, mesh] : mesh ? [mesh] : [terrain, sounding];
  const idle = files.find(({ name }) => !used.includes(name));
  if (idle) throw invalidFile(idle.name, "does not go with the other files. Give a Gmsh mesh alone, winds with at most a mesh of the globe, or one terrain with at most a sounding.");
  if (winds.length > 0) {
    // One component of the wind joins the other if that came alone.
    const earlier = present?.model === "plume" && !reach ? [present.wind?.files ?? []].flat().filter((name) => GIVEN_FILES.has(name) && !winds.includes(name)) : [];
    const joined = earlier.length > 0 ? (await identified([...earlier, ...winds].map((name) => GIVEN_FILES.get(name) as File))).reach : undefined;
    const plume = await withWinds(present, joined ? [...earlier, ...winds] : winds, joined ?? reach);
    return mesh ? applySettings(plume, { "mesh.file": mesh }) : plume;
  }
  if (mesh) return applySettings(present && (await outlineOf(present.model)).properties?.mesh?.properties?.optimise ? present : await resolveCase("williamson-5"), { "mesh.file": mesh });
  const base = present?.model === "all-scale" && (present.terrain?.file ?? present.sounding?.file ?? present.name === "terrain-flow") ? present : await resolveCase("terrain-flow");
  const ground = terrain ? { terrain: { file: terrain }, summary: `The wind over ${terrain}` } : {};
  return applySettings(base, { ...ground, ...(sounding && { "sounding.file": sounding, "sounding.aboveGround": true }) });
}
