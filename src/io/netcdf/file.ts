// NetCDF files for programs.
import { FoehnError, invalidOption } from "../../base/errors.js";
import { quoted, suggestion } from "../../base/text.js";
import { checkKeys, listOfLength, wholeNumber } from "../../base/validate.js";
import type { FileInput } from "../bytes.js";
import { isNumeric, readValues } from "./cf.js";
import { variableNamed } from "./dataset.js";
import { openDataset } from "./open.js";

/** What a file says of one of its variables. */
export interface NetcdfVariable {
  /** With its group in front, as in "forecast/u", unless it is in the root. */
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  readonly attributes: Readonly<Record<string, string | readonly number[]>>;
}

/** An open file, whose values are read as they are asked for. Close it afterwards. */
export interface NetcdfFile {
  /** Of the whole file. */
  readonly attributes: NetcdfVariable["attributes"];
  /** Those that hold numbers. */
  readonly variables: readonly NetcdfVariable[];
  /** A box of values, or all: flat, in C order, unpacked, and NaN where they are missing. */
  read(name: string, box?: { start?: readonly number[]; count?: readonly number[] }): Float64Array;
  close(): void;
}

/** Opens a classic (CDF-1, 2 or 5) or NetCDF-4 file, or GRIB2 as if it were one. */
export async function openNetcdf(file: FileInput): Promise<NetcdfFile> {
  const opened = await openDataset(file);
  const dataset = { ...opened, variables: opened.variables.filter(isNumeric) };
  let closed = false;
  return {
    attributes: Object.fromEntries(dataset.attributes),
    variables: dataset.variables.map(({ name, dimensions, shape, attributes }) => ({ name, dimensions, shape, attributes: Object.fromEntries(attributes) })),
    read(name, box = {}): Float64Array {
      if (closed) throw new FoehnError("disposed", {}, `${dataset.name} has been closed.`);
      checkKeys("read", box, ["start", "count"]);
      const variable = variableNamed(dataset, String(name));
      if (!variable) throw invalidOption("name", `${dataset.name} has no variable ${quoted(name)}. ${suggestion(String(name), dataset.variables.map((known) => known.name))}`);
      const { shape } = variable;
      const checked = (key: string, values: readonly number[], most: readonly number[]): number[] =>
        listOfLength(key, values, shape.length, "whole numbers").map((value, axis) => wholeNumber(`${key}[${axis}]`, value, 0, most[axis]));
      const start = checked("start", box.start ?? shape.map(() => 0), shape);
      const rest = shape.map((size, axis) => size - start[axis]);
      return readValues(variable, start, checked("count", box.count ?? rest, rest));
    },
    close(): void {
      closed = true;
      dataset.close();
    },
  };
}
