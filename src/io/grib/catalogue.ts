// Sorts the fields of a file into variables: one for each parameter, kind of level, statistic and grid.
import { FoehnError } from "../../base/errors.js";
import type { ByteSource } from "../bytes.js";
import { type Grid, gridOf } from "./grid.js";
import { type Field, fieldsIn } from "./messages.js";
import { type Naming, namingOf } from "./names.js";
import { type Product, productOf } from "./product.js";

const MOST_FIELDS = 250_000;
const MOST_VARIABLES = 4096;
const MOST_GRIDS = 32;
/** The place among members of a forecast that is not one of them. */
const NO_MEMBER = -1;

export interface Entry {
  readonly field: Field;
  readonly grid: Grid;
  /** The start of its forecast, in seconds. */
  readonly start: number;
  /** Its time in seconds, its member and its level. */
  readonly place: readonly [valid: number, member: number, level: number];
}

interface Named {
  readonly name: string;
  readonly naming: Naming;
  /** Whether it is what is meant by its parameter when no variable is named. */
  readonly usual: boolean;
}

export interface Series extends Named {
  readonly entries: readonly Entry[];
  readonly hasMembers: boolean;
}

/** Fields on a grid, or of a product, that is not read. They are refused only when they are wanted. */
export interface Unread extends Named {
  readonly refusal: FoehnError;
  readonly points: number;
}

interface Group {
  readonly naming: Naming;
  readonly product: Product;
  readonly entries: Entry[];
  readonly refusal: FoehnError | undefined;
  readonly points: number;
}

function groupsIn(source: ByteSource): Group[] {
  const [groups, grids] = [new Map<string, Group>(), new Set<string>()];
  let fields = 0;
  for (const field of fieldsIn(source)) {
    const [{ origin }, product, found] = [field.data, productOf(field), gridOf(field.grid)];
    const [naming, grid] = [namingOf(product), found instanceof FoehnError ? found : (product.refusal ?? found)];
    const gridKey = grid instanceof FoehnError ? "" : `${grid.lat.key} ${grid.lon.key}`;
    const key = `${naming.name} ${gridKey}`;
    const group = groups.get(key) ?? { naming, product, entries: [], refusal: grid instanceof FoehnError ? grid : undefined, points: field.grid.unsigned(7, 4) };
    if (++fields > MOST_FIELDS) throw origin.tooLarge(fields, "fields", MOST_FIELDS);
    if (groups.set(key, group).size > MOST_VARIABLES) throw origin.tooLarge(groups.size, "variables", MOST_VARIABLES);
    if (grids.add(gridKey).size > MOST_GRIDS) throw origin.tooLarge(grids.size, "grids", MOST_GRIDS);
    if (!(grid instanceof FoehnError)) group.entries.push({ field, grid, start: product.start, place: [product.valid, product.member ?? NO_MEMBER, naming.level?.value ?? 0] });
  }
  return [...groups.values()];
}

export function catalogueOf(source: ByteSource): (Series | Unread)[] {
  const groups = groupsIn(source).sort((a, b) => Number(a.refusal !== undefined) - Number(b.refusal !== undefined));
  if (groups[0]?.refusal) throw groups[0].refusal;
  const [lowest, uses] = [new Map<string, number>(), new Map<string, number>()];
  const rankOf = ({ naming, refusal }: Group): number => (naming.standardName === undefined ? Infinity : naming.rank + (refusal ? 0.5 : 0));
  for (const group of groups) lowest.set(group.product.parameter, Math.min(rankOf(group), lowest.get(group.product.parameter) ?? Infinity));
  return groups.map((group) => {
    const { naming, product, entries, refusal, points } = group;
    const use = (uses.get(naming.name) ?? 0) + 1;
    uses.set(naming.name, use);
    const named = { name: use === 1 ? naming.name : `${naming.name}_grid${use}`, naming, usual: rankOf(group) === lowest.get(product.parameter) };
    return refusal ? { ...named, refusal, points } : { ...named, entries, hasMembers: entries.some(({ place }) => place[1] !== NO_MEMBER) };
  });
}
