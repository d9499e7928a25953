// Changes to a case by dotted keys.
import { parse } from "smol-toml";
import { invalidOption } from "../base/errors.js";
import { quoted } from "../base/text.js";
import { isTable, refuse } from "../base/validate.js";
import { C_GRID_KEYS, NODAL_WATER_KEYS } from "../models/mesh-water/options.js";
import { LEAST_SQUARES_KEYS } from "../numerics/mesh/scheme.js";
import { choicesOf, outlineAt, outlineOf } from "./outline.js";
import type { Case } from "./registry.js";
import { MOST_NESTING, plainData, validateCase } from "./validate.js";

/** Values by dotted key, as in `{ "time.steps": 10 }`. An empty text removes the key. */
export type Settings = Readonly<Record<string, unknown>>;

/** Setting a key removes those of the case that would contradict it. */
const DISPLACES: Readonly<Record<string, readonly string[]>> = {
  "time.duration": ["time.steps"],
  "time.step": ["time.courant", "time.maxStep"],
  "time.courant": ["time.step"],
  "time.maxStep": ["time.step"],
  "grid.bounds": ["grid.spacing", "grid.origin"],
  "grid.spacing": ["grid.bounds", "grid.level", "grid.intervals", "grid.longitudes", "grid.latitudes"],
  ...Object.fromEntries(["level", "intervals", "longitudes", "latitudes"].map((key) => [`grid.${key}`, ["grid.spacing"]])),
  "initial.file": ["initial.state"],
  "terrain.file": ["terrain.height"],
  "terrain.height": ["terrain.file"],
  "sounding.file": ["ambient"],
  "physics.alpha": ["physics.equations"],
  "physics.equations": ["physics.alpha"],
  ...Object.fromEntries(
    ["flow", "initial"].flatMap((table) =>
      Object.entries({ u: ["streamFunction", "normal"], v: ["streamFunction", "normal"], streamFunction: ["u", "v", "normal"], normal: ["u", "v", "streamFunction"] }).map(([key, others]) => [
        `${table}.${key}`,
        others.map((other) => `${table}.${other}`),
      ]),
    ),
  ),
  "initial.h": ["initial.surface"],
  "initial.surface": ["initial.h"],
  "members.case": ["members.file"],
  "members.file": ["members.case"],
  "filter.patch": ["filter.radius", "filter.verticalRadius"],
  "filter.radius": ["filter.patch"],
  "observations.file": ["observations.rows", "twin", "filter.compare"],
  "observations.rows": ["observations.file", "observations.start", "twin", "filter.compare"],
  "exact.h": ["exact.steady"],
  "mesh.file": ["level", "optimise", "density", "x", "y", "nx", "ny", "element", "periodic", "outline", "side", "intervals", "centre", "rows", "spacing", "layers", "top", "ground", "stretch", "flatAbove", "tetrahedra"].map((key) => `mesh.${key}`),
  "mesh.terrain.file": ["mesh.ground"],
  "mesh.level": ["mesh.file", "mesh.dual", "mesh.renumber"],
  "mesh.density": ["mesh.optimise"],
  "scheme.method": [...C_GRID_KEYS, ...NODAL_WATER_KEYS, ...LEAST_SQUARES_KEYS].map((key) => `scheme.${key}`),
};

function assign(root: Record<string, unknown>, key: string, value: unknown): void {
  const path = key.split(".");
  if (path.some((name) => name === "" || name === "__proto__") || path.length > MOST_NESTING) refuse("A setting's key", key, "names joined by dots, as in time.steps");
  const leaf = path.pop() as string;
  let owner = root;
  for (const name of path) {
    const absent = !Object.hasOwn(owner, name) || owner[name] === undefined;
    if (absent && value === undefined) return;
    if (absent) owner[name] = {};
    const next = owner[name];
    if (!isTable(next)) throw invalidOption(key, `${quoted(key)} cannot be set, because ${name} is not a table. Set ${name} as a whole.`);
    owner = next;
  }
  owner[leaf] = value;
}

export async function applySettings(given: Case, settings: Settings = {}): Promise<Case> {
  if (!isTable(settings)) refuse("set", settings, "a table of dotted keys and values");
  const data = plainData(given) as Record<string, unknown>;
  if (!isTable(data)) return validateCase(given);
  for (const key of Object.keys(settings)) if (Object.hasOwn(DISPLACES, key) && settings[key] !== "") for (const other of DISPLACES[key]) assign(data, other, undefined);
  for (const [key, value] of Object.entries(settings)) {
    // Removing a misspelt key must not pass for a change, so it is set, and refused as unknown.
    const known = choicesOf(outlineAt(await outlineOf((await validateCase(given)).model), key.split("."))).length > 0;
    assign(data, key, value === "" && known ? undefined : plainData(value));
  }
  return validateCase(data);
}

function tomlValue(text: string): unknown {
  try {
    const { value, ...rest } = parse(`value = ${text}`, { maxDepth: MOST_NESTING });
    return Object.keys(rest).length === 0 ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Reads "key=value" as typed on a command line, where text needs no quotes and a list no brackets. */
export async function parseSettings(given: Case, assignments: readonly string[]): Promise<Settings> {
  const outline = await outlineOf(given.model);
  const entries = assignments.map((assignment): [string, unknown] => {
    const equals = assignment.indexOf("=");
    if (equals < 1) refuse("--set", assignment, "KEY=VALUE, as in time.steps=10");
    const [key, text] = [assignment.slice(0, equals).trim(), assignment.slice(equals + 1).trim()];
    const types = choicesOf(outlineAt(outline, key.split("."))).flatMap(({ type }) => type ?? []);
    const item = (word: string): unknown => tomlValue(word) ?? (word !== "" && Number.isFinite(Number(word)) ? Number(word) : word);
    const value = item(text);
    if (text === "" || Array.isArray(value)) return [key, value];
    if (types.every((type) => type === "string") && typeof value !== "string") return [key, types.length > 0 ? text : value];
    const listed = types.includes("array") && (types.length === 1 || (text.includes(",") && !/[(){}]/.test(text)));
    return [key, listed ? text.replace(/^\[|\]$/g, "").split(",").map((word) => item(word.trim())) : value];
  });
  return Object.fromEntries(entries);
}
