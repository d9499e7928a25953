// The ways in which a case gives a field, turned into what models take.
import { listOfLength, positive } from "../base/validate.js";
import type { Grid } from "../models/model.js";
import type { FieldInput } from "../numerics/formula/scope.js";
import type { FieldSpec, StateField } from "./schema.js";

/** Of r, the distance from the centre in radii. */
const PROFILES: Readonly<Record<StateField["state"], (r: string) => string>> = {
  gaussian: (r) => `exp(-(${r})^2 / 2)`,
  cone: (r) => `max(0, 1 - ${r})`,
  "cosine-bell": (r) => `(1 + cos(pi * min(1, ${r}))) / 2`,
  ball: (r) => `(${r} <= 1)`,
};

/** On a sphere the centre is a longitude and a latitude, and the radius is in degrees of arc. */
export function stateFormula(label: string, grid: Grid, { state, centre, radius, height = 1, background = 0 }: StateField): string {
  listOfLength(`${label}.centre`, centre, grid.radius === undefined ? grid.coordinates.length : 2, "coordinates");
  const haversine = (name: string, origin: number): string => `sin((${name} - (${origin})) * deg / 2)^2`;
  const distance =
    grid.radius === undefined
      ? `sqrt(${grid.coordinates.toSorted().map((name, k) => `(${name} - (${centre[k]}))^2`).join(" + ")})`
      : `2 / deg * asin(min(1, sqrt(${haversine("lat", centre[1])} + cos(lat * deg) * cos(${centre[1]} * deg) * ${haversine("lon", centre[0])})))`;
  return `${background} + (${height}) * ${PROFILES[state](`${distance} / ${positive(`${label}.radius`, radius)}`)}`;
}

export async function fieldInput(label: string, grid: Grid, spec: FieldSpec): Promise<FieldInput> {
  if (typeof spec !== "object" || Array.isArray(spec)) return spec;
  if ("state" in spec) return stateFormula(label, grid, spec);
  return (await import("./file-fields.js")).readField(label, grid, spec);
}

/** A table of a case, with the fields at `keys` as models take them. */
export async function withFields<Table extends object, Key extends keyof Table & string>(
  path: string,
  grid: Grid,
  table: Table,
  keys: readonly Key[],
): Promise<Omit<Table, Key> & { [Each in keyof Pick<Table, Key>]: FieldInput }> {
  const result = { ...table } as Record<string, unknown>;
  for (const key of keys) if (table[key] !== undefined) result[key] = await fieldInput(`${path}.${key}`, grid, table[key] as FieldSpec);
  return result as never;
}
