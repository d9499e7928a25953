import { writeFileSync } from "node:fs";
import { elementMesh, rectangleMesh, stackedMesh } from "../../src/index.js";
import { random, scratchFile } from "./tools.js";

export const listsOf = (mesh) => ({ nodes: Array.from({ length: mesh.nodes }, (_, node) => mesh.node(node).position), elements: Array.from({ length: mesh.elements }, (_, element) => mesh.nodesOf(element)) });

export const KINDS = ["triangle", "quadrilateral", "both", "tetrahedron", "prism", "hexahedron", "pyramids"];

/** The unit square or cube in about `count` intervals, with its inner nodes shaken, and a third of its elements inside out. */
export function shakenLists(kind, count, seed) {
  const [next, solid] = [random(seed), KINDS.indexOf(kind) > 2];
  const base = rectangleMesh({ x: [0, 1], y: [0, 1], nx: count, ny: count, element: /^(tri|tet|pri)/.test(kind) ? "triangle" : "quadrilateral" });
  const { nodes: even, elements: whole } = listsOf(solid ? stackedMesh(base, { layers: count, top: 1, tetrahedra: kind === "tetrahedron" }) : base);
  const nodes = even.map((place) => place.map((value) => (value > 0 && value < 1 ? value + (0.2 * (next() - 0.5)) / count : value)));
  const elements = whole.flatMap((corners) => {
    if (!["both", "pyramids"].includes(kind) || next() < 0.5) return [corners];
    if (!solid) return ["012", "023"].map((word) => Array.from(word, (k) => corners[k]));
    const apex = nodes.push([0, 1, 2].map((axis) => corners.reduce((sum, node) => sum + nodes[node][axis] / 8, 0))) - 1;
    return ["0123", "4567", "0154", "1265", "2376", "3047"].map((word) => [...Array.from(word, (k) => corners[k]), apex]);
  });
  const turned = (corners) => (!solid ? corners.toReversed() : corners.length < 6 ? [...corners.slice(0, -1).reverse(), corners.at(-1)] : [...corners.slice(corners.length / 2), ...corners.slice(0, corners.length / 2)]);
  return { nodes, elements: elements.map((corners) => (next() < 1 / 3 ? turned(corners) : corners)) };
}

export const shakenMesh = (...args) => elementMesh(shakenLists(...args));

export function bentMesh(count) {
  const { nodes, elements } = listsOf(rectangleMesh({ x: [0, 1], y: [0, 1], nx: count, ny: count, element: "quadrilateral" }));
  return elementMesh({ nodes: nodes.map(([x, y]) => [x, y].map((place) => place + 0.05 * Math.sin(2 * Math.PI * x) * Math.sin(2 * Math.PI * y))), elements });
}

