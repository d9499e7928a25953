// What is done with a mutated file. A reader may throw a FoehnError that names the file, and asserts that what it accepts is sound.
import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { caseToToml, parseCase } from "../../src/cases/text.js";
import * as foehn from "../../src/index.js";
import { readPlanetSounding, readZonalWind } from "../../src/io/sounding/read-profiles.js";
import { experimentIn } from "../../src/playground/link.js";

const SMALL = { memoryLimit: 2 ** 26, threads: 1, picture: false };
const ONE_STEP = { duration: 1, steps: 1 };

const finite = (what, ...lists) => assert(lists.every((values) => Array.from(values ?? []).every(Number.isFinite)), `${what} that are not finite were accepted`);
/** NaN marks a hole. */
const notInfinite = (what, ...lists) => assert(lists.every((values) => !Array.from(values ?? []).some((value) => Math.abs(value) === Infinity)), `infinite ${what} were accepted`);

/** For errors that name a key or a place instead of the file. */
async function unnamed(action) {
  try {
    return await action();
  } catch (error) {
    throw error instanceof foehn.FoehnError ? Object.assign(error, { needsNoName: true }) : error;
  }
}

async function runs(given) {
  const { diagnostics } = await unnamed(() => foehn.runCase({ time: ONE_STEP, ...given }, SMALL));
  finite("diagnostics", Object.values(diagnostics));
}

const FIELD_USERS = [
  { model: "transport", grid: { type: "lon-lat", shape: [3, 6], lon: [-30, 330], lat: [-67.5, 67.5] } },
  { model: "element-transport", mesh: { x: [0, 4], y: [0, 3], nx: 2, ny: 2 } },
  { model: "mesh-transport", mesh: { level: 0 }, flow: { u: 1 } },
  { model: "transport", grid: { shape: [5, 4] } },
];

const unbroken = new Map();

