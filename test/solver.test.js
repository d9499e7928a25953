import { expect, test } from "vitest";
import { cartesianGrid, createRuntime, lonLatGrid, mpdata } from "../src/index.js";
import { refusal, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const line = (cells, boundary) => cartesianGrid({ shape: [cells], boundary });
const uniform = (cells, courant) => [new Array(cells + 1).fill(courant)];

test("several fields share one advector, which may change between steps", () => {
  const solver = mpdata(runtime, line(5), { fields: 2 });
  solver.setField([1, 0, 0, 0, 0]);
  solver.setField([0, 0, 3, 0, 0], 1);
  for (const [courant, steps] of [[1, 3], [-1, 1]]) {
    solver.setCourant(uniform(5, courant));
    solver.advance(steps);
  }
  expect([[...solver.getField()], [...solver.getField(1)]]).toEqual([[0, 0, 1, 0, 0], [0, 0, 0, 0, 3]]);
});

test("the inflow value fills the domain", () => {
  const solver = mpdata(runtime, line(9, "inflow"), { nonoscillatory: true });
  solver.setCourant(uniform(9, -0.4));
  solver.setInflow(2);
  solver.advance(200);
  for (const value of solver.getField()) expect(value).toBeCloseTo(2, 12);
  expect(solver.getOutflow()).toBeCloseTo(-18, 10);
});

test("cell areas add up to the sphere, and rigid walls halve their cells", () => {
  expect(total(lonLatGrid({ shape: [7, 10], radius: 2 }).cellAreas())).toBeCloseTo(16 * Math.PI, 12);
  expect([...cartesianGrid({ shape: [3], boundary: "rigid", spacing: 2 }).cellAreas()]).toEqual([1, 2, 1]);
});

test("objects describe themselves", () => {
  expect(String(mpdata(runtime, cartesianGrid({ shape: [4, 6], boundary: ["periodic", "open"], spacing: 50 }), { nonoscillatory: true }))).toBe(
    ["MPDATA, 2 passes, non-oscillatory", "  grid     4 x 6 cells of 50 x 50 m, periodic x open", "  fields   1", "  runtime  wasm f64, 1 thread"].join("\n"),
  );
});

test.for([
  [() => createRuntime({ backend: "ts", precision: "f32" }), /f64 only/],
  [() => createRuntime({ thread: 2 }), /Did you mean "threads"/],
  [() => createRuntime({ threads: 0 }), /threads must be a whole number from 1/],
  [() => cartesianGrid({ shape: [4, 0] }), /shape\[1\] must be/],
  [() => cartesianGrid({ shape: [4, 4], boundary: ["open"] }), /list of 2 edges/],
  [() => cartesianGrid({ shape: [5, 4], boundary: ["periodic", "polar"] }), /even number of longitudes/],
  [() => mpdata(createRuntime(), line(4)), /awaited result of createRuntime/],
  [() => mpdata(runtime, line(4), { passes: 3, variableSign: "infinite-gauge" }), /defined for 2 passes/],
  [() => mpdata(runtime, line(4), { passes: 1, thirdOrder: true }), /1 pass has none/],
  [() => mpdata(runtime, line(4), { nonOscillatory: true }), /Did you mean "nonoscillatory"/],
  [() => mpdata(runtime, line(4)).advance(1), /setCourant before advance/],
  [() => mpdata(runtime, line(4)).setInflow(1), /"inflow" edge/],
])("an impossible option is refused: %#", ([action, message]) => refusal(action, "invalid-option", message));

test("a bad array is refused, and changes nothing", async () => {
  const solver = mpdata(runtime, line(3));
  solver.setField([1, 2, 3]);
  await refusal(() => solver.setField([1, 2]), "invalid-array", /3 numbers \(3\), not 2/);
  await refusal(() => solver.setField([1, NaN, 2]), "invalid-array", /NaN at \[1\]/);
  await refusal(() => solver.setField([1, -1, 2]), "invalid-array", /changes sign.*variableSign/);
  await refusal(() => solver.setJacobian([1, 0, 1]), "invalid-array", /above 0 everywhere/);
  await refusal(() => solver.setCourant([[0.1, 0.1, 0.1, 0.2]]), "invalid-array", /same face/);
  solver.setCourant([[0, 1.5, 0, 0]]);
  const error = await refusal(() => solver.advance(1), "courant-exceeded", /1\.5 in cell \[0\].*0\.667 of its length/);
  expect(error.facts).toMatchObject({ courant: 1.5, cell: [0] });
  expect([...solver.getField()]).toEqual([1, 2, 3]);
});

test("memory is returned and used again, and nothing works after disposal", async () => {
  const own = await createRuntime({ threads: 2 });
  const first = mpdata(own, line(100));
  first.setField(new Array(100).fill(7));
  first.dispose();
  expect(own.bytesInUse).toBe(0);
  await refusal(() => first.getField(), "disposed", /disposed/);
  const second = mpdata(own, line(100));
  expect(total(second.getField())).toBe(0);
  own.dispose();
  await refusal(() => second.advance(1), "disposed", /runtime has been disposed/);
});

test("a grid in two dimensions takes under 100 bytes a cell", async () => {
  const own = await createRuntime();
  mpdata(own, cartesianGrid({ shape: [1024, 1024] }), { nonoscillatory: true });
  expect(own.bytesInUse / 1024 ** 2).toBeLessThan(100);
  own.dispose();
});

test.for(["wasm", "ts"])("the %s build works above 2 GiB", async (backend) => {
  const own = await createRuntime({ backend, threads: 2, grain: 1 });
  // Memory that is never written costs nothing.
  mpdata(own, line(2 ** 24), { fields: 16 });
  expect(own.bytesInUse).toBeGreaterThan(2 ** 31);
  const solver = mpdata(own, line(5), { passes: 3, nonoscillatory: true });
  solver.setCourant(uniform(5, 1));
  solver.setField([1, 2, 3, 4, 5]);
  solver.advance(2);
  expect([...solver.getField()]).toEqual([4, 5, 1, 2, 3]);
  own.dispose();
});
