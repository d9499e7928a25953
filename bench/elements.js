// MPDATA on the median dual of triangles, prisms and tetrahedra, and on triangles that adapt.
import { createRuntime, elementMesh, elementTransport, readGmsh, rectangleMesh, runCase, simulation, stackedMesh } from "foehn";
import { agreeing, compileC, inC, internals, median, race, timed } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const plane = (count) => rectangleMesh({ x: [0, count], y: [0, count], nx: count, ny: count });
const layered = (count, tetrahedra) => stackedMesh(plane(count), { layers: count, top: count, tetrahedra });

async function carrying(mesh, options, scheme) {
  const [runtime, flow] = [await createRuntime(options), { u: 0.1, v: 0.07, ...(mesh.dimensions === 3 && { w: 0.05 }) }];
  const model = elementTransport(runtime, mesh, { flow, scheme, fields: { q: { initial: `2 + sin(x / 3) * sin(y / 4)${mesh.dimensions === 3 ? " * sin(z / 5)" : ""}` } } });
  const run = simulation(model, { steps: 1e9, step: 0.1 });
  return { ...timed({ advance: (steps) => run.advance(steps), getField: () => model.getField() }, { grid: mesh }), model, bytes: runtime.bytesInUse, dispose: () => runtime.dispose() };
}

/** A mesh as text in Gmsh's format 2.2, with its nodes and elements in a random order. */
function shuffledFile(mesh) {
  const shuffled = (count) => Array.from({ length: count }, (_, k) => [Math.random(), k]).sort(([a], [b]) => a - b).map(([, k]) => k);
  const [nodes, tags] = [shuffled(mesh.nodes), []];
  nodes.forEach((node, k) => (tags[node] = k + 1));
  const elements = shuffled(mesh.elements).map((element, k) => `${k + 1} 4 0 ${mesh.nodesOf(element).map((node) => tags[node]).join(" ")}`);
  return new TextEncoder().encode(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", nodes.length, ...nodes.map((node, k) => `${k + 1} ${mesh.node(node).position.join(" ")}`), "$EndNodes", "$Elements", elements.length, elements.join("\n"), "$EndElements"].join("\n"));
}

/** A whole run on one thread in processor time, with the making of the mesh and all adaptation. */
async function timedRun(name, set) {
  const start = process.cpuUsage();
  const result = await runCase(name, { set, threads: 1 });
  const { user, system } = process.cpuUsage(start);
  return { ...result, seconds: (user + system) / 1e6 };
}

/** The first turn is the compiler's. */
export async function adaptiveCone() {
  const runs = { adaptive: {}, fine: { adapt: "", "mesh.nx": 100, "mesh.ny": 100 } };
  const turns = [];
  for (let turn = 0; turn < 4; turn++) {
    turns.push({});
    for (const [name, set] of Object.entries(runs)) turns[turn][name] = await timedRun("adaptive-cone", set);
  }
  const [first, ...later] = turns;
  const rows = Object.keys(runs).map((name) => {
    const { steps, cells, diagnostics } = first[name];
    return [name, Math.round(diagnostics.mesh_mean_elements ?? cells), steps, figure(diagnostics.q_integral_error), figure(median(later.map((turn) => turn[name].seconds))), figure(median(later.map((turn) => turn.fine.seconds / turn[name].seconds))), figure(first.fine.seconds / first[name].seconds)];
  });
  printTable(["adaptive-cone", "Mean triangles", "Steps", "Integral error", "Seconds", "Against the fine mesh", "In the first run"], rows);
}

export async function adaptivePlume() {
  const rows = [];
  for (const [name, set] of Object.entries({ "grid of 1°": { "grid.refine": 3 }, "adaptive, 120 km": { grid: "", "adapt.spacing": 12e4 }, "adaptive, 60 km": { grid: "", "adapt.spacing": 6e4 } })) {
    const { steps, cells, seconds, diagnostics: { mesh_mean_elements: mean, mass_deposited, mass_released, centre_east, centre_north } } = await timedRun("ash-plume", { ...set, "time.duration": "2d" });
    rows.push([name, mean ? Math.round(12 * mean) : cells, steps, figure(mass_deposited / mass_released), `${figure(centre_east)}, ${figure(centre_north)}`, figure(seconds)]);
  }
  printTable(["ash-plume for 2 days", "Mean cells", "Steps", "Share on the ground", "Centre", "Seconds"], rows);
}

export async function elements() {
  const [c, { VolumeSlot }, rows] = [compileC("elements"), await internals(["../assembly/volumes/records"]), []];
  for (const [name, mesh] of Object.entries({ triangles: plane(300), prisms: layered(40, false), tetrahedra: layered(40, true) })) {
    const [ours, plain] = [await carrying(mesh), await carrying(mesh, { backend: "ts" })];
    const { carriage: { advection: { flow, record, tables: { faces } } }, prognostic: [{ field }], space: { engine } } = plain.model;
    plain.model.prepare(0.1);
    const slots = ["Starts", "Faces", "Beyond", "Signs", "Slopes", "Ends", "Corrections", "Mass", "PerMass", "Through"].map((slot) => engine.words[2 * record + VolumeSlot[slot]]);
    const C = agreeing(ours, inC(c, mesh.dimensions === 2 ? "plane" : name, plain, [field.address, flow.address, ...slots], faces.grid.cells));
    const { rates, ratio } = race({ C, ours, threads: await carrying(mesh, { threads: 2 }), f32: await carrying(mesh, { precision: "f32" }), ts: await carrying(mesh, { backend: "ts" }) });
    rows.push([`${name}, ${mesh.nodes} nodes`, figure(rates.ours), ...[["ours", "C"], ["ours", "ts"], ["threads", "ours"], ["f32", "ours"]].map((pair) => figure(ratio(...pair))), figure(ours.bytes / mesh.nodes)]);
  }
  printTable(["Limited infinite gauge", "M node-steps/s", "Against C", "Against JavaScript", "Two threads", "f32", "Bytes a node"], rows);

  const [small, large] = [19, 41].map((count) => shuffledFile(layered(count, true)));
  const prepared = async (file) => {
    const start = performance.now();
    const { bytes, dispose } = await carrying(readGmsh(file));
    dispose();
    return [(performance.now() - start) / 1000, bytes];
  };
  const turns = [];
  for (let turn = 0; turn < 3; turn++) turns.push([await prepared(small), await prepared(large)]);
  const [ordered, read] = [layered(41, true), readGmsh(large)];
  const lists = { nodes: [], elements: Array.from({ length: read.elements }, (_, element) => read.nodesOf(element).map((node) => read.node(node).tag - 1)) };
  for (let node = 0; node < read.nodes; node++) lists.nodes[read.node(node).tag - 1] = read.node(node).position;
  const { ratio } = race({ ordered: await carrying(ordered), read: await carrying(read), unsorted: await carrying(elementMesh(lists)) });
  printTable(["Tetrahedra in a random order", "Figure"], [
    ["time of a step over that in columns: from a file; from lists, without `renumber`", `${figure(ratio("ordered", "read"))}; ${figure(ratio("ordered", "unsorted"))}`],
    [`reading and preparing ${read.elements} of them`, `${figure(median(turns.map(([, [seconds]]) => seconds)))} s`],
    ["that over a tenth as many: time; the runtime's memory", [0, 1].map((k) => figure(median(turns.map(([a, b]) => b[k] / a[k])))).join("; ")],
  ]);
}