export const READERS = {
  async netcdf(file) {
    const opened = await foehn.openNetcdf(file);
    try {
      for (const { name, shape } of opened.variables) assert.equal(opened.read(name).length, shape.reduce((a, b) => a * b, 1));
    } finally {
      opened.close();
    }
  },

  async wind(file, _, seed) {
    const level = seed % 2 ? "all" : undefined;
    const wind = await foehn.readWind(file, { level });
    try {
      finite("coordinates", wind.lon, wind.lat, wind.levels, wind.times);
      assert.doesNotMatch(wind.start?.date ?? "", /NaN|undefined/);
      // It is the plume that refuses impossible speeds.
      for (const index of (wind.times ?? [0]).keys()) assert.equal(wind.frame(index).u.length, wind.lon.length * wind.lat.length * (wind.levels?.length ?? 1));
    } finally {
      wind.close();
    }
    await runs({ model: "plume", wind: { files: [file], missing: "interpolate" }, grid: { refine: 1 }, release: { source: [10, 50], height: level && 3000 } });
  },

  field: (file, user) => unnamed(() => foehn.runCase({ ...FIELD_USERS[user], fields: { q: { initial: { file, variable: "z" } } }, time: { duration: 1, steps: 0 } }, SMALL)),

  async analysis(file) {
    const { lon, lat, pressures, hybrid, u, v, temperature, q } = await foehn.readAnalysis(file);
    finite("coordinates", lon, lat, pressures, hybrid?.a, hybrid?.b);
    notInfinite("fields", u, v, temperature, q, hybrid?.ps, hybrid?.ground);
    await runs({ model: "fim", grid: { level: 1, layers: 4 }, initial: { file }, time: { duration: 1, steps: 0 } });
  },

  async mesh(file, closed) {
    const mesh = await foehn.readMesh(file);
    finite("places and areas", mesh.points, mesh.areas());
    if (!closed) return;
    await unnamed(() => foehn.runCase({ model: "mesh-transport", mesh: { file }, flow: { u: 1 }, fields: { q: { initial: 1 } }, time: ONE_STEP }, SMALL));
  },

  gmsh(file) {
    const areas = foehn.readGmsh(file).cellAreas();
    assert(areas.every((area) => area > 0 && area < Infinity), "a cell without a size was accepted");
  },

  async terrain(file) {
    const terrain = await foehn.readTerrain(file, { units: "metres" });
    finite("coordinates", terrain.x, terrain.y);
    notInfinite("heights", terrain.heights);
    assert.equal(terrain.heights.length, terrain.x.length * terrain.y.length);
  },

  async sounding(file) {
    const { heights, theta, u, v, vapour, pressure } = await foehn.readSounding(file);
    finite("levels", heights, theta, u, v, vapour, [pressure]);
    assert(pressure > 0 && heights.length >= 2, "a sounding without air was accepted");
  },

  profile: (file, kind) => finite("rows", ...Object.values((kind === "wind" ? readZonalWind : readPlanetSounding)(file))),

  async observations(file) {
    const { rows } = await foehn.readObservations(file, { start: "2024-01-31" });
    finite("rows", rows.flatMap(Object.values).filter((value) => typeof value !== "string"));
  },

  /** The file takes the place of one of a stored run, which must then end as it would have. */
  async resume(file, { folder, name }) {
    const out = `${file}.run`;
    const resumed = async (replacement) => {
      rmSync(out, { recursive: true, force: true });
      cpSync(folder, out, { recursive: true });
      cpSync(replacement, `${out}/${name}`);
      const { stateHash, steps, time, diagnostics } = await foehn.runCase(`${out}/case.toml`, { ...SMALL, out, resume: true, set: { "time.steps": 4 } });
      const output = await foehn.openNetcdf(`${out}/output.nc`);
      const times = output.read("time");
      output.close();
      return { stateHash, steps, time, diagnostics, times };
    };
    const result = await resumed(file);
    if (!unbroken.has(folder)) unbroken.set(folder, await resumed(`${folder}/${name}`));
    // An output may begin late.
    assert.deepEqual(result, { ...unbroken.get(folder), times: unbroken.get(folder).times.slice(-result.times.length) });
  },

  async plot(file, _, seed) {
    const opened = await foehn.openNetcdf(file);
    const fields = opened.variables.filter(({ dimensions, attributes }) => dimensions.length > 1 && (attributes.cell_measures ?? attributes.location) && dimensions[0] === "time");
    opened.close();
    const variable = seed % 2 ? fields[(seed >> 1) % fields.length]?.name : undefined;
    const shapes = new TextDecoder().decode(await foehn.plot(file, { format: "svg", variable })).replace(/>[^<]+|base64,[^"]*/g, "");
    assert.doesNotMatch(shapes, /NaN|Infinity|undefined/, "a picture has a place that is no number");
  },

  vtu: (file) => foehn.writeVtu(`${file}.vtu/output.pvd`, file, { force: true }),

  async case(file) {
    const given = await unnamed(() => foehn.readCase(file));
    assert.deepEqual(await parseCase(await caseToToml(given, true), "The copy").catch(String), given, "the case changes when it is stored");
  },

  run: (file) => unnamed(() => foehn.runCase(file, { ...SMALL, set: { "time.steps": 1 } })),

  formula(file) {
    const formula = readFileSync(file, "utf8");
    return unnamed(() => foehn.runCase({ model: "transport", grid: { shape: [3, 3] }, define: { size: 2 }, fields: { q: { initial: formula, source: formula } }, time: { step: 1, steps: 1 } }, SMALL));
  },

  link: (file) => unnamed(() => experimentIn(readFileSync(file, "utf8"))),

  /** For the test of the harness. */
  faulty(_, way) {
    if (way === "throws") throw new TypeError("a slip");
    for (const kept = []; ; ) if (way === "grows") kept.push(Buffer.alloc(2 ** 24, 1));
  },
};
