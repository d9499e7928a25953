import fc from "fast-check";
import { expect, test } from "vitest";
import { icosahedralMesh, listCases, meshShallowWater, readCase, runCase, simulation } from "../src/index.js";
import { CGridGeometry } from "../src/models/mesh-water/c-grid-geometry.js";
import { SWITCHES, resolveWaterScheme } from "../src/models/mesh-water/options.js";
import { hexagons, noise } from "./support/meshes.js";
import { distance, largest, refusal, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const MESHES = { SCVT: await icosahedralMesh({ level: 2, radius: 1 }), graded: await icosahedralMesh({ level: 2, radius: 1, density: "3 + 2 * x" }), plane: hexagons(8, 8, 0.1) };
const NAMES = Object.keys(MESHES);
const dot = (a, b) => total(Array.from(a, (value, k) => value * b[k]));
const geometryOf = (mesh, scheme) => new CGridGeometry(mesh, resolveWaterScheme(scheme));
const onEdges = (mesh, value) => Float64Array.from({ length: mesh.edges }, (_, edge) => value(edge));
const overSides = (mesh, value) => mesh.cellAreas().map((area, cell) => total(mesh.topology.sidesOf(cell).map((side) => value(mesh.topology.edgeOf[side], mesh.topology.sign(side)))) / area);
const divergence = (mesh, flux) => overSides(mesh, (edge, sign) => sign * flux[edge] * mesh.lengths()[edge]);

function withWater(mesh, options, use) {
  const model = meshShallowWater(runtime, mesh, { gravity: 1, ...options });
  const result = use(model);
  model.dispose();
  return result;
}

const rough = (mesh, seed) => ({ initial: { h: noise(mesh.cells, seed, 2), normal: noise(mesh.edges, seed + 1) }, bottom: noise(mesh.cells, seed + 2), coriolis: "1 + x" });
const C_SCHEMES = fc.record(Object.fromEntries(Object.entries(SWITCHES).map(([key, values]) => [key, fc.constantFrom(...values)]))).map(({ kites, ...rest }) => (rest.tangentialWind === "trisk" ? { kites, ...rest } : rest));

test.for(NAMES)("TRiSK's weights are antisymmetric, and carry divergence to the triangles: %s", (name) => {
  const mesh = MESHES[name];
  const [geometry, u, other] = [geometryOf(mesh, {}), noise(mesh.edges, 1), noise(mesh.edges, 2)];
  const [weights, areas] = [geometry.tangentialWeights(), onEdges(mesh, (edge) => mesh.lengths()[edge] * mesh.spacings()[edge])];
  const form = (a, b) => dot(a.map((value, edge) => value * areas[edge]), weights.apply(b));
  expect(form(u, other) / form(other, u)).toBeCloseTo(-1, 11);
  expect(distance(geometry.curl().apply(weights.apply(u)), geometry.vertexDepth().apply(divergence(mesh, u)).map((value) => -value))).toBeLessThan(1e-11);
});

test("the kernels give the sums of Peixoto 2016 for every setting of the switches", () => {
  fc.assert(
    fc.property(fc.constantFrom(...NAMES), C_SCHEMES, fc.nat(), (name, scheme, seed) => {
      const [mesh, options] = [MESHES[name], rough(MESHES[name], seed)];
      const [geometry, { h, normal: u }] = [geometryOf(mesh, scheme), options.initial];
      const [f, depth] = [Float64Array.from({ length: mesh.vertices }, (_, vertex) => 1 + mesh.corners.at(vertex)[0]), geometry.vertexDepth().apply(h)];
      const pv = geometry.curl().apply(u).map((vorticity, vertex) => (vorticity + f[vertex]) / depth[vertex]);
      const share = (edge) => (scheme.edgePv === "distance" ? geometry.shareOfSecond(edge) : 0.5);
      const q = onEdges(mesh, (edge) => dot([1 - share(edge), share(edge)], mesh.edge(edge).vertices.map((vertex) => pv[vertex])));
      const [flux, weights] = [geometry.edgeDepth().apply(h).map((value, edge) => value * u[edge]), geometry.tangentialWeights()];
      const wind = [0, 1, 2].map((axis) => h.map((_, cell) => total(mesh.topology.sidesOf(cell).map((side) => geometry.perotVector(side)[axis] * u[mesh.topology.edgeOf[side]]))));
      const kinetic = scheme.kineticEnergy === "perot" ? h.map((_, cell) => total(wind.map((part) => part[cell] ** 2)) / 2) : overSides(mesh, (edge) => (mesh.lengths()[edge] * mesh.spacings()[edge] * u[edge] ** 2) / 4);
      const [along, carried, own] = [weights.apply(flux), weights.apply(flux.map((value, edge) => value * q[edge])), scheme.conserve === "energy" ? 0.5 : 1];
      const slope = (edge) => dot([-1, 1], mesh.edge(edge).cells.map((cell) => h[cell] + options.bottom[cell] + kinetic[cell])) / mesh.spacings()[edge];
      // With no step APVM does nothing. CLUST always acts.
      const rates = withWater(mesh, { ...options, scheme: { ...scheme, edgePv: scheme.edgePv.replace("clust", "mean") } }, (model) => model.tendency());
      expect(distance(rates.h, divergence(mesh, flux).map((value) => -value))).toBeLessThan(1e-12);
      expect(distance(rates.normal_velocity, onEdges(mesh, (edge) => own * q[edge] * along[edge] + (1 - own) * carried[edge] - slope(edge)))).toBeLessThan(1e-11);
    }),
    { seed: 6, numRuns: 80 },
  );
});

test.for(SWITCHES.edgePv)("TRiSK with edgePv %s makes no energy in a rough state", (edgePv) => {
  for (const mesh of Object.values(MESHES)) {
    const options = rough(mesh, 5);
    const [{ h, normal: u }, rates] = [options.initial, withWater(mesh, { ...options, scheme: { edgePv } }, (model) => model.tendency(undefined, 0.01))];
    const kinetic = (other) => overSides(mesh, (edge) => (mesh.lengths()[edge] * mesh.spacings()[edge] * u[edge] * other[edge]) / 4);
    const [energy, gain] = [kinetic(u), kinetic(rates.normal_velocity)];
    const parts = mesh.cellAreas().map((area, cell) => area * (rates.h[cell] * (energy[cell] + h[cell] + options.bottom[cell]) + 2 * h[cell] * gain[cell]));
    expect(Math.abs(total(parts)) / largest(parts)).toBeLessThan(1e-12);
  }
});

test("the enstrophy form keeps potential enstrophy, and APVM and CLUST take it away", () => {
  const mesh = MESHES.SCVT;
  const [options, geometry] = [rough(mesh, 7), geometryOf(mesh, {})];
  const change = (scheme) => {
    const rates = withWater(mesh, { ...options, coriolis: 0, scheme: { conserve: "enstrophy", ...scheme } }, (model) => model.tendency(undefined, 0.01));
    const [[depth, rise], [vorticity, spin]] = [[options.initial.h, rates.h].map((values) => geometry.vertexDepth().apply(values)), [options.initial.normal, rates.normal_velocity].map((values) => geometry.curl().apply(values))];
    const parts = geometry.triangleAreas.map((area, k) => area * (vorticity[k] / depth[k]) * (spin[k] - (rise[k] * vorticity[k]) / depth[k] / 2));
    return total(parts) / largest(parts);
  };
  expect(Math.abs(change({}))).toBeLessThan(1e-12);
  for (const edgePv of ["apvm", "clust"]) expect(change({ edgePv }), edgePv).toBeLessThan(-0.01);
});

test("every scheme keeps a lake at rest, and its mass in any state", () => {
  fc.assert(
    fc.property(fc.constantFrom(...NAMES), fc.oneof(C_SCHEMES, fc.record({ method: fc.constant("nodal"), printedWeights: fc.boolean() })), fc.nat(), (name, scheme, seed) => {
      const [mesh, options] = [MESHES[name], rough(MESHES[name], seed)];
      for (const rates of Object.values(withWater(mesh, { ...options, initial: { surface: 3 }, scheme }, (model) => model.tendency()))) expect(largest(rates)).toBeLessThan(1e-13);
      const gains = withWater(mesh, { ...options, scheme }, (model) => ((areas) => model.tendency().h.map((rate, cell) => rate * areas[cell]))(model.cellAreas()));
      expect(Math.abs(total(gains)) / largest(gains)).toBeLessThan(1e-13);
    }),
    { seed: 7, numRuns: 40 },
  );
});

test("TRiSK keeps a uniform PV uniform", () => {
  const h = noise(MESHES.graded.cells, 1, 2, 0.2);
  withWater(MESHES.graded, { initial: { h }, coriolis: h }, (model) => {
    simulation(model, { steps: 20, interval: 1e9 }).advance(20);
    expect(distance(model.getField("h"), h)).toBeGreaterThan(0.01);
    expect(distance(model.getField("pv"), h.map(() => 1))).toBeLessThan(1e-12);
  });
});

test("Appendix A: a velocity off the midpoint spoils the divergence of a linear wind, or the curl", () => {
  const mesh = MESHES.plane;
  const wind = ([x, y]) => [x + 3 * y, 2 * x - 4 * y];
  const inside = ([x, y]) => x > 2 && x < 6 && y > 2 && y < 5;
  const errors = (velocityPoints) => {
    const [rates, { normal_velocity: u }] = withWater(mesh, { initial: { h: 1, u: "x + 3 * y", v: "2 * x - 4 * y" }, scheme: { velocityPoints } }, (model) => [model.tendency(), model.getState()]);
    return [rates.h.map((rate, cell) => (3 - rate) * inside(mesh.at(cell))), geometryOf(mesh, {}).curl().apply(u).map((curl, vertex) => (curl + 1) * inside(mesh.corners.at(vertex)))];
  };
  const [[offDivergence, exactCurl], [exactDivergence, offCurl]] = [errors("triangle"), errors("voronoi")];
  expect(largest([...exactCurl, ...exactDivergence])).toBeLessThan(1e-12);
  // For the paper's square, of side 2 h with one velocity moved by ε h, this is ε / 2 times the shear.
  const misplaced = onEdges(mesh, (edge) => dot(wind(mesh.surface.chord(mesh.midpoints().at(edge), mesh.crossings().at(edge))), mesh.normal(edge)));
  expect(distance(offDivergence, divergence(mesh, misplaced).map((error, cell) => error * inside(mesh.at(cell))))).toBeLessThan(1e-11);
  expect(Math.min(largest(offDivergence), largest(offCurl))).toBeGreaterThan(0.05);
});

test("Appendix B: Perot's and the triangles' weights are exact for a uniform wind, and TRiSK's on regular hexagons only", () => {
  const errorOf = (mesh, tangentialWind) => {
    const u = onEdges(mesh, (edge) => dot([2, 1], mesh.normal(edge)));
    return distance(geometryOf(mesh, { tangentialWind }).tangentialWeights().apply(u), onEdges(mesh, (edge) => dot([2, 1], mesh.tangent(edge, mesh.midpoints()))));
  };
  expect(largest([errorOf(MESHES.plane, "perot"), errorOf(MESHES.plane, "triangles"), errorOf(hexagons(4, 4), "trisk")])).toBeLessThan(1e-13);
  expect(errorOf(MESHES.plane, "trisk")).toBeGreaterThan(0.01);
});

test("Appendix B: the triangles' weights are the unique ones of each triangle, joined so as to keep energy", () => {
  const mesh = MESHES.plane;
  const { topology, surface } = mesh;
  const [weights, u] = [geometryOf(mesh, { tangentialWind: "triangles" }).tangentialWeights(), noise(mesh.edges, 3)];
  const expected = onEdges(mesh, (edge) => {
    const [normal, tangent] = [mesh.normal(edge), mesh.tangent(edge, mesh.midpoints())];
    return total(
      [0, 1].map((end) => {
        const [a, b] = topology.around(topology.edgeVertex(edge, end)).map((side) => topology.edgeOf[side]).filter((other) => other !== edge);
        // B.3: the one vector with the components of the two other edges. B.7: the circumcentre's share of the way.
        const [[ax, ay], [bx, by]] = [mesh.normal(a), mesh.normal(b)];
        const vector = [u[a] * by - u[b] * ay, u[b] * ax - u[a] * bx].map((part) => part / (ax * by - ay * bx));
        // B.1 gives the same from one other edge, where the wind is uniform.
        expect((u[a] - dot(mesh.normal(a), normal) * dot(vector, normal)) / dot(mesh.normal(a), tangent)).toBeCloseTo(dot(vector, tangent), 11);
        return (dot(vector, tangent) * (1 - 2 * end) * dot(surface.chord(mesh.edgeEnd(edge, end), mesh.crossings().at(edge)), tangent)) / mesh.lengths()[edge];
      }),
    );
  });
  expect(distance(weights.apply(u), expected)).toBeLessThan(1e-12);
  const work = weights.apply(u).map((along, edge) => along * u[edge] * mesh.lengths()[edge] * mesh.spacings()[edge]);
  expect(Math.abs(total(work))).toBeLessThan(1e-12);
});

test("the nodal scheme's volumes tile the sphere, its wind stays tangent, and its vorticity sums to 0", () => {
  const mesh = MESHES.SCVT;
  withWater(mesh, { initial: { h: noise(mesh.cells, 1, 9), u: noise(mesh.cells, 2), v: noise(mesh.cells, 3) }, scheme: { method: "nodal", damping: 1 } }, (model) => {
    simulation(model, { steps: 30, interval: 1e9 }).advance(30);
    const { velocity_x: x, velocity_y: y, velocity_z: z } = model.getState();
    expect(total(model.cellAreas())).toBeCloseTo(4 * Math.PI, 12);
    expect(largest(x.map((_, cell) => dot(mesh.at(cell), [x[cell], y[cell], z[cell]]))) / largest(x)).toBeLessThan(1e-12);
    expect(Math.abs(dot(model.cellAreas(), model.getField("vorticity")))).toBeLessThan(1e-12);
  });
});

test("hyperviscosity damps the shortest wave in the time that is asked", () => {
  // On regular hexagons it has three cells to a wavelength, and the Laplacian's eigenvalue -6.
  const [mesh, initial] = [hexagons(6, 6), { h: 1, u: "1e-9 * cos(4 * pi * x / 3)" }];
  const [damped, free] = [7, "none"].map((damping) => withWater(mesh, { initial, scheme: { method: "nodal", damping } }, (model) => [model.tendency().velocity_x, model.getState().velocity_x]));
  expect(distance(damped[0].map((rate, cell) => -7 * (rate - free[0][cell])), free[1])).toBeLessThan(1e-9);
});

test.for(["trisk", "consistent", "nodal"])("%s gives the same depth when the mesh and the flow are turned together", async (method) => {
  const depth = async (alpha) => {
    const { define, initial, water } = await readCase("williamson-2");
    const model = meshShallowWater(runtime, await icosahedralMesh({ level: 3, rotate: [0, -alpha, 0] }), { initial, ...water, define: { ...define, alpha }, scheme: { method } });
    await simulation(model, { duration: "1d", step: "30m" }).run();
    return model.getField("h");
  };
  expect(distance(await depth(50), await depth(0))).toBeLessThan(1e-11);
});

test("a user's own RK4 on the tendency takes the model's step", () => {
  withWater(MESHES.SCVT, { ...rough(MESHES.SCVT, 9), scheme: { edgePv: "apvm" } }, (model) => {
    const [dt, start] = [0.01, model.getState()];
    const moved = (state, rates, time) => Object.fromEntries(Object.entries(state).map(([name, values]) => [name, values.map((value, k) => value + time * rates[name][k])]));
    const rates = [model.tendency(start, dt)];
    for (const share of [0.5, 0.5, 1]) rates.push(model.tendency(moved(start, rates.at(-1), share * dt), dt));
    const expected = rates.reduce((state, stage, k) => moved(state, stage, (dt * [1, 2, 2, 1][k]) / 6), start);
    simulation(model, { steps: 1, step: dt }).advance(1);
    for (const [name, values] of Object.entries(model.getState())) expect(distance(values, expected[name])).toBeLessThan(1e-14);
  });
});

const ON_MESHES = (await listCases()).filter(({ model }) => model.startsWith("mesh-"));

test.for(ON_MESHES)("$name takes any scheme, mesh and rotation", async ({ name, model }) => {
  const methods = model === "mesh-transport" ? ["least-squares", "nodal"] : ["trisk", "consistent", "nodal"];
  const hashes = new Set();
  for (const method of methods) hashes.add((await runCase(name, { set: { "scheme.method": method, "mesh.level": 3, "mesh.optimise": "spring", "mesh.rotate": [10, 20, 30], "time.steps": 3 } })).stateHash);
  expect(hashes.size).toBe(methods.length);
});

test.for([
  [{ initial: { h: "x" } }, /depth is .* in cell \[.*need water everywhere/],
  [{ initial: { u: 1 } }, /needs a depth/],
  [{ initial: { balancedDepth: 9, u: "x" } }, /latitude alone/],
  [{ scheme: { method: "nodal", edgePv: "apvm" } }, /edgePv does not apply/],
  [{ scheme: { upwinding: 1 } }, /unless edgePv is APVM or CLUST/],
])("a wrong option is refused: %j", ([options, message]) => refusal(() => meshShallowWater(runtime, MESHES.SCVT, { initial: { h: 1 }, ...options }), "invalid-option", message));
