// A model's schema as plain data, for messages, comments and finding paths.
import * as z from "zod";
import { listOf, quoted } from "../base/text.js";
import { isTable } from "../base/validate.js";
import { MODELS, type ModelName } from "./registry.js";

/** The part of JSON Schema that cases use. */
export interface Outline {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Outline>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: Outline | false;
  readonly items?: Outline;
  readonly anyOf?: readonly Outline[];
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly path?: boolean;
}

const outlines = new Map<ModelName, Outline>();

export async function outlineOf(model: ModelName): Promise<Outline> {
  const { schema } = await MODELS[model]();
  if (!outlines.has(model)) outlines.set(model, z.toJSONSchema(schema) as Outline);
  return outlines.get(model) as Outline;
}

export const choicesOf = (outline: Outline): readonly Outline[] => outline.anyOf?.flatMap(choicesOf) ?? [outline];
export const keysOf = (outline: Outline): string[] => choicesOf(outline).flatMap(({ properties = {} }) => Object.keys(properties));

/** The outline at `path` below another; one that says nothing if there is no such place. */
export function outlineAt(outline: Outline, path: readonly PropertyKey[]): Outline {
  if (path.length === 0) return outline;
  const [key, ...rest] = path;
  const found = choicesOf(outline).flatMap(({ items, properties = {}, additionalProperties }) => {
    const child = typeof key === "number" ? items : Object.hasOwn(properties, key) ? properties[key as string] : additionalProperties;
    return child ? [child] : [];
  });
  return outlineAt(found.length === 1 ? found[0] : { anyOf: found }, rest);
}

const TYPES: Readonly<Record<string, string>> = { number: "a number", string: "text", boolean: "true or false", array: "a list", object: "a table" };

/** "a number or text" */
export function expectationOf(outline: Outline): string {
  const words = choicesOf(outline).flatMap((choice) => choice.enum?.map(quoted) ?? ("const" in choice ? quoted(choice.const) : [choice.type ?? []].flat().map((type) => TYPES[type])));
  return listOf([...new Set(words)], "or");
}

/** A copy of a value with `change` applied to every file path in it. */
export function mapPaths<T>(value: T, outline: Outline, change: (path: string) => string): T {
  if (typeof value === "string") return choicesOf(outline).some(({ path }) => path) ? (change(value) as T) : value;
  if (Array.isArray(value)) return typeof value[0] === "number" ? value : (value.map((item: unknown) => mapPaths(item, outlineAt(outline, [0]), change)) as T);
  if (!isTable(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapPaths(item, outlineAt(outline, [key]), change)])) as T;
}
