// Vector-invariant shallow water with depth in cells and normal velocity on edges (Ringler et al. 2010, Peixoto 2016).
// Field 0 of a stage is the depth, and field 1 the velocity.
import { TINY } from "../arithmetic";
import { CELL, LANES, LINK, VECTOR, below, choose, gather, greater, linkAt, magnitude, ptr, read, readWord, splat, squareRoot, vec, write } from "../lanes";
import { advance, stageField } from "../steppers/runge-kutta";
import { ownScratch } from "../thread";
import { DUAL_EDGES, GROUP, StageSlot, WaterForm, WaterSlot } from "./records";
import { rowAt } from "./rows";

/** @inline */
function weighedThree(field: ptr, links: ptr, weights: ptr): vec {
  return read(weights) * gather(field, links) + read(weights + VECTOR) * gather(field, links + LINK) + read(weights + 2 * VECTOR) * gather(field, links + 2 * LINK);
}

/** Peixoto 2016, eqs. 10 to 12. A row holds the weights of three edges and three cells, and f. */
export function vertexPv(begin: i32, end: i32, record: ptr, stage: ptr): void {
  const h = stageField(stage, 0, StageSlot.Input);
  const u = stageField(stage, 1, StageSlot.Input);
  const linkTable = readWord(record, WaterSlot.VertexLinks);
  const table = readWord(record, WaterSlot.VertexWeights);
  const pv = readWord(record, WaterSlot.VertexPv);
  for (let vertex = begin * GROUP; vertex < end * GROUP; vertex += LANES) {
    const links = linkAt(linkTable, 6 * vertex);
    const weights = rowAt(table, vertex, 7);
    write(pv + vertex * CELL, (weighedThree(u, links, weights) + read(weights + 6 * VECTOR)) / weighedThree(h, links + 3 * LINK, weights + 3 * VECTOR));
  }
}

/**
 * Links lead to two vertices and two cells. If `weighted`, to a third cell too, and a row holds the second vertex's
 * share and those of the cells.
 * @variants {0,1}
 */
function fluxesOn(weighted: i32, begin: i32, end: i32, record: ptr, stage: ptr): void {
  const h = stageField(stage, 0, StageSlot.Input);
  const u = stageField(stage, 1, StageSlot.Input);
  const linkTable = readWord(record, WaterSlot.EdgeLinks);
  const table = readWord(record, WaterSlot.EdgeWeights);
  const pv = readWord(record, WaterSlot.VertexPv);
  const edgePv = readWord(record, WaterSlot.EdgePv);
  const flux = readWord(record, WaterSlot.Flux);
  const half = splat(0.5);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const links = linkAt(linkTable, (4 + weighted) * edge);
    const weights = rowAt(table, edge, 4);
    const first = gather(pv, links);
    write(edgePv + edge * CELL, first + (weighted != 0 ? read(weights) : half) * (gather(pv, links + LINK) - first));
    const depth = weighted != 0 ? weighedThree(h, links + 2 * LINK, weights + VECTOR) : half * (gather(h, links + 2 * LINK) + gather(h, links + 3 * LINK));
    write(flux + edge * CELL, depth * read(u + edge * CELL));
  }
}

export function edgeFluxes(begin: i32, end: i32, record: ptr, stage: ptr, weighted: i32): void {
  fluxesOn(weighted, begin, end, record, stage);
}

/** APVM (Peixoto 2016, eq. 43): the PV from `time` upstream, given its gradient along the normal and the tangent. */
export function anticipatePv(begin: i32, end: i32, pv: ptr, u: ptr, tangential: ptr, normalSlope: ptr, tangentSlope: ptr, time: f64): void {
  const lead = splat(time);
  for (let at = begin * GROUP * CELL; at < end * GROUP * CELL; at += VECTOR) {
    write(pv + at, read(pv + at) - lead * (read(u + at) * read(normalSlope + at) + read(tangential + at) * read(tangentSlope + at)));
  }
}

