import { expect, test } from "vitest";
import { runCase } from "../src/index.js";
import { readObservations } from "../src/io/observations/read-observations.js";
import { POND, savedAs } from "./support/ensemble-samples.js";
import { python } from "./support/outside.js";
import { refusal, scratchFolder } from "./support/tools.js";

const start = "2024-01-31 23:00";
const TABLE = `time,x,y,variable,value,error
0,1500,3.5,h,1.25,0.05
1800,2000,4,u,-0.5,0.1
1800,2500,4,h,,0.1
5400,0,0.5,h,1200.5,2
`;
const EXPECTED = { missing: 1, rows: [[0, 1500, 3.5, "h", 1.25, 0.05], [1800, 2000, 4, "u", -0.5, 0.1], [5400, 0, 0.5, "h", 1200.5, 2]] };

const read = (contents, options = /20?24|4532/.test(contents) ? { start } : {}) => readObservations(savedAs("table.csv", contents), options);
const plain = ({ rows, missing }) => ({ missing, rows: rows.map(({ time, x, y, variable, value, error }) => [time, x, y, variable.toLowerCase(), value, error]) });
const eachLine = (change, text = TABLE) => text.trim().split("\n").map((line, k) => change(line.split(","), k)).join("\n");
const timed = (title, ...[first, second, third]) => eachLine(([, ...rest], k) => [[title, first, second, second, third][k], ...rest].join(";"));
const european = TABLE.replaceAll(",", ";").replaceAll(".", ",");

test.for(
  Object.entries({
    "commas": TABLE,
    "semicolons and decimal commas": european,
    "thousands as well": european.replace("1200,5", "1.200,5").replace("1500", "1 500"),
    "decimal commas in quotes": eachLine((cells) => cells.map((cell) => `"${cell.replace(".", ",")}"`).join(",")),
    "tabs": TABLE.replaceAll(",", "\t"),
    "bars": TABLE.replaceAll(",", " | "),
    "spaces": `# ${TABLE.replace(",,", ",NaN,").replaceAll(",", "   ")}`,
    "UTF-16 and Windows line ends": Buffer.from(`\uFEFF${TABLE.replaceAll("\n", "\r\n")}`, "utf16le"),
    "a Windows code page": Buffer.from(`Bouées, été\n${TABLE}`, "latin1"),
    "capitals": TABLE.toUpperCase(),
    "columns in another order, and one more": eachLine((cells, k) => [...cells.reverse(), k ? '"a ""note"",\nin two lines"' : "remark"].join(",")),
    "blank rows, a title and a repeated header": `sep=,\nBuoys: time, value\n,,,,,\n${TABLE.replaceAll("\n", "\n\n,,,,,\n")}${TABLE.split("\n")[0]}`,
    "a mark for the missing value": TABLE.replace(",,", ",-999,"),
    "units in the header": timed("Time (h)", 0, 0.5, 1.5).replace(";x;", ";x_km;").replace("1500", "1.5").replace("2000", "2").replace("error", "Std dev"),
    "a row of units": timed("time", 0, 30, 90).replace("\n", "\nmin;m;m;;;\n"),
    "durations": timed("time", "0s", "30min", "1:30:00"),
    "ISO dates": timed("time", "2024-01-31T23:00Z", "2024-02-01T00:30+01:00", "2024/02/01 00:30"),
    "days first": timed("date", "31/01/2024 23:00", "31/01/2024 23:30", "01/02/2024 00:30"),
    "months first": timed("date", "1/31/2024 11:00 PM", "1/31/2024 11:30:00 pm", "2/1/2024 12:30 AM"),
    "named months": timed("timestamp", "31 Jan 2024 23:00", "Wed, 31-JAN-2024 23:30", "February 1, 2024 0:30"),
    "compact dates": timed("time", "2024013123", "202401312330", "20240201T003000"),
    "dates and times apart": timed("date;time", "31.01.2024;23:00", "31.01.2024;23:30", "01.02.2024;00:30"),
    "hours since a date": timed("time (hours since 2024-02-01)", -1, -0.5, 0.5),
  }),
)("a table with %s is the same table", async ([, contents]) => {
  expect(plain(await read(contents))).toEqual(EXPECTED);
});

test("a table may have a pair of columns for each variable, and positions on a globe", async () => {
  const { rows, missing } = await read("time,Latitude (°N),lon,pressure (Pa),T (K),T_error,u,u_error\n6h,50,-3,85000,270,1,,2");
  expect([rows, missing]).toEqual([[{ time: 21_600, lon: -3, lat: 50, pressure: 850, variable: "T", value: 270, error: 1, units: "K", source: "line 2" }], 1]);
});