/** As Gmsh's format 2.2, with the tags counted from 1. `extra` lines are further elements, without their tags. */
export function gmshText({ nodes, elements }, extra = [], names = []) {
  const typeOf = ({ length }) => (nodes[0].length === 2 ? length - 1 : { 4: 4, 5: 7, 6: 6, 8: 5 }[length]);
  const section = (name, lines) => `$${name}\n${lines.length}\n${lines.map((line) => `${line}\n`).join("")}$End${name}\n`;
  const lines = [...elements.map((corners) => `${typeOf(corners)} 2 0 1 ${corners.map((node) => node + 1).join(" ")}`), ...extra];
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("PhysicalNames", names)}${section("Nodes", nodes.map((place, node) => `${node + 1} ${[...place, 0].slice(0, 3).join(" ")}`))}${section("Elements", lines.map((line, k) => `${k + 1} ${line}`))}`;
}

const file = scratchFile("mixed.msh");
writeFileSync(file, gmshText(shakenLists("pyramids", 3, 1)));
const swirl = { u: "sin(3 * y + t)", v: "size * cos(2 * x) / 3" };
const square = { x: [0, 1], y: [0, 1], nx: 7, ny: 6 };
const common = { define: { size: 3 }, fields: { tracer: { initial: "2 + sin(5 * x) * (y > 0.4)" } }, time: { duration: 0.7 } };

export const ELEMENT_SAMPLES = {
  cases: [
    { ...common, mesh: square, flow: swirl, boundaries: { west: "inflow", north: "wall", east: "fixed" }, fields: { tracer: { ...common.fields.tracer, inflow: "2 + t * y" }, other: { initial: "x - 0.47", exact: "x * y" } } },
    { ...common, mesh: { ...square, nx: 3, ny: 3, layers: 3, top: 1, ground: "x * y / 9", tetrahedra: true }, flow: { ...swirl, w: "z / 3", jacobian: "1 + z" }, scheme: { passes: 3, gradient: "compact" } },
    { ...common, mesh: { ...square, periodic: [true, false], centring: "element" }, flow: { streamFunction: "sin(2 * pi * x + t) / 7 - y" }, scheme: { method: "muscl", stages: 4 } },
    { ...common, mesh: { ...square, element: "quadrilateral" }, flow: swirl, boundaries: "fixed", scheme: { method: "leapfrog-trapezoidal" } },
    { ...common, mesh: { outline: "hexagon", side: 0.9, intervals: 4 }, flow: swirl, scheme: { method: "leapfrog" } },
    { ...common, mesh: { ...square, nx: 4, ny: 4 }, flow: { ...swirl, u: "tracer / 4" }, boundaries: { west: "inflow" }, fields: { tracer: { ...common.fields.tracer, inflow: 2 } }, adapt: { spacing: "abs(x - t) < 0.3 and tracer > 0 ? 0 : 1", levels: 1, every: 2 } },
    { ...common, mesh: { level: 0, radius: 1, layers: 5, top: 0.2, ground: "x / 99" }, flow: { u: "cos(lat * deg)", w: "9 * height * (0.2 - height) * x", jacobian: "2 + y * t", verticalDiffusivity: 0.01 }, scheme: { vertical: "implicit" }, time: { duration: 0.7, maxStep: 0.08 } },
    { ...common, mesh: { file, centring: "element" }, flow: { ...swirl, w: "0.3 + other / 9" }, fields: { ...common.fields, other: { source: "tracer - other" } }, scheme: { skewness: true, offset: 1, predictor: "upwind" } },
  ],
  forRanks: [{ "mesh.nx": 50, "mesh.ny": 45 }, { "mesh.nx": 15, "mesh.ny": 14, "mesh.layers": 9 }, { "mesh.nx": 40, "mesh.ny": 30 }, { "mesh.nx": 50, "mesh.ny": 45 }, { "mesh.intervals": 27 }, { "mesh.nx": 33, "mesh.ny": 33 }, { "mesh.level": 3 }],
  tooLarge: { "mesh.nx": 50_000, "mesh.ny": 50_000 },
  changes: {
    ...Object.fromEntries(Object.entries({ file, x: [0, 2], y: [0, 2], nx: 8, ny: 8, element: "quadrilateral", quadrilateralRows: 2, periodic: [false, true], outline: "triangle", side: 1, intervals: 2, centre: [0, 0], level: 1, radius: 1 }).map(([key, value]) => [`mesh.${key}`, value])),
    ...{ "mesh.spacing": "0.1 + x / 5", "mesh.layers": 2, "mesh.top": 1, "mesh.ground": 0.1, "mesh.stretch": 2, "mesh.tetrahedra": true, "mesh.centring": "element", boundaries: "inflow", "define.size": 2 },
    ...{ "mesh.finest": 0.1, "mesh.slope": 1, "mesh.coast": 0, "mesh.feature": "x", "mesh.regions": [{ centre: [0, 0], radius: 0.1, spacing: 0.05 }] },
    ...{ "mesh.terrain.file": file, "mesh.terrain.variable": "z", "mesh.terrain.units": "metres", "mesh.terrain.centre": [0, 0], "flow.verticalDiffusivity": 1, "scheme.vertical": "implicit", "scheme.predictor": "upwind", "mesh.flatAbove": 1 },
    ...{ "adapt.spacing": "x / 4", "adapt.levels": 1, "adapt.every": 2, "adapt.margin": 0, "adapt.coarsen": "0", "adapt.coarsenEvery": 20, "adapt.maxElements": 999 },
    ...Object.fromEntries(Object.entries({ finest: 1, widest: 1, variable: "u", form: "solution", error: 1, background: 1, scale: 2, duration: 1, step: 1 }).map(([key, value]) => [`indicator.${key}`, value])),
    ...{ "flow.u": 1, "flow.v": 0, "flow.w": 1, "flow.streamFunction": "x", "flow.jacobian": "1 + x", "output.remap": 0.1, "output.vtu": true },
    ...{ "fields.tracer.initial": 1, "fields.tracer.source": 1, "fields.tracer.inflow": 1, "fields.tracer.exact": 1, "fields.tracer.units": "K" },
    ...{ "scheme.method": "muscl", "scheme.passes": 3, "scheme.nonoscillatory": false, "scheme.courantLimit": 0.3, "scheme.variableSign": "abs", "scheme.offset": 1 },
    ...{ "scheme.gradient": "compact", "scheme.skewness": true, "scheme.stages": 4, "scheme.sourceScheme": "euler-before" },
  },
};
