import fc from "fast-check";
import { expect, test } from "vitest";
import { cartesianGrid, elementMesh, elementTransport, gradedMesh, rectangleMesh, remap, simulation, stackedMesh, transport } from "../src/index.js";
import { KINDS, bentMesh, shakenLists, shakenMesh } from "./support/element-samples.js";
import { holds } from "./support/problems.js";
import { distance, largest, random, refusal, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();

function advanced(model, time) {
  simulation(model, time).advance(1e9);
  return model;
}

const stepped = (mesh, options, time) => advanced(elementTransport(runtime, mesh, options), time);
const placed = (mesh, onElements) => (onElements ? mesh.onElements() : mesh);
const meshes = fc.tuple(fc.constantFrom(...KINDS), fc.integer({ min: 2, max: 4 }), fc.nat(), fc.boolean()).map(([kind, count, seed, onElements]) => placed(shakenMesh(kind, count, seed), onElements));
const LIMITED = [{}, { passes: 1 }, { variableSign: "abs" }, { passes: 4, gradient: "compact" }, { offset: 3 }, { method: "leapfrog-trapezoidal" }];
const schemes = fc.constantFrom(...LIMITED, { nonoscillatory: false }, { method: "muscl" }, { method: "muscl", stages: 4, nonoscillatory: false }, { method: "leapfrog" });
const inSpace = ({ dimensions }, { w, ...flow }) => (dimensions === 3 ? { ...flow, w } : flow);
const noiseOn = (mesh, seed) => mesh.sample(random(seed)).map((value) => value - 0.3);

test("control volumes fill the mesh, and are closed", () => {
  holds([meshes], (mesh) => {
    const [{ ends, areas, faces, inner }, sums] = [mesh.volumes(), new Float64Array(3 * mesh.cells)];
    for (let at = 0; at < 3 * faces; at++) {
      const [face, axis] = [Math.floor(at / 3), at % 3];
      sums[3 * ends[2 * face] + axis] += areas[at];
      if (face < inner) sums[3 * ends[2 * face + 1] + axis] -= areas[at];
    }
    expect([total(mesh.cellAreas()) - 1, largest(sums)].map((error) => Math.abs(error) < 1e-13)).toEqual([true, true]);
  }, 60);
});

test("on any mesh every scheme keeps its budget, in a flow that diverges and through any boundary", () => {
  holds([meshes, schemes, fc.constantFrom("open", "inflow", "wall", "fixed"), fc.nat()], (mesh, scheme, boundaries, seed) => {
    const inflow = ["inflow", "fixed"].includes(boundaries) ? "x + t" : undefined;
    const model = stepped(mesh, { scheme, boundaries, jacobian: "1 + y", flow: inSpace(mesh, { u: "sin(4 * y + t) + x", v: noiseOn(mesh, seed + 1), w: "x - z" }), fields: { q: { initial: noiseOn(mesh, seed), inflow } } }, { steps: 4, step: 0.005 });
    const { q_drift: drift, q_outflow: outflow } = model.diagnostics();
    expect([Math.abs(drift) < 1e-14, outflow === 0]).toEqual([true, boundaries === "wall"]);
    model.dispose();
  });
});

test("without divergence the limiter makes no new extremum, and every scheme keeps a constant", () => {
  holds([meshes, schemes, fc.nat()], (mesh, scheme, seed) => {
    // A linear flow has no discrete divergence on simplices, and a uniform one on none.
    const simplices = mesh.primary.elements.corners.length === mesh.elements * (mesh.dimensions + 1);
    const flow = mesh.dimensions === 2 && seed % 2 ? { streamFunction: "sin(3 * x + t) * cos(2 * y)" } : inSpace(mesh, simplices ? { u: "x - y", v: "x - y", w: "y" } : { u: 1, v: -0.5, w: 0.7 });
    const initial = noiseOn(mesh, seed);
    const model = stepped(mesh, { scheme, flow, fields: { q: { initial }, even: { initial: 1 } } }, { steps: 4, duration: 9, courant: 0.45, maxStep: 0.1 });
    const { q_min, q_max, even_min, even_max } = model.diagnostics();
    expect(largest([even_min - 1, even_max - 1])).toBeLessThan(1e-13);
    if (LIMITED.includes(scheme)) expect(Math.max(q_max - Math.max(...initial), Math.min(...initial) - q_min)).toBeLessThan(1e-13);
    model.dispose();
  });
});

test.for(["triangle", "tetrahedron"])("the median dual of any %s carries a linear field exactly, away from the boundary", (kind) => {
  const mesh = shakenMesh(kind, 9, 2);
  const field = `x - t + 2 * (y + t / 2)${mesh.dimensions === 3 ? " - (z - t)" : ""}`;
  const model = stepped(mesh, { flow: inSpace(mesh, { u: 1, v: -0.5, w: 1 }), scheme: { method: "leapfrog" }, fields: { q: { initial: field, exact: field } } }, { steps: 1, step: 0.005 });
  const inside = mesh.sample((place) => Number(place.every((value) => value > 0 && value < 1)));
  expect(largest(model.getField("q_error").filter((_, node) => inside[node]))).toBeLessThan(1e-14);
});

test("the order of nodes and elements changes only round-off", () => {
  holds([fc.constantFrom(...KINDS), schemes, fc.nat()], (kind, scheme, seed) => {
    const lists = shakenLists(kind, 3, seed);
    const [given, ordered] = [false, true].map((renumber) => elementMesh({ ...lists, renumber }));
    const [first, second] = [given, ordered].map((mesh) => stepped(mesh, { scheme, flow: inSpace(mesh, { u: "y", v: "sin(3 * x)", w: 1 }), fields: { q: { initial: "sin(7 * x + 3 * y)" } } }, { steps: 3, step: 0.01 }).getField());
    expect(distance(second, second.map((_, node) => first[ordered.node(node).tag]))).toBeLessThan(1e-12);
  }, 30);
});

test.for([[2, false], [2, true], [3, true]])("on squares or cubes, the compact infinite gauge is that of the Cartesian grid: %i dimensions, limited %s", ([dimensions, nonoscillatory]) => {
  const base = rectangleMesh({ x: [0, 9], y: [0, 7], nx: 9, ny: 7, element: "quadrilateral", periodic: [true, true] });
  const mesh = (dimensions === 2 ? base : stackedMesh(base, { layers: 5, top: 5 })).onElements();
  const grid = cartesianGrid({ shape: [9, 7, 5].slice(0, dimensions), boundary: ["periodic", "periodic", "wall"].slice(0, dimensions) });
  const [options, time] = [{ flow: { u: 0.3, v: -0.2 }, fields: { q: { initial: `sin(x * y${dimensions === 3 ? " + z" : ""})` } } }, { steps: 9, step: 1 }];
  const expected = advanced(transport(runtime, grid, { ...options, scheme: { nonoscillatory } }), time).getField();
  expect(distance(remap(mesh, stepped(mesh, { ...options, scheme: { nonoscillatory, gradient: "compact" } }, time).getField(), grid), expected)).toBeLessThan(1e-13);
});

test.for([
  ["triangle", false, { nonoscillatory: false }],
  ["triangle", false, { nonoscillatory: false, variableSign: "abs", passes: 3 }],
  ["quadrilateral", false, { nonoscillatory: false, offset: 2 }],
  ["quadrilateral", true, { method: "muscl", nonoscillatory: false }],
])("a flow that spreads and changes converges, under a density: %s, on elements %s, %j", ([kind, onElements, scheme]) => {
  const spread = "exp(-t^2 / 2)";
  const exact = `${spread}^2 * (1 + exp(-(((x - 0.5) * ${spread})^2 + ((y - 0.5) * ${spread})^2) / 0.02)) * (2.5 + (x - 0.5) * ${spread}) / (2 + x)`;
  // Triangles that are shaken at random give the order 1.5, and such quadrilaterals 1 or less.
  const meshOf = (count) => (kind === "triangle" ? shakenMesh(kind, count, 1) : bentMesh(count));
  const errorAt = (count) => {
    const model = stepped(placed(meshOf(count), onElements), { scheme, jacobian: "2 + x", flow: { u: "t * (x - 0.5)", v: "t * (y - 0.5)" }, fields: { q: { initial: exact, exact } } }, { duration: 0.6, step: 0.2 / count });
    // The nodes on an outflow are of first order.
    const inside = model.grid.sample(([x, y]) => Number(Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) < 0.35));
    return Math.hypot(...model.getField("q_error").filter((_, site) => inside[site])) / count;
  };
  expect(Math.log2(errorAt(20) / errorAt(60)) / Math.log2(3)).toBeGreaterThan(kind === "triangle" ? 1.4 : 1.9);
});

