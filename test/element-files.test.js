import { readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cartesianGrid, elementMesh, plot, readGmsh, rectangleMesh, remap, runCase, stackedMesh, writeVtu } from "../src/index.js";
import { KINDS, gmshText, shakenLists, shakenMesh } from "./support/element-samples.js";
import { dataFile, python } from "./support/outside.js";
import { contentsOf, distance, foehn, largest, refusal, scratchFile, scratchFolder, total } from "./support/tools.js";
import { writeFields } from "./support/winds.js";

const bytesOf = (text) => new TextEncoder().encode(text);
const countsOf = ({ primary: { boundaries } }) => Object.fromEntries([...boundaries].map(([name, { length }]) => [name, length]));
const ENCODINGS = ["v22_ascii", "v41_ascii", "v22_binary", "v41_binary"];

test.for([
  ["ridge2d", 4, 540, 991, 1.58e8, { ground: 42, outflow: 10, "model top": 25, inflow: 10 }],
  ["hill3d", 4, 614, 2245, 572e9 / 3, { ground: 348, outflow: 88, "model top": 152, inflow: 88, sides: 220 }],
  ["mixed2d", 2, 51, 60, 2, { walls: 16, west: 4, east: 4 }],
])("%s has its counts and its size in every encoding, and gives the same run", async ([name, encodings, nodes, elements, size, boundaries], context) => {
  const fields = [];
  for (const file of ENCODINGS.slice(0, encodings).map((encoding) => dataFile(context, `meshes/gmsh/${name}_${encoding}.msh`))) {
    const [mesh, out] = [readGmsh(file), scratchFolder()];
    expect([mesh.nodes, mesh.elements, countsOf(mesh)]).toEqual([nodes, elements, boundaries]);
    expect(total(mesh.cellAreas()) / size).toBeCloseTo(1, 12);
    await runCase({ model: "element-transport", mesh: { file }, boundaries: { [Object.keys(boundaries)[0]]: "wall" }, flow: { u: 1 }, fields: { q: { initial: "sin(x + y / 3)" } }, time: { duration: 1e9, steps: 9 } }, { out, picture: false });
    fields.push((await contentsOf(`${out}/output.nc`)).variables.q.values);
  }
  for (const field of fields) expect(distance(field, fields[0])).toBeLessThan(1e-10);
});

test("a file as people save it gives the same mesh", () => {
  const lists = shakenLists("both", 3, 4);
  const clean = gmshText(lists, ["1 2 7 1 1 2"], ['1 7 "föhn side"']);
  const latin = Buffer.from(clean, "latin1");
  const sparse = gmshText({ nodes: [...lists.nodes, [9, 9]], elements: [...lists.elements, lists.elements[0].toReversed()] }, ["1 2 7 1 1 2", "15 2 0 1 1"], ['1 7 "föhn side"']);
  const variants = [clean.replaceAll("\n", "\r\n"), `\uFEFF${clean}`, `$Comments\n$Nodes 5\n$EndComments\n${clean}$Odd\n1 2\n$EndOdd`, clean.replaceAll("\n", " \n\n").replaceAll(" 2 0 1 ", "\t2\t0  1 "), sparse].map(bytesOf);
  const factsOf = (mesh) => [countsOf(mesh), mesh.cellAreas(), mesh.sample(([x, y]) => x + 3 * y)];
  const [counts, ...arrays] = factsOf(readGmsh(bytesOf(clean)));
  expect(counts).toEqual({ "föhn side": 1 });
  for (const bytes of [...variants, latin, Buffer.from(`\uFEFF${clean}`, "utf16le")]) {
    const [own, ...found] = factsOf(readGmsh(bytes));
    expect([own, ...found.map((array, k) => distance(array, arrays[k]) < 1e-15)]).toEqual([counts, true, true]);
  }
});

const SQUARE = { nodes: [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0], [2, 1], [1, 0.5]], elements: [[0, 1, 2, 3]] };
const withElements = (...more) => gmshText({ ...SQUARE, elements: [...SQUARE.elements, ...more] });
const CUBE = [0, 1].flatMap((z) => SQUARE.nodes.slice(0, 4).map((place) => [...place, z]));