test.for([
  [TABLE.replace("0.05", "0"), "invalid-file", /line 2: the error is 0.*above 0/],
  [TABLE.replace(",2\n", ",-2\n"), "invalid-file", /line 5: the error is -2/],
  [TABLE.replace("0.05", ""), "invalid-file", /line 2: the error is missing/],
  [`Title\n\n${TABLE.replace("-0.5", "calm")}`, "invalid-file", /line 5: the value is "calm"/],
  [TABLE.replace("1.25", "1,25"), "invalid-file", /7 values in line 2.*semicolons/],
  [TABLE.replace(",error", ",quality"), "invalid-file", /no column for the error in its header, line 1/],
  [TABLE.replace("time", "time (fortnights)"), "invalid-file", /times in "fortnights"/],
  [eachLine((cells, k) => [...cells, k ? 1 : "sigma"].join()), "ambiguous-input", /two columns for the error/],
  ["time;x;variable;value;error\n0;1;h;1,250;2", "ambiguous-input", /"1,250" in line 2/],
  [timed("time", "01/01/2024", "01/02/2024", "03/02/2024"), "ambiguous-input", /line 3: the date "01\/02\/2024" can be read in two ways/],
  [timed("time", "13/01/2024", "01/13/2024", "01/01/2024"), "ambiguous-input", /line 2: .* two ways/],
  [timed("time", "31/01/24", "31/01/24", "31/01/24"), "ambiguous-input", /line 2: .* two ways/],
  [timed("time", "2024-01-31", "0:30", "1:30"), "ambiguous-input", /line 3: .* of the day or since the start/],
  [timed("time", 45322.5, 45323, 45324), "ambiguous-input", /line 2: .* a bare number/],
  [timed("time", "2024-02-30", 0, 0), "invalid-file", /line 2: "2024-02-30" is not a time/],
  ["time,lon,lat,variable,value,error\n0,45,120,h,1,1", "invalid-file", /line 2: the latitude is 120/],
  [TABLE.split("\n")[0], "invalid-file", /no observations/],
  ["", "invalid-file", /no header/],
])("bad input is refused with its line: %#", ([contents, code, message]) => refusal(() => read(contents), code, message));

test("dates need the date of the start", () => refusal(() => read(timed("time", "2024-01-31", 0, 0), {}), "ambiguous-input", /line 2: the time is a date, and the run has none/));

test("NetCDF as xarray writes it is the same table", async (context) => {
  const folder = scratchFolder();
  const files = python(context, "xarray, netCDF4")(`
import numpy as np, xarray as xr
columns = dict(time=np.datetime64("2024-01-31T23:00", "ns") + np.array([0, 30, 30, 90], "m8[m]"), x=[1.5, 2, 2.5, 0], y=[3.5, 4, 4, 0.5], value=[1.25, -0.5, np.nan, 1200.5], error=[0.05, 0.1, 0.1, 2])
table = xr.Dataset({name: ("obs", values) for name, values in columns.items()}, {"obs": range(4)})
table.x.attrs["units"] = "km"
named, flagged = ("obs", ["h", "u", "h", "h"]), ("obs", [7, 8, 7, 7], dict(flag_values=[7, 8], flag_meanings="h u"))
files = [f"{sys.argv[1]}/{k}.nc" for k in range(3)]
for file, variable, kind in zip(files, [named, named, flagged], ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT"]):
    table.assign(variable=variable).to_netcdf(file, format=kind)
print(json.dumps(files))`, folder);
  for (const file of files) expect(plain(await readObservations(file, { start })), file).toEqual(EXPECTED);
});

test("a case gives the same analysis from either form of a table, and names the line of an unknown variable", async () => {
  const run = (table) => runCase({ model: "ensemble", members: { file: savedAs("pond.json", POND), size: 3 }, draws: { tracer: { between: [0, 0.3] } }, observations: { file: savedAs("buoys.txt", table) } });
  const clean = await run("time,x,y,variable,value,error\n0.5,9,3.25,h,1.1,0.01\n0.5,99,3,h,1,1\n");
  expect(clean.diagnostics).toMatchObject({ observations_used: 1, observations_outside_domain: 1 });
  expect(await run("Buoys\r\n\r\nERROR;Value;Variable;Y;X;Time\r\n0,01;1,1;H;3,25;9;0,5\r\n1;1;H;3;99;0,5")).toMatchObject({ stateHash: clean.stateHash, diagnostics: clean.diagnostics });
  await refusal(() => run("time,x,y,variable,value,error\n\n0,9,3,depth,1,1"), "invalid-file", /buoys.txt, line 3: the model has no variable "depth". Choose from h, u, v/);
});
