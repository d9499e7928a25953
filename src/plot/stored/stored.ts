// What every picture takes from an output file: its variables, their titles and its times.
import { formatDuration } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { quoted, suggestion } from "../../base/text.js";
import { FURTHEST_DATE, calendarNamed, formatDate, timeScale } from "../../io/netcdf/calendar.js";
import { type Dataset, type StoredVariable, textAttribute, variableNamed } from "../../io/netcdf/dataset.js";
import { required, runsBackward } from "../../io/stored-output.js";
import { titled } from "../ticks.js";

export { required, runsBackward };

/** A field that is stored once, as if it were in every record. */
function repeated(variable: StoredVariable): StoredVariable {
  return { ...variable, dimensions: ["time", ...variable.dimensions], shape: [1, ...variable.shape], read: (start, count) => variable.read(start?.slice(1), count?.slice(1)) };
}

export const titleOf = (variable: StoredVariable): string => titled(textAttribute(variable, "long_name") || variable.name, textAttribute(variable, "units").replace(/^degrees.*/, ""));

export function describeTime(dataset: Dataset, seconds: number): string {
  const time = required(dataset, "time");
  const calendar = calendarNamed(textAttribute(time, "calendar")) ?? "standard";
  const scale = timeScale(textAttribute(time, "units"), calendar);
  const elapsed = runsBackward(dataset) ? `${formatDuration(Math.abs(seconds))} back` : `after ${formatDuration(seconds)}`;
  return `${elapsed}${scale?.dated && Math.abs(scale.seconds(seconds)) < FURTHEST_DATE ? `, ${formatDate(scale.seconds(seconds), calendar).slice(0, -3)}` : ""}`;
}

export function chooseVariable(dataset: Dataset, name: string | undefined): StoredVariable {
  const changing = dataset.variables.filter((variable) => variable.dimensions[0] === "time" && variable.name !== "time" && variable.shape.length <= 4);
  const drawable = [...changing, ...dataset.variables.filter((variable) => variable.dimensions[0] !== "time" && variable.attributes.has("cell_measures")).map(repeated)];
  const variable = name === undefined ? drawable[0] : variableNamed({ ...dataset, variables: drawable }, name);
  if (!variable) throw invalidOption("variable", `${dataset.name} has no variable ${quoted(name ?? "")} to draw. ${suggestion(name ?? "", drawable.map((known) => known.name))}`);
  return variable;
}