test.for([
  [withElements([1, 4, 6]), "invalid-mesh", /has a gap: triangle 2 .* lies on a side of quadrilateral 1 .* cover 50 %/],
  [gmshText({ nodes: [...CUBE, [0.5, 0.5, 2]], elements: [[0, 1, 2, 3, 4, 5, 6, 7], [4, 5, 6, 8]] }), "invalid-mesh", /has a gap: .*face of hexahedron 1/],
  [withElements([1, 6, 2]), "invalid-mesh", /triangle 2 \(x = 1, y = 0.5\) is flat or tangled. Its nodes are 2, 7 and 3/],
  [withElements([0, 1, 2]), "invalid-mesh", /overlap/],
  [withElements([1, 4, 20]), "invalid-file", /no node 21, which element 2 names/],
  [gmshText(SQUARE, ["9 2 0 1 1 2 3 4 5 6"]), "invalid-file", /triangle of second order \(type 9\) as element 2, in \$Elements at line 20.*-order 1/],
  [gmshText({ nodes: CUBE, elements: [] }, ["2 2 0 1 1 2 3", "2 2 0 1 1 2 5"]), "invalid-file", /surfaces in space but no volume/],
  [gmshText({ ...SQUARE, elements: [] }, ["1 2 0 1 1 2"]), "invalid-file", /Gmsh saves only those/],
  [withElements().replace("2.2 0", "4.0 0"), "invalid-file", /version 4.0.*-format msh41/],
  [withElements().replace("$Nodes\n7", "$Nodes\n8"), "invalid-file", /fewer entries than it announces, in \$Nodes/],
  [withElements().replace("$Nodes\n7", "$Nodes\n6"), "invalid-file", /more entries than it announces/],
  [withElements().slice(0, -20), "invalid-file", /cut short/],
  ["Point(1) = {0, 0, 0};", "invalid-file", /a geometry; mesh it/],
])("a bad file is refused by name: %#", ([text, code, message]) => refusal(() => readGmsh(bytesOf(text)), code, message));

test.for(KINDS)("a linear field on the nodes of any %s is remapped exactly", (kind) => {
  const mesh = shakenMesh(kind, 3, 7);
  const [linear, grid] = [([x, y, z = 0]) => x + 2 * y - z, cartesianGrid({ shape: [9, 8, 7].slice(0, mesh.dimensions), bounds: [[0, 1.2], [0, 1], [0, 1]].slice(0, mesh.dimensions) })];
  const [found, expected] = [remap(mesh, mesh.sample(linear), grid), grid.sample((place) => (place[0] > 1.01 ? NaN : linear(place)))];
  expect(found.map((value) => Number(Number.isNaN(value)))).toEqual(expected.map((value) => Number(Number.isNaN(value))));
  // A point in the gap between two warped faces takes the nearest value.
  expect(largest(found.map((value, flat) => value - expected[flat] || 0))).toBeLessThan(/^p/.test(kind) ? 0.02 : 1e-14);
});

const READ_WITH_VTK = `import os, xml.etree.ElementTree as tree
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
from vtkmodules.util.numpy_support import vtk_to_numpy as array
sets = tree.parse(sys.argv[1]).findall(".//DataSet")
reader = vtkXMLUnstructuredGridReader()
reader.SetFileName(os.path.join(os.path.dirname(sys.argv[1]), sets[-1].get("file")))
sizes = vtkCellSizeFilter()
sizes.SetInputConnection(reader.GetOutputPort())
sizes.Update()
grid = sizes.GetOutput()
size = array(grid.GetCellData().GetArray("Volume")) + array(grid.GetCellData().GetArray("Area"))
q = array(grid.GetPointData().GetArray("q") or grid.GetCellData().GetArray("q"))
print(json.dumps([[float(each.get("timestep")) for each in sets], float(size.sum()), float(size.min()) > 0, float(q.max())]))`;

