import { existsSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { elementAllScale, elementMesh, elementTransport, euler, globeMesh, gradedMesh, plot, raisedMesh, readGmsh, rectangleMesh, refinedMesh, runCase, simulation, stackedMesh } from "../src/index.js";
import { facesOf, leadingFace } from "../src/numerics/weno/faces.js";
import { faceCorners } from "../src/numerics/weno/frames.js";
import { faceRule } from "../src/numerics/weno/rules.js";
import { KINDS, gmshText, listsOf, shakenMesh } from "./support/element-samples.js";
import { contentsOf, distance, largest, random, refusal, scratchFile, scratchFolder, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const square = (count, more) => rectangleMesh({ x: [0, 1], y: [0, 1], nx: count, ny: count, ...more });
const areaOf = (mesh, face) => total(faceRule(faceCorners(mesh, face), 2).map(({ area }) => Math.hypot(...area)));
const wallOf = (mesh) => total(Array.from(facesOf(mesh).outer, (face) => areaOf(mesh, face)));

function atRandom(base, seed, chance, levels) {
  const next = random(seed);
  return refinedMesh(base, [{ where: () => next() < chance, levels }]).onElements();
}

function after(mesh, options, steps) {
  const model = euler(runtime, mesh, options);
  simulation(model, { steps }).advance(steps);
  const diagnostics = model.diagnostics();
  model.dispose();
  return diagnostics;
}

describe.for(KINDS)("a shaken mesh of the kind %s, refined at random", (kind) => {
  const solid = KINDS.indexOf(kind) > 2;
  const base = shakenMesh(kind, solid ? 3 : 6, 7);

  test("fills its box with closed cells whose neighbours differ by one level at most", () => {
    const mesh = atRandom(base, 2, solid ? 0.025 : 0.1, solid ? 2 : 3), { start, twin } = facesOf(mesh);
    expect(total(mesh.cellAreas())).toBeCloseTo(1, 13);
    expect(wallOf(mesh)).toBeCloseTo(2 * mesh.dimensions, 12);
    expect(new Set(Array.from(mesh.primary.facets.hanging.guestsOf.values(), ({ length }) => length))).toEqual(new Set([solid ? 4 : 2]));
    expect(new Set(listsOf(mesh).nodes.map(String)).size).toBe(mesh.nodes);
    expect(twin.every((other, face) => other < 0 || twin[other] === face)).toBe(true);
    const volumes = mesh.cellAreas().map((_, cell) => {
      const points = Array.from({ length: start[cell + 1] - start[cell] }, (_, k) => faceRule(faceCorners(mesh, start[cell] + k), 2)).flat();
      return total(points.map(({ place, area }) => (1 + place[0]) * area[0]));
    });
    expect(distance(volumes, mesh.cellAreas())).toBeLessThan(1e-12);
  });

  test("is read from a file with few digits, has a polynomial at every Gauss point, and conserves", () => {
    const [{ nodes, elements }, order] = [listsOf(atRandom(base, 3, solid ? 0.02 : 0.1, solid ? 1 : 2)), kind === "both" ? 5 : 3];
    const mesh = readGmsh(new TextEncoder().encode(gmshText({ nodes: nodes.map((place) => place.map((length) => length.toFixed(7))), elements }))).onElements();
    expect(String(mesh)).toMatch(/\d+ of them hanging/);
    const density = ([x, y, z]) => 2 + (0.3 + x - y / 2 - z / 3) ** (order - 1) + x * y;
    const rho = solid ? "2 + (0.3 + x - y / 2 - z / 3)^2 + x * y" : `2 + (0.3 + x - z / 2)^${order - 1} + x * z`;
    const model = euler(runtime, mesh, { gravity: 0, initial: { rho, p: 1 }, scheme: { order } });
    const [{ solver: { state, reconstruction }, space: { engine } }, { elementOf, start, twin }] = [model, facesOf(mesh)];
    reconstruction.run(state);
    const errors = Array.from(elementOf).flatMap((cell, face) => {
      const first = reconstruction.values + reconstruction.valuesOn(cell, face - start[cell]);
      return faceRule(faceCorners(mesh, leadingFace(twin, face)), (order + 1) / 2).map(({ place }, point) => engine.reals[first + point * state.length * engine.lanes] - density(place));
    });
    expect(largest(errors)).toBeLessThan(1e-8);
    // Under an even pressure the gas stays at rest only if every cell is closed.
    const run = simulation(model, { steps: 9 });
    run.advance(3);
    expect(largest(model.getField("u"))).toBeLessThan(1e-13);
    run.add("u", "sin(5 * z) / 4");
    run.advance(5);
    const { rho_drift, energy_drift } = model.diagnostics();
    expect(largest([rho_drift, energy_drift])).toBeLessThan(1e-14);
    model.dispose();
  });
});

test("air over a hill stays at rest, whether the mesh is refined before or after it is lifted", () => {
  const [flat, hill, regions] = [rectangleMesh({ x: [0, 8000], y: [0, 6000], nx: 8, ny: 6, quadrilateralRows: 2 }), (x) => 900 * Math.exp(-(((x - 4000) / 1500) ** 2)), [{ centre: [3700, 1000], radius: 900, levels: 2 }]];
  const plan = refinedMesh(rectangleMesh({ x: [0, 8000], y: [0, 6000], nx: 4, ny: 3, quadrilateralRows: 2 }), [{ x: [2000, 4000], y: [2000, 4000] }]);
  const layered = stackedMesh(plan, { layers: 3, top: 6000, ground: plan.sample(([x, y]) => hill(x) * (1 + y / 6000)) });
  for (const mesh of [refinedMesh(raisedMesh(flat, hill), regions), raisedMesh(refinedMesh(flat, regions), hill), layered]) {
    expect(facesOf(mesh).outer.length).toBe(total([...mesh.primary.boundaries.values()].map(({ length }) => length)));
    const { u_max, w_max } = after(mesh, { ambient: { buoyancyFrequency: 0.01 } }, 10);
    expect(largest([u_max, w_max])).toBeLessThan(1e-12);
    // In the plain form a gap would push with the whole pressure.
    expect(after(mesh, { scheme: { balanced: false } }, 10).w_max).toBeLessThan(0.1);
  }
});

test("a uniform flow stays so, and momentum is kept, across hanging nodes on periodic edges", () => {
  const base = square(5, { quadrilateralRows: 2, periodic: [true, true] });
  const corner = [{ x: [0, 0.1], y: [0.9, 1], levels: 2 }, { x: [0.8, 1], y: [0, 0.2] }];
  const [plane, box] = [refinedMesh(base, corner), refinedMesh(stackedMesh(base, { layers: 3, top: 1 }), [{ ...corner[1], z: [0, 0.3] }])];
  expect([wallOf(plane), wallOf(box)]).toEqual([0, expect.closeTo(2, 12)]);
  expect(listsOf(plane).nodes.flat().every((place) => place >= 0 && place < 1)).toBe(true);
  for (const [mesh, other] of [[plane, "w"], [box, "v"]]) {
    const found = after(mesh, { gravity: 0, initial: { rho: 1, p: 1, u: 1, [other]: -0.5 } }, 10);
    expect(largest([found.u_min - 1, found.u_max - 1, found[`${other}_min`] + 0.5, found.pressure_max - 1])).toBeLessThan(1e-13);
  }
  const model = euler(runtime, plane, { gravity: 0, initial: { rho: 1, p: "2 + sin(2 * pi * x)", u: "1 + cos(2 * pi * z)", w: 0.3 } });
  const momenta = () => ["u", "w"].map((name) => ((rho, areas) => total(model.getField(name).map((wind, cell) => wind * rho[cell] * areas[cell])))(model.getField("rho"), model.cellAreas()));
  const before = momenta();
  simulation(model, { steps: 20 }).advance(20);
  expect(distance(momenta(), before)).toBeLessThan(1e-14);
});

// At these spacings the mesh that conforms has the orders 2.6 and 4.1. The case's full checks take finer ones.
test.for([[3, 2.4], [5, 3.9]])("the vortex keeps the order of WENO%s with hanging nodes through its core", async ([order, least]) => {
  const errorOn = async (count) => {
    const mesh = { "mesh.x": [-5, 5], "mesh.y": [-5, 5], "mesh.nx": count, "mesh.ny": count, "mesh.element": "quadrilateral", "mesh.refine": [{ x: [0, 1], z: [-1, 2] }] };
    return (await runCase("weno-vortex", { set: { ...mesh, "scheme.order": order, "time.duration": 0.2 } })).diagnostics.rho_l2_error;
  };
  expect(Math.log2((await errorOn(30)) / (await errorOn(60)))).toBeGreaterThan(least);
});

test("noise does not grow among right triangles of three sizes", () => {
  const [mesh, next] = [atRandom(square(8, { quadrilateralRows: 0, periodic: [true, true] }), 2, 0.06, 2), random(1)];
  const u = Float64Array.from({ length: mesh.cells }, () => 1e-10 * (next() - 0.5));
  expect(after(mesh, { gravity: 0, initial: { rho: 1, p: 1, u } }, 300).u_max).toBeLessThan(1e-10);
});

describe("a user's mesh", () => {
  /** Two blocks of quadrilaterals that share no node, with so many rows on either side of x = 1. */
  function blocks(left, right, moved = (place) => place) {
    const [a, b] = [left, right].map((ny, k) => listsOf(rectangleMesh({ x: [k, k + 1], y: [0, 1], nx: 4, ny, element: "quadrilateral" })));
    return elementMesh({ nodes: [...a.nodes, ...b.nodes.map(moved)], elements: [...a.elements, ...b.elements.map((corners) => corners.map((node) => node + a.nodes.length))] });
  }

  test("may have any number of faces on one, and lets a wave through them", () => {
    const wave = { gravity: 0, initial: { rho: 1, p: "1 + 0.01 * exp(-((x - 0.8) / 0.4)^2)" } };
    const [joined, whole] = [blocks(4, 36), rectangleMesh({ x: [0, 2], y: [0, 1], nx: 8, ny: 4, element: "quadrilateral" })].map((mesh) => {
      const model = euler(runtime, mesh, wave);
      simulation(model, { duration: 0.5, interval: 0.5 }).advance(1e6);
      return model.profile("pressure", [0.125, 0.4], [1.875, 0.4], 8).values.map((p) => p - 1);
    });
    expect(distance(joined, whole)).toBeLessThan(0.15);
  });

  test("may have two tetrahedra on a hexahedron, and may be refined further", () => {
    const cube = [0, 1].flatMap((z) => [[0, 0, z], [1, 0, z], [1, 1, z], [0, 1, z]]);
    expect(facesOf(elementMesh({ nodes: [...cube, [0.5, 0.5, 2]], elements: [[0, 1, 2, 3, 4, 5, 6, 7], [4, 5, 6, 8], [4, 6, 7, 8]] })).outer).toHaveLength(9);
    for (const x of [[0.8, 0.9], [1.1, 1.2]]) expect(wallOf(refinedMesh(blocks(4, 8), [{ x, y: [0.3, 0.6], levels: 2 }]))).toBeCloseTo(6, 12);
  });

  const shifted = (by) => ([x, y]) => [x === 1 && y === 0.125 ? x + by : x, y];
  test.for([
    [() => blocks(4, 6), /has a gap: .* cover 66.7 %/],
    [() => blocks(4, 4), /does not conform: .* touches .* nodes that are to be merged/],
    [() => blocks(4, 8, shifted(0.01)), /all but touches .* hanging node that is off its side/],
    [() => blocks(4, 8, shifted(-0.01)), /does not conform: .* touches/],
  ])("is refused if it has a gap or an overlap: %#", ([make, pattern]) => refusal(make, "invalid-mesh", pattern));

  test("is refused where its own hanging nodes cannot be halved", () => refusal(() => refinedMesh(blocks(4, 12), [{ x: [0.8, 0.9] }]), "invalid-option", /own hanging nodes/));
});

test("a region splits the elements that reach into it, and boundaries keep their names", () => {
  const base = square(4, { element: "quadrilateral" });
  const countOf = (region) => refinedMesh(base, [region]).elements;
  expect([{ x: [0.25, 0.5], z: [0, 0.5] }, { centre: [0.3, 0.3], radius: 0.01 }, { where: (x, _, z) => x + z < 0.1 }, { x: [0.3, 0.31], y: [0.3, 0.31] }, {}].map(countOf)).toEqual([22, 19, 19, 19, 64]);
  const mesh = refinedMesh(base, [{ x: [0, 0.25], y: [0, 0.25], levels: 2 }]);
  expect(String(mesh)).toMatch(/^refined rectangle, 37 quadrilaterals/);
  expect([...mesh.primary.boundaries].map(([name, { length }]) => `${name} ${length}`)).toEqual(["west 8", "east 4", "south 8", "north 4"]);
  expect(elementTransport(runtime, refinedMesh(base, [{}]), { fields: { q: {} } }).grid.cells).toBe(81);
});

test("a case runs on a file with hanging nodes, refines it, and writes and draws the result", async () => {
  const [file, out] = [scratchFile("hanging.msh"), scratchFolder()];
  writeFileSync(file, gmshText(listsOf(refinedMesh(rectangleMesh({ x: [0, 900], y: [0, 600], nx: 6, ny: 6, quadrilateralRows: 2 }), [{ x: [0, 300] }]))));
  const given = { model: "euler", mesh: { file, refine: [{ where: "r < 100" }] }, define: { r: "hypot(x - 300, z - 300)" }, initial: { theta: "exp(-r / 99)" }, time: { steps: 2 }, output: { vtu: true } };
  const { cells } = await runCase(given, { out, picture: false });
  const areas = (await contentsOf(`${out}/output.nc`)).variables.cell_area.values;
  expect([areas.length, total(areas), Math.min(...areas)]).toEqual([cells, expect.closeTo(54e4, 6), expect.closeTo((150 * 100) / 32, 6)]);
  expect(existsSync(`${out}/output.pvd`)).toBe(true);
  const [withEdges, without] = await Promise.all([undefined, false].map((mesh) => plot(`${out}/output.nc`, { format: "svg", mesh })));
  expect(withEdges.length).toBeGreaterThan(without.length + 10 * cells);
});

describe("bad input", () => {
  const [base, hanging] = [square(4), refinedMesh(square(4), [{ x: [0, 0.2] }])];
  const inCase = (refine) => runCase({ model: "euler", mesh: { x: [0, 1], y: [0, 1], nx: 4, ny: 4, refine }, time: { steps: 0 } }, { memoryLimit: 2 ** 22 });

  test.for([
    [() => elementTransport(runtime, hanging, { fields: { q: {} } }), "invalid-mesh", /needs a mesh that conforms.*Only the model euler/],
    [() => elementAllScale(runtime, hanging), "invalid-mesh", /median dual needs a mesh that conforms/],
    [() => gradedMesh(hanging, 0.1), "invalid-mesh", /A spacing needs a mesh that conforms/],
    [() => stackedMesh(hanging, { layers: 2, top: 1, tetrahedra: true }), "invalid-option", /Stack the layers first/],
    [() => refinedMesh(globeMesh({ level: 0 }), [{}]), "invalid-option", /in a plane or a box/],
    [() => refinedMesh(base, [{ x: [2, 3] }]), "invalid-option", /regions\[0\] reaches no element/],
    [() => refinedMesh(base, [{ levels: 1.5 }]), "invalid-option", /levels must be/],
    [() => refinedMesh(base, [{ centre: [0, 0] }]), "invalid-option", /radius must be/],
    [() => refinedMesh(base, [{ y: [0, 1], z: [0, 1] }]), "invalid-option", /Leave one out/],
    [() => inCase([{ where: "log(x - 2)" }]), "invalid-option", /mesh.refine\[0\].where gives NaN/],
    [() => inCase([{ levels: 12 }]), "too-large", /A mesh of \d+ elements/],
  ])("number %# is refused", ([action, code, pattern]) => refusal(action, code, pattern));
});
