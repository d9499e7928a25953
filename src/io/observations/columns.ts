// What the columns of a table of observations stand for.
import { secondsIn } from "../../base/duration.js";
import { FoehnError } from "../../base/errors.js";
import { quoted, withoutTrailing } from "../../base/text.js";
import { metresIn } from "../units.js";

const NAMES = {
  time: /^(t|time|(obs(ervation)?|valid) time|date ?time|date and time|time ?stamp)$/,
  date: /^((obs(ervation)? )?date|day)$/,
  x: /^x$/,
  y: /^y$/,
  z: /^(z|height|alt|altitude)$/,
  lon: /^(lon|lng|long|longitude)$/,
  lat: /^(lat|latitude)$/,
  pressure: /^(p|pres|press|pressure|air pressure|plev|pressure level)$/,
  variable: /^(var|variable|variable name|field|quantity|param|parameter)$/,
  value: /^(val|value|obs|observation|observed|(obs|observed|observation) value)$/,
  error: /^((obs(ervation)? )?err(or)?|sigma|σ|sd|std|std ?dev|standard (deviation|error)|uncertainty)$/,
  units: /^units?$/,
};
const OF_ERRORS = /^(.+?)[\s_]+(err|error|sigma|sd|std|uncertainty)$/i;

export type Role = keyof typeof NAMES;

/** A column's title, taken apart. */
export interface Heading {
  readonly name: string;
  units: string;
  readonly calendar?: string;
}

/** A table from a file of either kind. Cells are text, or numbers with NaN for none. */
export interface Sheet {
  readonly name: string;
  readonly headings: readonly Heading[];
  readonly rows: readonly { readonly source: string; readonly line: number; readonly cells: readonly (string | number)[] }[];
}

/** The columns of values and errors. `variable` is there if their titles name it. */
export interface Reading {
  readonly variable?: string;
  readonly value: number;
  readonly error: number;
}

export interface Columns {
  readonly roles: Partial<Record<Role, number>>;
  readonly readings: readonly Reading[];
}

const isUnit = (word: string): boolean => secondsIn(word) !== undefined || metresIn(word) !== undefined || /^(deg|degrees?|[hk]?pa|mb(ar)?|utc)$/i.test(word);

/** "Time (h)", "x [km]" and "lat_deg" each give a name and units. */
export function headingOf(title: string): Heading {
  const [, plain, bracketed] = /^([^([]*)(?:[([](.*)[)\]])?/.exec(title.replace(/^#+/, "").replace(/\s+/g, " ")) as string[];
  const name = withoutTrailing(plain, "*:. ").trim();
  const [, stem, last] = /^(.+?)(?:[ _]in)?[ _]([a-z]+)$/i.exec(name) ?? [];
  return bracketed === undefined && last && isUnit(last) && roleOf(stem) ? { name: stem, units: last } : { name, units: bracketed?.trim() ?? "" };
}

export function roleOf(name: string): Role | undefined {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase().replace(/[\s_/-]+/g, " ");
  return (Object.keys(NAMES) as Role[]).find((role) => NAMES[role].test(words));
}

/** Pairs such as "h" and "h_error", of a table that has columns for each variable. */
function pairsIn(headings: readonly Heading[]): Reading[] {
  return headings.flatMap(({ name }, error) => {
    const stem = OF_ERRORS.exec(name)?.[1];
    const value = [(text: string): string => text, (text: string): string => text.toLowerCase()].map((plain) => headings.findIndex((other) => stem !== undefined && plain(other.name) === plain(stem))).find((at) => at >= 0);
    return value === undefined ? [] : { variable: headings[value].name, value, error };
  });
}

/** What a header lacks to be that of observations. */
export function lacksOf(headings: readonly Heading[]): string[] {
  const roles = headings.map(({ name }) => roleOf(name));
  const has = (...some: Role[]): boolean => some.some((role) => roles.includes(role));
  const ofValues = !has("variable") && pairsIn(headings).length > 0 ? [] : (["variable", "value", "error"] as const).filter((role) => !has(role));
  return [...(has("time", "date") ? [] : ["time"]), ...(has("x", "y", "z", "lon", "lat") ? [] : ["position"]), ...ofValues];
}

export function columnsOf({ name: file, headings }: Pick<Sheet, "name" | "headings">): Columns {
  const pairs = headings.some(({ name }) => roleOf(name) === "variable") ? [] : pairsIn(headings);
  const roles: Columns["roles"] = {};
  headings.forEach(({ name }, column) => {
    const role = pairs.some(({ value, error }) => column === value || column === error) ? undefined : roleOf(name);
    if (!role) return;
    const earlier = roles[role];
    if (earlier !== undefined) throw new FoehnError("ambiguous-input", { file }, `${file} has two columns for the ${role}: ${quoted(headings[earlier].name)} and ${quoted(name)}. Rename or remove one.`);
    roles[role] = column;
  });
  return { roles, readings: pairs.length > 0 ? pairs : [{ value: roles.value as number, error: roles.error as number }] };
}