test("an oscillator is carried like a plain pulse only if its forcing is carried too", () => {
  const mesh = rectangleMesh({ x: [0, 250], y: [0, 3], nx: 250, ny: 3, element: "quadrilateral", periodic: [true, true] });
  const [pulse, rate] = ["(abs(x - 30) < 12) * (1 + cos(pi * (x - 30) / 12)) / 2", (2 * Math.PI) / 100];
  const options = { flow: { u: 0.5 }, scheme: { variableSign: "infinite-gauge", nonoscillatory: false, gradient: "compact" } };
  const plain = stepped(mesh, { ...options, fields: { q: { initial: pulse } } }, { steps: 400, step: 1 }).getField();
  const gapOf = (sourceScheme) => {
    const model = stepped(mesh, { ...options, sourceScheme, fields: { q: { initial: pulse, source: `${rate} * p` }, p: { source: `-${rate} * q` } } }, { steps: 400, step: 1 });
    return distance(model.getField("q"), plain);
  };
  expect([gapOf("trapezoidal") < 1e-4, gapOf("euler-after") > 0.1]).toEqual([true, true]);
});

test("an inflow fills the mesh with its value, by the name of its boundary", () => {
  const mesh = stackedMesh(rectangleMesh({ x: [0, 4], y: [0, 2], nx: 8, ny: 3 }), { layers: 3, top: 1, stretch: 2, tetrahedra: true });
  expect(mesh.boundaries).toEqual(["west", "east", "south", "north", "ground", "top"]);
  const after = (boundaries) => stepped(mesh, { boundaries, flow: { u: 2 }, fields: { q: { inflow: 3 } } }, { duration: 0.5 }).diagnostics().q_total;
  expect(after({ west: "inflow" })).toBeCloseTo(3 * 2 * 2 * 0.5, 6);
  expect(after({ east: "inflow", top: "inflow" })).toBeCloseTo(0, 12);
});

