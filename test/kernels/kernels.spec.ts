// Runs inside WebAssembly, on rows in the module's own memory.
import { withoutTail } from "../../assembly/arithmetic";
import { applyStencil } from "../../assembly/elliptic/operators";
import { combine } from "../../assembly/fields/pointwise";
import { descend, reduce } from "../../assembly/fields/reduce";
import { arctangent, cosine, exponential, logarithm, sine } from "../../assembly/functions";
import { useLayout } from "../../assembly/grid/layout";
import { CELL, lane, oneCellBack, read, readCell, splat, writeCell } from "../../assembly/lanes";
import { antidiffusiveFluxes } from "../../assembly/mpdata/antidiffusion";
import { allowances, applyLimitedFluxes } from "../../assembly/mpdata/correction";
import { donorCellFlux, donorCellPass } from "../../assembly/mpdata/donor-cell";
import { placeScratch } from "../../assembly/mpdata/scratch";
import { BLOCK, LayoutSlot, Reduction, Scheme } from "../../assembly/records";

const MARGIN = 8;
const PLANE = 32 * CELL;

/** A row between margins of `outside`. */
function row(values: f64[], outside: f64 = 0): i32 {
  const start = <i32>heap.alloc((BLOCK + 2 * MARGIN) * CELL) + MARGIN * CELL;
  for (let k = -MARGIN; k < BLOCK + MARGIN; k++) writeCell(start + k * CELL, k >= 0 && k < values.length ? values[k] : outside);
  return start;
}

function line(cells: i32): i32 {
  const record = <i32>heap.alloc(64);
  memory.fill(record, 0, 64);
  store<i32>(record + 4 * LayoutSlot.Dimensions, 1);
  store<i32>(record + 4 * LayoutSlot.OuterCells, 1);
  store<i32>(record + 4 * LayoutSlot.MiddleCells, 1);
  store<i32>(record + 4 * LayoutSlot.InnerCells, cells);
  useLayout(record);
  return record;
}

function expectRow(start: i32, expected: f64[]): void {
  for (let k = 0; k < expected.length; k++) expect(readCell(start + k * CELL)).toBeCloseTo(expected[k], 14);
}

describe("lanes", () => {
  it("gives vectors their operators", () => {
    const result = -(read(row([6, 9])) / splat(3) + splat(1)) * splat(2) - splat(1);
    expect(lane(result, 0)).toBe(-7);
    expect(lane(result, 1)).toBe(-9);
  });

  it("shifts across two vectors", () => {
    const start = row([1, 2, 3, 4]);
    const shifted = oneCellBack(read(start), read(start + 2 * CELL));
    expect(lane(shifted, 0)).toBe(2);
    expect(lane(shifted, 1)).toBe(3);
  });

  it("cuts a tail before it turns subnormal, and nothing else", () => {
    expect(lane(withoutTail(splat(1e-300)), 0)).toBe(0);
    expect(lane(withoutTail(splat(1e-150)), 0)).toBe(1e-150);
  });
});

describe("elementary functions", () => {
  it("agree with the standard library", () => {
    for (let x: f64 = -20; x < 20; x += 0.37) {
      expect(lane(exponential(splat(x)), 1) / Math.exp(x)).toBeCloseTo(1, 14);
      expect(lane(logarithm(splat(Math.exp(x))), 1)).toBeCloseTo(x, 13);
      expect(lane(sine(splat(x)), 1)).toBeCloseTo(Math.sin(x), 14);
      expect(lane(cosine(splat(x)), 1)).toBeCloseTo(Math.cos(x), 14);
      expect(lane(arctangent(splat(x)), 1)).toBeCloseTo(Math.atan(x), 14);
    }
  });
});

describe("fields", () => {
  it("combines two rows", () => {
    const out = row([]);
    combine(0, 1, out, row([1, 2, 3]), 2, row([10, 20, 30]), -1);
    expectRow(out, [-8, -16, -24, 0]);
  });

  it("reduces the real cells of an odd row only", () => {
    const values = row([1, -7, 3, 4, 5], NaN);
    const result = row([]);
    reduce(0, 1, line(5), result, Reduction.Sum, values, values);
    expect(readCell(result)).toBe(6);
    reduce(0, 1, line(5), result, Reduction.LargestMagnitude, values, values);
    expect(readCell(result)).toBe(7);
  });
});

describe("elliptic", () => {
  it("takes a second difference and a diagonal term", () => {
    const layout = line(3);
    store<i32>(layout + 4 * LayoutSlot.ComponentStep, 4 * CELL);
    const out = row([]);
    applyStencil(0, 1, layout, out, row([1, 4, 9]), row([0, 1, 0, 0, 0, 2, 2, 0, 3, 3, 0, 0]), 1);
    expectRow(out, [9, 5, -10]);
  });

  it("steps a solution and its residual, and measures the residual", () => {
    const x = row([1, 1, 1]), r = row([4, -6, 2]), result = row([]);
    descend(0, 1, line(3), result, x, row([2, 0, 4]), r, row([2, 2, 2], 1e9), -0.5);
    expectRow(x, [0, 1, -1]);
    expect(readCell(result)).toBe(7);
  });
});

describe("MPDATA", () => {
  it("takes each lane's flux from upstream", () => {
    const flux = donorCellFlux(splat(2), splat(5), read(row([0.5, -0.5])));
    expect(lane(flux, 0)).toBe(1);
    expect(lane(flux, 1)).toBe(-2.5);
  });

  it("passes a share of a cell downstream, weighted by G", () => {
    line(4);
    const out = row([]);
    donorCellPass(1 | Scheme.Jacobian, out, row([0, 4, 0, 0]), row([], 0.25), row([1, 1, 2, 1], 1), 1, 4 * CELL);
    expectRow(out, [0, 3, 0.5, 0]);
  });

  it("gives the antidiffusive flux of a slope", () => {
    line(2);
    const flux = row([]);
    antidiffusiveFluxes(1, flux, row([1, 3], 1), row([], 0.5), 0, 1, 2 * CELL);
    expectRow(flux, [0, 0.125]);
    antidiffusiveFluxes(1 | Scheme.Gauge, flux, row([1, 3], 1), row([], 0.5), 0, 1, 2 * CELL);
    expectRow(flux, [0, 0.25]);
  });

  it("limits a flux to the room under the neighbours' maximum", () => {
    line(4);
    placeScratch(Scheme.Limited, 0, PLANE);
    const psi = row([0, 1, 1.75, 2]);
    const flux = row([0, 0, 1, 0]);
    const gain = row([]);
    const out = row([]);
    allowances(1, gain, psi, psi, flux, 0, 1, 4 * CELL);
    applyLimitedFluxes(1, out, psi, flux, gain, 0, 1, 4 * CELL);
    expectRow(out, [0, 0.75, 2, 2]);
  });
});
