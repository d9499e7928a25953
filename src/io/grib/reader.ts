// A GRIB2 file as a CF dataset, with variables over (time, member, level, lat, lon). A field is unpacked when it is read.
import { product, unflatten } from "../../base/arrays.js";
import { formatDuration } from "../../base/duration.js";
import { FoehnError } from "../../base/errors.js";
import type { ByteSource } from "../bytes.js";
import { formatDate } from "../netcdf/calendar.js";
import { type Dataset, type StoredVariable, allocateBox } from "../netcdf/dataset.js";
import { type Entry, type Series, type Unread, catalogueOf } from "./catalogue.js";
import { checkPacking, valuesOf } from "./values.js";

type Texts = Readonly<Record<string, string>>;

/** The coordinate variables of a file. Variables share those that are equal. */
class Axes {
  private readonly byKey: Map<string, StoredVariable> = new Map();
  private readonly names: Set<string> = new Set();

  get variables(): StoredVariable[] {
    return [...this.byKey.values()];
  }

  /** A second axis of one name goes into a group of its first owner, so that `select` knows both by that name. */
  add(owner: string, plain: string, key: string, size: number, attributes: Texts, values: () => Float64Array): StoredVariable {
    const known = this.byKey.get(`${plain} ${key}`);
    if (known) return known;
    const name = this.names.has(plain) ? `${owner}/${plain}` : plain;
    const read: StoredVariable["read"] = ([first] = [0], [count] = [size]) => values().slice(first, first + count);
    const axis: StoredVariable = { name, type: "float64", dimensions: [name], shape: [size], attributes: new Map(Object.entries(attributes)), read };
    this.names.add(name);
    this.byKey.set(`${plain} ${key}`, axis);
    return axis;
  }

  listed(owner: string, plain: string, attributes: Texts, values: readonly number[]): StoredVariable {
    return this.add(owner, plain, values.join(), values.length, attributes, () => Float64Array.from(values));
  }
}

function described({ name, naming: { attributes, standardName }, usual }: Series | Unread, axes: readonly StoredVariable[]): Omit<StoredVariable, "read"> {
  const role: Texts = standardName === undefined ? {} : usual ? { standard_name: standardName } : { GRIB_alternative: standardName };
  return { name, type: "float64", dimensions: axes.map((axis) => axis.name), shape: axes.map(({ shape }) => shape[0]), attributes: new Map(Object.entries({ ...attributes, ...role })) };
}

function conflict(file: string, name: string, first: Entry, second: Entry): FoehnError {
  const dateOf = (seconds: number): string => formatDate(seconds, "standard");
  const told = ({ field, start, place }: Entry): string => `message ${field.data.origin.message} (${formatDuration(place[0] - start)} after ${dateOf(start)})`;
  const [day, time] = dateOf(second.start).replace(/[-:]/g, "").split(" ");
  const remedy = first.start === second.start ? "Keep one with grib_copy -w, by a key in which grib_compare finds that they differ." : `Keep one forecast, for example with: grib_copy -w dataDate=${day},dataTime=${Number(time.slice(0, 4))} IN OUT`;
  return new FoehnError("ambiguous-input", { file, variable: name }, `${file} holds different fields of ${name} for one level at ${dateOf(first.place[0])}, in ${told(first)} and ${told(second)}. ${remedy}`);
}

/** The one field for a place. Repeats must agree, and are dropped once they have. */
function soleEntry(source: ByteSource, name: string, entries: Entry[]): Entry {
  const [first] = entries;
  for (const { field } of entries) checkPacking(field);
  if (entries.length === 1) return first;
  const [values, { lat, lon }] = [valuesOf(source, first.field), first.grid];
  for (const other of entries.slice(1)) {
    const repeated = valuesOf(source, other.field);
    for (let row = 0; row < lat.count; row++) {
      for (let column = 0; column < lon.count; column++) {
        if (!Object.is(values[first.grid.indexOf(row, column)], repeated[other.grid.indexOf(row, column)])) throw conflict(source.name, name, first, other);
      }
    }
  }
  entries.length = 1;
  return first;
}

function variableOf(source: ByteSource, series: Series, axes: Axes, epoch: number): StoredVariable {
  const { name, entries, hasMembers, naming: { level } } = series;
  const [times, members, levels] = [0, 1, 2].map((k) => [...new Set(entries.map(({ place }) => place[k]))].sort((a, b) => a - b));
  const { lat, lon } = entries[0].grid;
  const description = described(series, [
    axes.listed(name, "time", { standard_name: "time", units: `hours since ${formatDate(epoch, "standard")}` }, times.map((seconds) => (seconds - epoch) / 3600)),
    ...(hasMembers ? [axes.listed(name, "member", { standard_name: "realization" }, members)] : []),
    ...(level ? [axes.listed(name, level.name, { GRIB_level: level.name, ...(level.units && { units: level.units }) }, levels)] : []),
    axes.add(name, "lat", lat.key, lat.count, { standard_name: "latitude", units: "degrees_north" }, lat.degrees),
    axes.add(name, "lon", lon.key, lon.count, { standard_name: "longitude", units: "degrees_east" }, lon.degrees),
  ]);
  const { shape } = description;
  const byPlace = new Map<string, Entry[]>();
  for (const entry of entries) {
    const key = entry.place.join();
    if (!byPlace.get(key)?.push(entry)) byPlace.set(key, [entry]);
  }
  const entryAt = (at: readonly number[]): Entry | undefined => {
    const found = byPlace.get([times[at[0]], members[hasMembers ? at[1] : 0], levels[level ? at[shape.length - 3] : 0]].join());
    return found && soleEntry(source, name, found);
  };
  const read: StoredVariable["read"] = (start = shape.map(() => 0), count = shape) => {
    const box = allocateBox(source.name, name, count).fill(NaN);
    const [maps, [top, left], [rows, columns]] = [count.slice(0, -2), start.slice(-2), count.slice(-2)];
    for (let map = 0, all = box.length > 0 ? product(maps) : 0; map < all; map++) {
      const entry = entryAt(unflatten(map, maps).map((index, axis) => start[axis] + index));
      if (!entry) continue;
      const [values, { indexOf }] = [valuesOf(source, entry.field), entry.grid];
      for (let row = 0, flat = map * rows * columns; row < rows; row++) {
        for (let column = 0; column < columns; column++) box[flat++] = values[indexOf(top + row, left + column)];
      }
    }
    return box;
  };
  return { ...description, read, holdsMap: (at) => entryAt(at) !== undefined };
}

/** Whoever asks for its values or its coordinates gets the refusal. */
function unreadVariable(unread: Unread, axes: Axes): StoredVariable {
  const refuse = (): never => {
    throw unread.refusal;
  };
  const along = (plain: string, size: number): StoredVariable => axes.add(unread.name, plain, unread.name, size, {}, refuse);
  return { ...described(unread, [along("field", 1), along("point", unread.points)]), read: refuse };
}

export function readGrib(source: ByteSource): Dataset {
  const [catalogue, axes] = [catalogueOf(source), new Axes()];
  // From the earliest start, the values of the time coordinate are a forecast's hours.
  const epoch = catalogue.flatMap((each) => ("entries" in each ? each.entries : [])).reduce((earliest, { start }) => Math.min(earliest, start), Infinity);
  const variables = catalogue.map((each) => ("entries" in each ? variableOf(source, each, axes, epoch) : unreadVariable(each, axes)));
  return { name: source.name, attributes: new Map([["GRIB_edition", [2]]]), variables: [...variables, ...axes.variables], close: () => source.close() };
}