test.for([
  [{ x: [0, 3], y: [0, 2], nx: 4, ny: 4, periodic: [true, true] }, 6],
  [{ x: [0, 3], y: [0, 2], nx: 4, ny: 3, layers: 2, top: 2, centring: "element" }, 12],
  ["pyramids", 1],
  ["tetrahedron", 1],
])("VTK reads the series of a run, with every element the right way out: %j", async ([spec, size], context) => {
  const [out, file] = [scratchFolder(), scratchFile("mesh.msh")];
  if (typeof spec === "string") writeFileSync(file, gmshText(shakenLists(spec, 2, 3)));
  const { diagnostics } = await runCase({ model: "element-transport", mesh: typeof spec === "string" ? { file } : spec, flow: { u: 0.1 }, fields: { q: { initial: "x * y" } }, time: { duration: 1 }, output: { interval: 0.5, vtu: true } }, { out, picture: false });
  const [times, found, ...rest] = python(context, "vtkmodules")(READ_WITH_VTK, `${out}/output.pvd`);
  expect([times, ...rest]).toEqual([[0, 0.5, 1], true, diagnostics.q_max]);
  // VTK cuts warped faces in its own way.
  expect(found / size).toBeCloseTo(1, spec === "pyramids" ? 2 : 12);
});

test("the command converts a run on the sphere, and replaces no series unasked", async (context) => {
  const out = scratchFolder();
  await runCase({ model: "mesh-transport", mesh: { level: 3, radius: 2 }, fields: { q: { initial: 7 } }, time: { duration: 1 }, output: { interval: 1 } }, { out, picture: false });
  expect(foehn(out, "vtu", ".").status).toBe(0);
  const [, area, , most] = python(context, "vtkmodules")(READ_WITH_VTK, `${out}/output.pvd`);
  expect([Math.round(area / Math.PI), most, readdirSync(`${out}/output-vtu`)]).toEqual([16, 7, ["0000.vtu", "0001.vtu"]]);
  await refusal(() => writeVtu(`${out}/output.pvd`, `${out}/output.nc`), "output-exists", /--force/);
  await refusal(() => writeVtu(`${out}/other.pvd`, `${out}/checkpoint.nc`), "invalid-file", /not the output of a foehn run on a mesh/);
});

test("xarray finds the values at their nodes, which a gridded file gave them, and the picture is a slice", async (context) => {
  const out = scratchFolder();
  const file = writeFields({ z: { values: [2, 1, 0] }, y: { values: [0, 2] }, x: { values: [0.5, 1.5, 2.5] } }, { a: { value: ({ x, y, z }) => x + 10 * y + 100 * z } });
  const given = { model: "element-transport", mesh: { x: [0.5, 2.5], y: [0, 2], nx: 4, ny: 3, layers: 3, top: 2, ground: "x / 9" }, fields: { q: { initial: { file, variable: "a" } } }, time: { duration: 1 } };
  await runCase(given, { out });
  const code = "import xarray\nq = xarray.open_dataset(sys.argv[1], decode_times=False).q\nprint(json.dumps(float(abs(q - q.mesh_node_x - 10 * q.mesh_node_y - 100 * q.mesh_node_z).max())))";
  expect(python(context)(code, `${out}/output.nc`)).toBeLessThan(1e-12);
  expect(new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", slice: { y: 1 } }))).toMatch(/at y = (0\.9[89]|1\.0|1 m)/);
  await refusal(() => runCase(given, { set: { "mesh.top": 3 } }), "missing-data", /does not reach node \[\d+\] \(x = .*, z = 3\)/);
});

test("lists and layers that make no mesh say why", async () => {
  const base = rectangleMesh({ x: [0, 1], y: [0, 1], nx: 2, ny: 2, element: "quadrilateral" });
  await refusal(() => elementMesh(SQUARE), "invalid-mesh", /No element has node 4/);
  await refusal(() => elementMesh({ ...SQUARE, renumber: true, boundaries: { cut: [[0, 2]] } }), "invalid-option", /on the outside/);
  await refusal(() => stackedMesh(base, { layers: 2, top: 1, tetrahedra: true }), "invalid-option", /need a plane of triangles/);
  await refusal(() => stackedMesh(base, { layers: 2, top: 1, ground: base.sample(([x]) => 2 * x) }), "invalid-option", /ground is at 1 m at x = 0.5, y = 0.*Raise the top/);
});
