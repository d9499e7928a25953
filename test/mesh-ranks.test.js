// Meshes that ranks share: the room that they gain, and meshes, input and output that the conformance suite does not have.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { icosahedralMesh, polygonMesh, runCase, writeMesh } from "../src/index.js";
import { noise } from "./support/meshes.js";
import { CLI, launched, onRanks, outcomeOf, reportsOf } from "./support/mpi.js";
import { contentsOf, scratchFile, scratchFolder } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

const rough = "sin(70 * x) * cos(53 * y + 31 * z)";

/** A file with the cells and vertices of a geodesic mesh in random order, and further vertices that no cell has. */
async function shuffledFile(level, strays = []) {
  const mesh = await icosahedralMesh({ level, optimise: "none" });
  const [cells, vertices] = [mesh.cells, mesh.vertices].map((count) => [...noise(count, count).entries()].sort((a, b) => a[1] - b[1]).map(([site]) => site));
  const pointsAt = (order, location) => ((lon, lat) => order.map((site) => [lon[site], lat[site]]))(...[0, 1].map((axis) => mesh.sample((position) => position[axis], location)));
  const [renumbered, file] = [new Map(vertices.map((vertex, number) => [vertex, number])), scratchFile("shuffled.nc")];
  writeMesh(file, polygonMesh({ vertices: [...pointsAt(vertices, "vertex"), ...strays], centres: pointsAt(cells, "cell"), cells: cells.map((cell) => mesh.verticesOf(cell).map((vertex) => renumbered.get(vertex))) }));
  return file;
}

test("each of two ranks holds under 0.6 of the kernel memory of one process, whatever the mesh's order", async (context) => {
  const reports = await reportsOf(context, 2, `
    const mesh = await foehn.readMesh(${JSON.stringify(await shuffledFile(6))});
    const makers = [
      (on) => foehn.meshShallowWater(on, mesh, { initial: { h: 99 } }),
      (on) => foehn.meshShallowWater(on, mesh, { initial: { h: 99 }, scheme: { method: "nodal" } }),
      (on) => foehn.meshTransport(on, mesh, { flow: { u: 9 }, fields: { tracer: {} } }),
    ];
    const held = (on, make) => {
      const model = make(on);
      const run = foehn.simulation(model, { steps: 1, step: 1 });
      run.advance(1);
      const sizes = [on.bytesInUse, Object.values(run.snapshot().fields)[0].length];
      model.dispose();
      return sizes;
    };
    const sizesOn = (on) => makers.flatMap((make) => held(on, make));
    return { part: sizesOn(runtime), whole: runtime.rank === 0 && sizesOn(await foehn.createRuntime({ mpi: false })) };`);
  const shares = reports.flatMap(({ part }) => part.map((size, k) => size / reports[0].whole[k]));
  expect(shares.length).toBe(12);
  for (const share of shares) expect(share).toBeLessThan(0.6);
});

test("a mesh that is too large for one process runs on three", async (context) => {
  const given = { model: "mesh-transport", mesh: { level: 5, optimise: "none" }, flow: { u: 30 }, fields: { tracer: { initial: rough } }, time: { steps: 1 } };
  const memoryLimit = 13e6;
  await expect(runCase(given, { memoryLimit })).rejects.toMatchObject({ code: "too-large" });
  expect(await onRanks(context, 3, [[given, { memoryLimit }]])).toEqual([outcomeOf(await runCase(given))]);
});