/** CLUST (Weller 2012): blends in the PV that is extrapolated from the upwind vertex, the more as the flow runs along the edge. */
export function blendUpwindPv(begin: i32, end: i32, pv: ptr, u: ptr, tangential: ptr, fromFirst: ptr, fromSecond: ptr, blend: f64): void {
  const most = splat(blend);
  for (let at = begin * GROUP * CELL; at < end * GROUP * CELL; at += VECTOR) {
    const along = read(tangential + at);
    const share = (most * magnitude(along)) / squareRoot(along * along + read(u + at) * read(u + at) + splat(TINY));
    write(pv + at, read(pv + at) + share * (choose(below(along, splat(0)), read(fromSecond + at), read(fromFirst + at)) - read(pv + at)));
  }
}

/** A side's weights: its signed length, one or two for the kinetic energy, and none, one or four for the Coriolis term. @inline */
function coriolisSlot(form: i32): i32 {
  return (form & WaterForm.PerotEnergy) != 0 ? 3 : 2;
}

/** @inline */
function weightsOfSide(form: i32): i32 {
  return coriolisSlot(form) + ((form & WaterForm.PerotCoriolis) != 0 ? 4 : (form & WaterForm.KiteCoriolis) != 0 ? 1 : 0);
}

/**
 * Advances the depth, and leaves on each side the cell's part of the edge's acceleration times the spacing: the
 * Bernoulli function and the PV flux. The sum over pairs of edges takes two walks round the cell. With the outflows X
 * and the kites' running share C, TRiSK's is T_k = (C_k + 1/2) Σ X - Σ C X - Σ_{j<k} X_j - X_k / 2; Perot's is one
 * vector. Of the PV in a pair, `ownPv` is the edge's own share: 1/2 conserves energy, and 1 enstrophy.
 * @variants {0,WaterForm.PerotEnergy} {0,WaterForm.KiteCoriolis,WaterForm.PerotCoriolis}
 */
function forcesOf(form: i32, begin: i32, end: i32, record: ptr, stage: ptr, toNext: f64, toSum: f64, gravity: f64, ownPv: f64, pressure: f64): void {
  const sides = readWord(record, WaterSlot.Sides);
  const u = stageField(stage, 1, StageSlot.Input);
  const flux = readWord(record, WaterSlot.Flux);
  const edgePv = readWord(record, WaterSlot.EdgePv);
  const half = splat(0.5);
  for (let cell = begin * GROUP; cell < end * GROUP; cell += LANES) {
    const at = cell * CELL;
    const links = linkAt(readWord(record, WaterSlot.CellLinks), cell * sides);
    const weights = rowAt(readWord(record, WaterSlot.CellWeights), cell, sides * weightsOfSide(form));
    const forces = rowAt(readWord(record, WaterSlot.Forces), cell, sides);
    const pvs = ownScratch(readWord(record, WaterSlot.Scratch), readWord(record, WaterSlot.ScratchSize));
    let outflow = splat(0);
    let energyX = splat(0);
    let energyY = splat(0);
    let massX = splat(0);
    let massY = splat(0);
    let pvX = splat(0);
    let pvY = splat(0);
    for (let k = 0; k < sides; k++) {
      const side = weights + k * weightsOfSide(form) * VECTOR;
      const coriolis = side + coriolisSlot(form) * VECTOR;
      const speed = gather(u, links + k * LINK);
      const leaving = read(side) * gather(flux, links + k * LINK);
      energyX = energyX + read(side + VECTOR) * ((form & WaterForm.PerotEnergy) != 0 ? speed : speed * speed);
      if ((form & WaterForm.PerotEnergy) != 0) energyY = energyY + read(side + 2 * VECTOR) * speed;
      if (form > WaterForm.PerotEnergy) {
        const pv = gather(edgePv, links + k * LINK);
        const carried = leaving * pv;
        write(pvs + k * VECTOR, pv);
        massX = massX + read(coriolis) * leaving;
        pvX = pvX + read(coriolis) * carried;
        if ((form & WaterForm.PerotCoriolis) != 0) {
          massY = massY + read(coriolis + VECTOR) * leaving;
          pvY = pvY + read(coriolis + VECTOR) * carried;
        } else {
          write(forces + k * VECTOR, splat(ownPv) * pv * (outflow + half * leaving) + splat(1 - ownPv) * (pvY + half * carried));
          pvY = pvY + carried;
        }
      }
      outflow = outflow + leaving;
    }
    const kinetic = (form & WaterForm.PerotEnergy) != 0 ? half * (energyX * energyX + energyY * energyY) : energyX;
    const bernoulli = splat(pressure) * (splat(gravity) * (read(stageField(stage, 0, StageSlot.Input) + at) + read(readWord(record, WaterSlot.Bottom) + at)) + kinetic);
    for (let k = 0; k < sides; k++) {
      const coriolis = weights + (k * weightsOfSide(form) + coriolisSlot(form)) * VECTOR;
      let force = bernoulli;
      if ((form & WaterForm.KiteCoriolis) != 0) {
        const share = read(coriolis) + half;
        force = force + (splat(ownPv) * read(pvs + k * VECTOR) * (share * outflow - massX) + splat(1 - ownPv) * (share * pvY - pvX) - read(forces + k * VECTOR));
      } else if ((form & WaterForm.PerotCoriolis) != 0) {
        const x = read(coriolis + 2 * VECTOR);
        const y = read(coriolis + 3 * VECTOR);
        force = force + (splat(ownPv) * read(pvs + k * VECTOR) * (x * massX + y * massY) + splat(1 - ownPv) * (x * pvX + y * pvY));
      }
      write(forces + k * VECTOR, force);
    }
    const sinking = outflow * read(readWord(record, WaterSlot.PerArea) + at);
    advance(stage, 0, at, splat(-toNext) * sinking, splat(-toSum) * sinking);
  }
}

