// (1 - τ²c²∇²) d = D* - τ∇²P* for each mode, by successive overrelaxation in three colours.
import { CELL, VECTOR, greater, magnitude, ptr, quotient, read, readAcross, readWord, splat, spread, write, writeAcross } from "../lanes";
import { DiamondSlot, LeapSlot, HelmholtzSlot, MODE_GROUP, RIM, RowSlot, Weight } from "./records";
import { OWN, divergenceRow, laplacianRow, ofRow, ownRow, rowScratch } from "./rows";

export function forceModes(begin: i32, end: i32, diamonds: ptr, flow: ptr, problem: ptr, tau: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), kind = readWord(flow, LeapSlot.ModeGroups) * MODE_GROUP * step;
  const modes = readWord(problem, HelmholtzSlot.Modes), node = readWord(problem, HelmholtzSlot.NodeStep), spacing = quotient(node, CELL);
  const divergence = rowScratch(diamonds), curvature = divergence + kind;
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), planes = readWord(flow, LeapSlot.Planes) + 3 * row * kind + OWN;
    const weights = ofRow(diamonds, row, RowSlot.Weights) + OWN, span = ofRow(diamonds, row, RowSlot.Span), forcing = readWord(problem, HelmholtzSlot.Forcing) + (row * step + OWN) * spacing;
    divergenceRow(divergence, planes, planes + kind, splat(1), -3 * kind, 3 * kind, weights, span, step, modes * step);
    laplacianRow(curvature, planes + 2 * kind, -3 * kind, 3 * kind, weights, span, step, modes * step);
    for (let mode = 0; mode < modes; mode++) {
      for (let i = 0; i < span; i += VECTOR) writeAcross(forcing + i * spacing + mode * CELL, node, read(divergence + mode * step + i) - splat(tau) * read(curvature + mode * step + i));
    }
  }
}

/** The nodes of one colour, for the modes up to `span`. Those across a diamond's edge keep their values from before. */
export function relaxModes(begin: i32, end: i32, diamonds: ptr, problem: ptr, colour: i32, span: i32): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), node = readWord(problem, HelmholtzSlot.NodeStep), rowStep = step * quotient(node, CELL);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), first = RIM + ((colour + 3 - ofRow(diamonds, row, RowSlot.Colour)) % 3), stop = (RIM + ofRow(diamonds, row, RowSlot.Nodes)) * node;
    const weights = ofRow(diamonds, row, RowSlot.Weights) + first * CELL, residuals = readWord(problem, HelmholtzSlot.Residuals) + item * node;
    for (let mode = 0; mode < span; mode += VECTOR) {
      const d = readWord(problem, HelmholtzSlot.Unknown) + row * rowStep + mode, forcing = readWord(problem, HelmholtzSlot.Forcing) + row * rowStep + mode;
      const stiffness = read(readWord(problem, HelmholtzSlot.Stiffness) + mode), relaxation = read(readWord(problem, HelmholtzSlot.Relaxation) + mode);
      let largest = colour == 0 ? splat(0) : read(residuals + mode);
      for (let at = first * node, w = weights + Weight.Laplacian * step; at < stop; at += 3 * node, w += 3 * CELL) {
        const near = spread(w) * read(d + at + node) + spread(w + step) * read(d + at + rowStep) + spread(w + 2 * step) * read(d + at + rowStep - node);
        const far = spread(w + 3 * step) * read(d + at - node) + spread(w + 4 * step) * read(d + at - rowStep) + spread(w + 5 * step) * read(d + at - rowStep + node);
        const diagonal = splat(1) + stiffness * spread(w + (Weight.LaplacianSum - Weight.Laplacian) * step), home = read(d + at);
        const residual = read(forcing + at) - diagonal * home + stiffness * (near + far);
        write(d + at, home + residual * (relaxation / diagonal));
        largest = greater(largest, magnitude(residual));
      }
      write(residuals + mode, largest);
    }
  }
}

/** Puts d and π = P* - τc² d in the planes, on all rows. */
export function spreadModes(begin: i32, end: i32, diamonds: ptr, flow: ptr, problem: ptr): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), kind = readWord(flow, LeapSlot.ModeGroups) * MODE_GROUP * step;
  const modes = readWord(problem, HelmholtzSlot.Modes), node = readWord(problem, HelmholtzSlot.NodeStep), spacing = quotient(node, CELL);
  for (let row = begin; row < end; row++) {
    for (let mode = 0; mode < modes; mode++) {
      const plane = readWord(flow, LeapSlot.Planes) + 3 * row * kind + mode * step, d = readWord(problem, HelmholtzSlot.Unknown) + row * step * spacing + mode * CELL;
      const response = spread(readWord(problem, HelmholtzSlot.Response) + mode * CELL);
      for (let i = 0; i < step; i += VECTOR) {
        const divergence = readAcross(d + i * spacing, node);
        write(plane + i, divergence);
        write(plane + 2 * kind + i, read(plane + 2 * kind + i) - response * divergence);
      }
    }
  }
}