test("a graded mesh keeps its outline and its names, and has good triangles of the sizes that are asked for", () => {
  // It has a quadrilateral, a corner that points inward, and a name that ends halfway along a side.
  const base = elementMesh({ nodes: [[0, 0], [4, 0], [8, 0], [4, 4], [0, 4], [0, 8], [2, 4]], elements: [[0, 1, 3, 6], [1, 2, 3], [4, 6, 5], [0, 6, 4]], boundaries: { shore: [[0, 1]], sea: [[1, 2], [2, 3]] } });
  holds([fc.integer({ min: 1, max: 7 }), fc.integer({ min: 8, max: 30 }), fc.boolean()], (centre, finest, again) => {
    const spacing = (x, y) => finest / 100 + 0.15 * Math.hypot(x - centre, y - 1);
    const mesh = gradedMesh(again ? gradedMesh(base, 0.15) : base, spacing);
    const placeOf = (node) => mesh.node(node).position;
    const lengthOf = ([a, b]) => Math.hypot(...placeOf(a).map((place, axis) => place - placeOf(b)[axis]));
    const { boundaries, facets } = mesh.primary;
    expect([total(mesh.cellAreas()), ...["shore", "sea"].map((name) => total(Array.from(boundaries.get(name), (facet) => lengthOf(facets.nodesOf(facet)))))]).toEqual([28, 4, 4 + 4 * Math.SQRT2].map((size) => expect.closeTo(size, 10)));
    expect(2 * mesh.nodes - mesh.elements - facets.outer.length).toBe(2);
    const triangles = Array.from({ length: mesh.elements }, (_, element) => mesh.nodesOf(element)).map((nodes) => ({ nodes, sides: nodes.map((node, k) => lengthOf([node, nodes[(k + 1) % 3]])).sort((a, b) => a - b) }));
    const angles = triangles.map(({ sides: [a, b, c] }) => (Math.acos((b * b + c * c - a * a) / (2 * b * c)) * 180) / Math.PI);
    const sizes = triangles.map(({ nodes, sides }) => total(sides) / total(nodes.map((node) => spacing(...placeOf(node)))));
    expect(Math.min(...angles)).toBeGreaterThan(20);
    expect(total(angles) / angles.length).toBeGreaterThan(45);
    expect(largest(sizes.map(Math.log2))).toBeLessThan(1);
    expect(total(sizes) / sizes.length).toBeCloseTo(1, 0.3);
  }, 12);
});