export function cellForces(begin: i32, end: i32, record: ptr, stage: ptr, form: i32, toNext: f64, toSum: f64, gravity: f64, ownPv: f64, pressure: f64): void {
  forcesOf(form, begin, end, record, stage, toNext, toSum, gravity, ownPv, pressure);
}

/** The PV flux from the two triangles of an edge (Peixoto 2016, eqs. B.8 to B.10). */
function dualCoriolis(record: ptr, edge: i32, ownPv: f64): vec {
  const links = linkAt(readWord(record, WaterSlot.DualLinks), edge * DUAL_EDGES);
  const weights = rowAt(readWord(record, WaterSlot.DualWeights), edge, DUAL_EDGES);
  const edgePv = readWord(record, WaterSlot.EdgePv);
  const own = splat(ownPv) * read(edgePv + edge * CELL);
  let force = splat(0);
  for (let k = 0; k < DUAL_EDGES; k++) {
    force = force + read(weights + k * VECTOR) * gather(readWord(record, WaterSlot.Flux), links + k * LINK) * (own + splat(1 - ownPv) * gather(edgePv, links + k * LINK));
  }
  return force;
}

/** @variants {0,1} */
function accelerate(dual: i32, begin: i32, end: i32, record: ptr, stage: ptr, toNext: f64, toSum: f64, ownPv: f64): void {
  const linkTable = readWord(record, WaterSlot.ForceLinks);
  const forces = readWord(record, WaterSlot.Forces);
  const perSpacing = readWord(record, WaterSlot.PerSpacing);
  const a = splat(toNext);
  const b = splat(toSum);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const links = linkAt(linkTable, 2 * edge);
    let rate = (gather(forces, links) - gather(forces, links + LINK)) * read(perSpacing + edge * CELL);
    if (dual != 0) rate = rate + dualCoriolis(record, edge, ownPv);
    advance(stage, 1, edge * CELL, a * rate, b * rate);
  }
}

export function accelerateEdges(begin: i32, end: i32, record: ptr, stage: ptr, dual: i32, toNext: f64, toSum: f64, ownPv: f64): void {
  accelerate(dual, begin, end, record, stage, toNext, toSum, ownPv);
}

/** The speed of the fastest wave over the spacing. Links lead to an edge's cells from the third on. */
export function edgeWaveRate(begin: i32, end: i32, record: ptr, out: ptr, h: ptr, u: ptr, width: i32, gravity: f64): void {
  const linkTable = readWord(record, WaterSlot.EdgeLinks);
  const perSpacing = readWord(record, WaterSlot.PerSpacing);
  const g = splat(gravity);
  for (let edge = begin * GROUP; edge < end * GROUP; edge += LANES) {
    const links = linkAt(linkTable, width * edge);
    const depth = greater(gather(h, links + 2 * LINK), gather(h, links + 3 * LINK));
    write(out + edge * CELL, (magnitude(read(u + edge * CELL)) + squareRoot(g * depth)) * read(perSpacing + edge * CELL));
  }
}
