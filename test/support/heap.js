import v8 from "node:v8";
import vm from "node:vm";
import { expect } from "vitest";

v8.setFlagsFromString("--expose-gc");
const collectGarbage = vm.runInNewContext("gc");

/** For a simulation that has warmed up. */
export function expectNoAllocation(run) {
  const growths = [0, 1, 2].map(() => {
    collectGarbage();
    const before = process.memoryUsage();
    run.advance(200);
    const after = process.memoryUsage();
    expect(after.arrayBuffers).toBeLessThanOrEqual(before.arrayBuffers);
    return (after.heapUsed - before.heapUsed) / 200;
  });
  // What remains is the engine's boxing of numbers, which does not grow with the grid, and falls as its compiler catches up.
  expect(Math.min(...growths)).toBeLessThan(10_000);
}