test("filaments follow the trajectories, more closely with MPDATA and MUSCL than upwind", () => {
  const k = Math.PI / 25;
  const wind = ([x, y]) => [8 * k * Math.sin(k * x) * Math.sin(k * y), 8 * k * Math.cos(k * x) * Math.cos(k * y)];
  const truthAt = (place) => {
    const back = (from, [u, v], time) => [from[0] - time * u, from[1] - time * v];
    for (let step = 0, dt = 52.752 / 3000; step < 3000; step++) place = back(place, wind(back(place, wind(place), dt / 2)), dt);
    return Math.max(0, 1 - Math.hypot(place[0] - 50, place[1] - 50) / 15);
  };
  expect([40, 42.5, 45].map((x) => truthAt([x, 50]))).toEqual([0.3285, 0.4802, 0.2644].map((value) => expect.closeTo(value, 2)));
  // The cells of the flow are closed, so those round the cone will do.
  const mesh = gradedMesh(rectangleMesh({ x: [25, 50], y: [37.5, 62.5], nx: 2, ny: 2 }), 0.5).onElements();
  const line = cartesianGrid({ shape: [50, 2], bounds: [[25, 50], [49.99, 50.01]] });
  const truth = line.sample(([x, y]) => truthAt([x, y]));
  const [upwind, ...others] = [{ passes: 1 }, {}, { skewness: true }, { method: "muscl" }].map((scheme) => {
    const model = stepped(mesh, { scheme, flow: { streamFunction: `8 * sin(${k} * x) * cos(${k} * y)` }, fields: { q: { initial: "max(0, 1 - hypot(x - 50, y - 50) / 15)" } } }, { duration: 52.752 });
    return Math.hypot(...remap(mesh, model.getField(), line).map((value, flat) => value - truth[flat]));
  });
  expect(Math.max(...others) / upwind).toBeLessThan(0.7);
});

const square = rectangleMesh({ x: [0, 1], y: [0, 1], nx: 2, ny: 2 });

test.for([
  [{ boundaries: { West: "wall" } }, /no boundary "West". It has "west", "east", "south" and "north"/],
  [{ boundaries: { west: "closed" } }, /boundaries.west/],
  [{ flow: { w: 1 } }, /"w"/],
  [{ flow: { u: 1, streamFunction: "x" } }, /replaces u and v/],
  [{ scheme: { skewness: true } }, /for values on elements/],
  [{ scheme: { method: "leapfrog", passes: 2 } }, /passes has no effect/],
  [{ jacobian: "x" }, /above 0 everywhere/],
  [{ fields: { q: { inflow: 1 } } }, /no boundary is "inflow" or "fixed"/],
  [{ fields: { q_max: {} } }, /is taken/],
])("what cannot be run says why: %j", ([options, message]) => refusal(() => elementTransport(runtime, square, { fields: { q: {} }, ...options }), "invalid-option", message));