test("a mesh in random order gives the results and the files of one process, and resumes on other ranks", async (context) => {
  const [mesh, cells] = [{ file: await shuffledFile(5, [[12, 34]]) }, 10242];
  const regional = writeFields({ lat: { values: range(20, 70, 5) }, lon: { values: range(-30, 40, 5) } }, { u: { value: () => 40 }, v: { value: () => 9 } });
  const diagnostics = Object.fromEntries(["min", "sum", "integral"].map((take) => [`${take}_of`, { take, of: "tracer * x" }]));
  const cases = [
    { model: "mesh-transport", mesh, flow: { u: [...noise(cells, 1, 20, 9)], v: 3 }, fields: { tracer: { initial: [...noise(cells, 2, 2)], exact: "2 + x * cos(t)" } }, additions: [{ step: 1, to: "tracer", field: "z^2" }], diagnostics, analysis: { mirror: 0 } },
    { model: "mesh-transport", mesh, flow: { normal: [...noise(3 * cells - 6, 3)] }, fields: { tracer: { initial: rough } }, scheme: { gradient: "green-gauss" }, output: { remap: 5 } },
    { model: "mesh-transport", mesh: { file: await shuffledFile(5), dual: true }, flow: { u: `30 * ${rough}` }, fields: { tracer: { initial: rough } }, scheme: { order: 4 } },
    { model: "plume", mesh, wind: { files: regional }, release: { source: [35, 47], halfLife: "1d", diffusivity: 1e6 }, diagnostics },
  ];
  const runs = cases.map((given) => ({ given: { ...given, time: { duration: "9d" } }, whole: scratchFolder(), parts: scratchFolder() }));
  const optionsOf = (steps, out, resume) => ({ set: { "time.steps": steps }, out, resume, picture: false });
  await onRanks(context, 5, runs.map(({ given, parts }) => [given, optionsOf(2, parts, false)]));
  const found = await onRanks(context, 2, runs.map(({ given, parts }) => [given, optionsOf(4, parts, true)]));
  for (const [index, { given, whole, parts }] of runs.entries()) {
    expect(found[index]).toEqual(outcomeOf(await runCase(given, optionsOf(4, whole, false))));
    expect(readFileSync(`${parts}/checkpoint.nc`).equals(readFileSync(`${whole}/checkpoint.nc`))).toBe(true);
    expect((await contentsOf(`${parts}/output.nc`)).variables).toEqual((await contentsOf(`${whole}/output.nc`)).variables);
  }
});

test("a program gets the whole state, tendency and errors of shallow water on every rank", async (context) => {
  const reports = await reportsOf(context, 3, `
    const mesh = await foehn.icosahedralMesh({ level: 5, optimise: "none", rotate: [20, 30, 0] });
    const results = (on) => ["trisk", "nodal"].map((method) => {
      const model = foehn.meshShallowWater(on, mesh, { initial: { h: "3000 + 99 * x * z", u: "30 * cos(lat * deg)" }, exact: { steady: true }, scheme: { method } });
      const errors = model.truncationErrors();
      foehn.simulation(model, { steps: 2 }).advance(2);
      const arrays = [...Object.values(model.getState()), ...Object.values(model.tendency()), model.cellAreas(), ...model.variables.map(({ name }) => model.getField(name))];
      return [model.grid === mesh, errors, model.diagnostics(), arrays.map((values) => values.join())];
    });
    return [results(runtime), runtime.rank === 0 && results(await foehn.createRuntime({ mpi: false }))];`);
  for (const [shared] of reports) expect(shared).toEqual(reports[0][1]);
});

test.for([
  ["a Courant number over the limit", { "flow.streamFunction": "z < -0.9 ? 1e11 * x : 0", "time.step": 600 }],
  ["a formula that is not finite", { "fields.tracer.initial": "z < -0.9999 ? log(-1) : 1" }],
  ["a value too large for its precision", { "fields.tracer.initial": "z < -0.9999 ? 1e60 : 1" }],
])("%s is placed by its number in the whole mesh", async ([, settings], context) => {
  const set = { "mesh.level": 4, ...settings };
  const { stderr } = await launched(context, 3, [CLI, "run", "cosine-bell", "--precision", "f32", ...Object.entries(set).flatMap((setting) => ["--set", setting.join("=")])], { cwd: scratchFolder() }).ended;
  const { message } = await runCase("cosine-bell", { set, precision: "f32" }).catch((error) => error);
  expect(message).toMatch(/\[\d+\]/);
  expect(stderr).toContain(message);
});
