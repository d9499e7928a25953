// What is fuzzed: for each format its sound inputs, as small as shows all its parts, how they are mutated, and which of readers.js takes them.
import { cpSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { icosahedralMesh, listCases, readCase, runCase, showCase, writeMesh } from "../../src/index.js";
import { gmshText, shakenLists } from "../support/element-samples.js";
import { message } from "../support/grib.js";
import { hexagons } from "../support/meshes.js";
import { ROOT, dataFile, netcdfTool } from "../support/outside.js";
import { scratchFile, scratchFolder } from "../support/tools.js";
import { range } from "../support/winds.js";
import { LONG } from "./dice.js";
import { mutateBytes, mutateNumber, mutateText } from "./mutations.js";
import { encode, mutateNetcdf } from "./netcdf.js";
import { tiffOf } from "./tiff.js";

const RUNS = readdirSync(`${ROOT}/test/fixtures/format-1`).map((model) => `${ROOT}/test/fixtures/format-1/${model}`);

const outside = (context, ...names) => names.map((name) => readFileSync(dataFile(context, name)));

/** Fields over all of `axes`. Each axis has its values and attributes, and each field its mean, attributes and type. */
function fieldsOf(axes, fields, more = []) {
  const variables = [
    ...Object.entries(axes).map(([name, [values, attributes]]) => ({ name, dimensions: [name], attributes, values })),
    ...Object.entries(fields).map(([name, [mean, attributes, type]]) => ({ name, type, dimensions: Object.keys(axes), attributes, values: range(0, 6, 1).map((k) => mean + k) })),
  ];
  return encode({ sizes: { ...Object.fromEntries(Object.entries(axes).map(([name, [values]]) => [name, values.length])), ...Object.fromEntries(more.flatMap(({ dimensions, values }) => dimensions.map((name) => [name, values.length]))) }, variables: [...variables, ...more] });
}

const GLOBE = { lat: [range(-90, 90, 45), { units: "degrees_north" }], lon: [range(0, 300, 60), { units: "degrees_east" }] };
const AIR = { u: [9, { units: "m s-1", scale_factor: [0.5], add_offset: [1], missing_value: [-99] }, "int16"], v: [-3, { units: "knots" }, "float32"] };
const timed = (values, units, calendar) => ({ time: [values, { units, calendar }], level: [[850, 500], { units: "hPa" }], ...GLOBE });

export const WINDS = [
  fieldsOf(timed([0, 6], "hours since 2000-01-01 00:00:00 +01:00", "gregorian"), { ...AIR, w: [-3, { units: "hPa/day" }] }),
  fieldsOf(timed([1, 2], "months since 1-1-1", "360_day"), AIR),
  fieldsOf(timed([19960105.5, 19960106], "day as %Y%m%d.%f", "julian"), AIR),
  fieldsOf({ timestep: [[0, 6]], level: [[85000, 50000]], lon: [range(0, 30, 10)], lat: [range(70, 40, -10)] }, AIR, [{ name: "reftime", type: "text", dimensions: ["letters"], values: [...Buffer.from("1996 01 05 00:00")] }]),
];
const PACKED = [{}, { decimal: 1, gaps: true }, { packing: "complex", marks: 2, gaps: true }, { packing: "complex", order: 2, member: 1 }, { packing: "png", width: 4, until: [2000, 3, 1, 0] }, { packing: "png", bits: 24 }];
const GRIBS = PACKED.map(({ gaps, ...packing }, k) => {
  const value = ({ lon, lat }) => (gaps && lon === 30 && lat === 70 ? NaN : (lon + lat) / 8);
  const fields = [85000, 50000].flatMap((pascals) => [2, 3].map((number) => ({ ...packing, value, parameter: [2, number], surface: [100, pascals] })));
  return message(fields, { grid: { west: 0, north: 70, step: 10, columns: 4, rows: 4, mode: [0, 0x40, 0x80, 0x20, 0x10, 0xe0][k] } });
});
export const ANALYSES = [
  fieldsOf({ level: [[1000, 500, 100], { units: "hPa" }], ...GLOBE }, { ...AIR, t: [260, { units: "K" }], q: [0, { units: "g/kg" }] }),
  encode({
    sizes: { lev: 2, ilev: 3, lat: 5, lon: 6 },
    variables: [
      ...Object.entries(GLOBE).map(([name, [values, attributes]]) => ({ name, dimensions: [name], attributes, values })),
      ...Object.entries({ u: [9, 8], v: [1, 2], t: [250, 260] }).map(([name, values]) => ({ name, dimensions: ["lev", "lat", "lon"], values })),
      ...Object.entries({ ps: [1e5, 99e3], phis: [0, 90] }).map(([name, values]) => ({ name, dimensions: ["lat", "lon"], values })),
      ...Object.entries({ hyai: [0.002, 0.1, 0], hybi: [0, 0.4, 1] }).map(([name, values]) => ({ name, dimensions: ["ilev"], values })),
    ],
  }),
];
export const MAPS = [fieldsOf(GLOBE, { z: [100, { units: "m", missing_value: [-1] }] }), fieldsOf({ y: [range(0, 3, 1), { units: "km" }], x: [range(0, 4, 1), { units: "km" }] }, { z: [9, { units: "feet" }, "int16"] })];
const column = (name, values, attributes, type, dimensions = ["obs"]) => ({ name, type, dimensions, attributes, values });
const REPORTS = [column("time", [0, 1, 2], { units: "hours since 2024-01-31", calendar: "noleap" }), column("lon", [9, 10, 11], { units: "degrees_east" }), column("lat", [50]), column("pressure", [500], { units: "hPa" }), column("value", [1, NaN, 3]), column("error", [0.5], {}, "float32", [])];
export const TABLES = [column("variable", [...Buffer.from("u\0ps")], {}, "text", ["obs", "letters"]), column("variable", [7, 8], { flag_values: [7, 8], flag_meanings: "u v" }, "int8")].map((names) => encode({ sizes: { obs: 3, letters: 2 }, variables: [...REPORTS, names] }));

const LISTING = `Station 1\n${"-".repeat(40)}
   PRES   HGHT   TEMP   DWPT   DRCT   SKNT
    hPa      m      C      C    deg   knot
 1010.0    -70
 1000.5     10   17.4   11.0    270      3
  940.0    500   14.7
  890.0    990   12.7    2.5    300      9

Station number: 1
`;
const SOUNDINGS = [LISTING, "1000.5 290.5 9\n500 293 8 3.5 -1\n990.0 295.5 7 4.5 -2\n", 'z (km),"T [F]",RH,u (km/h),v\n0,60,80,1.5,0\n0.5,55,,,\n1,50,40,4.5,-2\n', "height;p;theta;qv (g/kg);speed;dir\n2.000;800;295,5;3;9;270\n0;1000;290;9;2;90\n"];
const OBSERVATIONS = [
  "time (h),x [km],y,variable,value,error,units\n0,1.5,3.5,h,1.25,0.05,m\n0.5,2,4,u,-0.5,0.1,\n1,2.5,4,h,,0.1,m\n",
  'Buoys\n\nDate;Time;Lon;Lat;p;h;h_error\n31.01.2024;23:30;9,5;50;500;1,25;0,5\n"1 Feb 2024";1:00 am;10;-3;850;-999;1\n',
  "time lon lat var obs sigma\n2024-02-01T00:00Z 9 50 u 1 2\n2024020106 10 51 v 3 4\n1d6h 0 0 u 1 1\n",
];
const GRIDS = ["ncols 3\nnrows 2\nxllcorner 500000.5\nyllcorner 4e6\ncellsize 30\nNODATA_value -1\n1.5 2 3\n4 -1 6.5\n", "Hill\nNCOLS 2\nNROWS 3\nXLLCENTER 10\nYLLCENTER 50\nDX 0.01\nDY 0.02\n1,2\n3,4\n5,nan\n"];
const FORMULAS = ["exp(-((x - size)^2 + y**2) / 2) * cos(pi * t)", "x > 1 and not (y <= 2 or t == 0) ? min(x, y, 3) % 2 : -atan2(y, x)", "sqrt(abs(1e-3 × x − 2)) + pow(2, ln(1 + y)) + floor(x)"];

async function meshFiles() {
  return [[await icosahedralMesh({ level: 0 }), "mpas"], [await icosahedralMesh({ level: 0 }), "ugrid"], [hexagons(3, 4, 0.1), "mpas"], [hexagons(3, 4, 0.1), "ugrid"]].map(([mesh, format]) => {
    const file = scratchFile("mesh.nc");
    writeMesh(file, mesh, { format });
    return { bytes: readFileSync(file), option: true };
  });
}

const corners = (name, values) => ({ name, dimensions: ["cell", "nv"], attributes: { units: "degrees" }, values });
const LISTED = encode({ sizes: { cell: 4, nv: 3 }, variables: [corners("grid_corner_lon", [0, 9, 0, 9, 9, 0, 9, 20, 9, 20, 20, 9]), corners("grid_corner_lat", [0, 0, 9, 0, 9, 9])] });

/** The same as NetCDF-4, every other one compressed. */
export function converted(context, files) {
  const nccopy = netcdfTool(context, "nccopy");
  return files.map((bytes, k) => {
    const [from, to] = ["3.nc", "4.nc"].map(scratchFile);
    writeFileSync(from, bytes);
    nccopy("-k", "netCDF-4", ...(k % 2 ? [] : ["-d", "1", "-s"]), from, to);
    return readFileSync(to);
  });
}

/** The stored runs, and in a long run also those whose pictures take other ways. */
async function outputs() {
  const more = [
    ["jet-plume", { "release.height": 3000, "grid.refine": 1, "wind.steady": true, "wind.files": [saved(WINDS[0])], "wind.analytic": "" }],
    ["jet-plume", { "mesh.level": 2 }],
    { model: "element-transport", mesh: { x: [0, 1], y: [0, 1], nx: 2, ny: 2 }, flow: { u: 1 }, fields: { q: { initial: "x" } }, adapt: { spacing: "x / 2", levels: 1, every: 1 }, time: { duration: 1 } },
    { model: "all-scale", grid: { type: "sphere", nx: 8, ny: 5, nz: 5, z: [0, 12e3] }, ambient: { u: 9 }, time: { duration: 2e4 } },
  ];
  const folders = [...RUNS];
  for (const [source, set] of LONG ? more.map((each) => [each].flat()) : []) await runCase(source, { out: folders[folders.push(scratchFolder()) - 1], picture: false, set: { ...set, "time.steps": 2 } });
  return folders.map((folder) => readFileSync(`${folder}/output.nc`));
}

function saved(bytes) {
  const file = scratchFile("seed");
  writeFileSync(file, bytes);
  return file;
}

/** The checkpoints or outputs of runs that stopped early, each with the other files of its run. */
const ofRuns = (name) => async () => {
  const seeds = [];
  for (const stored of LONG ? RUNS : RUNS.filter((folder) => /\/(transport|plume|element-transport)$/.test(folder))) {
    const folder = scratchFolder();
    cpSync(stored, folder, { recursive: true });
    await runCase(`${folder}/case.toml`, { out: folder, force: true, picture: false, threads: 1, set: { "time.steps": 3 } });
    seeds.push({ bytes: readFileSync(`${folder}/${name}`), option: { folder, name } });
  }
  return seeds;
};
const caseTexts = () => RUNS.map((folder) => readFileSync(`${folder}/case.toml`));

async function cases() {
  const names = LONG ? (await listCases()).map(({ name }) => name) : ["boxcar"];
  return [...caseTexts(), ...(await Promise.all(names.map((name) => showCase(name, { checks: true })))), JSON.stringify(await readCase("rotating-cone"), null, 1)];
}

/** Mutates the link, or the case that it packs. */
const mutateLink = (bytes, dice) => (dice.next() < 0.7 ? mutateText(bytes, dice) : Buffer.from(`#v=1&data=${deflateSync(mutateText(dice.pick(caseTexts()), dice)).toString("base64url")}`));
const links = () => [...readFileSync(`${ROOT}/test/fixtures/links-1.txt`, "utf8").trim().split("\n"), '#case=boxcar&set=grid.shape=12,3&set=fields.tracer={initial="x"}&set=time.duration=2s&set=output.variables=[tracer]'];

/** `trials` are those of the quick run. A seed is text, bytes, or `{ bytes, option }` with an option for its reader. */
export const TARGETS = {
  "classic NetCDF": { reader: "netcdf", trials: 200, mutate: mutateBytes, seeds: () => [WINDS[0], TABLES[0], readFileSync(`${RUNS[0]}/output.nc`)] },
  "NetCDF-4": { reader: "netcdf", trials: 40, mutate: mutateBytes, seeds: (context) => [...converted(context, [WINDS[0], TABLES[0]]), ...outside(context, "meshes/icon_grid.nc", "meshes/21_triangle_example.nc")] },
  winds: { reader: "wind", trials: 60, mutate: mutateNetcdf, seeds: () => WINDS },
  "winds in NetCDF-4": { reader: "wind", trials: 20, mutate: mutateBytes, seeds: (context) => converted(context, WINDS) },
  GRIB2: { reader: "netcdf", trials: 200, mutate: mutateBytes, seeds: (context) => [...GRIBS, ...(LONG ? outside(context, "winds/gfs_2p5deg_uv.grib2") : [])] },
  "winds in GRIB2": { reader: "wind", trials: 60, mutate: mutateBytes, seeds: () => GRIBS },
  fields: { reader: "field", trials: 60, mutate: mutateNetcdf, seeds: () => [0, 1, 2, 3].map((option) => ({ bytes: MAPS[option % 2], option })) },
  analyses: { reader: "analysis", trials: 40, mutate: mutateNetcdf, seeds: () => ANALYSES },
  meshes: { reader: "mesh", trials: 100, mutate: mutateNetcdf, seeds: async (context) => [...(await meshFiles()), LISTED, ...outside(context, "meshes/icon_grid.nc")] },
  "Gmsh as text": { reader: "gmsh", trials: 80, mutate: mutateText, seeds: (context) => [gmshText(shakenLists("both", 2, 1), ["1 2 7 1 1 2"], ['1 7 "side"']), gmshText(shakenLists("pyramids", 1, 1)), ...outside(context, "meshes/gmsh/mixed2d_v41_ascii.msh")] },
  "Gmsh in binary": { reader: "gmsh", trials: 30, mutate: mutateBytes, seeds: (context) => outside(context, "meshes/gmsh/ridge2d_v22_binary.msh", "meshes/gmsh/ridge2d_v41_binary.msh") },
  "ESRI ASCII": { reader: "terrain", trials: 150, mutate: mutateText, seeds: () => GRIDS },
  GeoTIFF: { reader: "terrain", trials: 150, mutate: mutateBytes, seeds: () => [tiffOf(), tiffOf({ compression: 5 }), tiffOf({ compression: 8, tiled: true }), tiffOf({ compression: 32773 })] },
  "terrain in NetCDF": { reader: "terrain", trials: 100, mutate: mutateNetcdf, seeds: () => MAPS },
  soundings: { reader: "sounding", trials: 150, mutate: mutateText, seeds: () => SOUNDINGS },
  profiles: { reader: "profile", trials: 100, mutate: mutateText, seeds: () => [{ bytes: "pressure (bar),T (C)\n0.01,-150\n1,-108.5\n5,2\n", option: "sounding" }, { bytes: "# Wind\nlat\tu (kt)\n-60\t9\n0\t-80.5\n60\t9\n", option: "wind" }] },
  "observations as text": { reader: "observations", trials: 150, mutate: mutateText, seeds: () => OBSERVATIONS },
  "observations in NetCDF": { reader: "observations", trials: 100, mutate: mutateNetcdf, seeds: () => TABLES },
  checkpoints: { reader: "resume", trials: 12, mutate: mutateNetcdf, seeds: ofRuns("checkpoint.nc") },
  "output that is resumed": { reader: "resume", trials: 12, mutate: mutateNetcdf, seeds: ofRuns("output.nc") },
  "output that is drawn": { reader: "plot", trials: 12, mutate: mutateNetcdf, seeds: outputs },
  "output for ParaView": { reader: "vtu", trials: 20, mutate: mutateNetcdf, seeds: async () => (await outputs()).filter((bytes) => bytes.includes("UGRID")) },
  cases: { reader: "case", trials: 100, mutate: mutateText, seeds: cases },
  "numbers of cases that are run": { reader: "run", trials: 20, mutate: mutateNumber, seeds: () => caseTexts().filter((text) => !text.includes("wind.nc")) },
  formulas: { reader: "formula", trials: 100, mutate: mutateText, seeds: () => FORMULAS },
  links: { reader: "link", trials: 60, mutate: mutateLink, seeds: links },
};
