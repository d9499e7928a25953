// From cell means to the states at the Gauss points of each cell's faces (Tsoutsanis and Drikakis 2016, section 3.1).
import { LINK, VECTOR, gather, linkAt, ptr, read, readWord, splat, write } from "../lanes";
import { ownScratch } from "../thread";
import { blendStencils, measureRoughness } from "./blend";
import { applyToFields } from "./products";
import { BatchSlot, WenoScratch, WenoSlot } from "./records";
import { entry, setEntry, setFields, thirdEntry } from "./rows";
import { frameStep, freezeFaces, frozenAt, joinWaves, splitIntoWaves } from "./waves";

/** @variants {4,5} */
function gatherDifferences(fields: i32, scratch: ptr, state: ptr, fieldStep: i32, links: ptr, members: i32): void {
  const mean = scratch + WenoScratch.Mean * VECTOR, end = links + members * LINK;
  const m0 = entry(mean, 0), m1 = entry(mean, 1), m2 = entry(mean, 2), m3 = entry(mean, 3), m4 = thirdEntry(fields, mean, 4);
  const second = state + fieldStep, third = second + fieldStep, fourth = third + fieldStep, fifth = fourth + fieldStep;
  let to = scratch + WenoScratch.Differences * VECTOR;
  for (let link = links; link != end; link += LINK) {
    setFields(fields, to, gather(state, link) - m0, gather(second, link) - m1, gather(third, link) - m2, gather(fourth, link) - m3, fields > 4 ? gather(fifth, link) - m4 : m4);
    to += fields * VECTOR;
  }
}

function addMean(fields: i32, values: ptr, scratch: ptr, points: i32): void {
  for (let field = 0; field < fields; field++) {
    const mean = entry(scratch, WenoScratch.Mean + field), first = values + field * VECTOR, size = points * fields * VECTOR;
    for (let at = 0; at < size; at += fields * VECTOR) write(first + at, mean + read(first + at));
  }
}

/** @variants {4,5} */
function reconstructBatch(fields: i32, record: ptr, batch: i32, scratch: ptr, state: ptr): void {
  const table = readWord(record, WenoSlot.Batches), row = batch * BatchSlot.Size;
  const faces = readWord(table, row + BatchSlot.Faces), stencils = readWord(table, row + BatchSlot.Stencils);
  const terms = readWord(record, WenoSlot.Terms), points = readWord(record, WenoSlot.Points), fieldStep = readWord(record, WenoSlot.FieldStep);
  const own = linkAt(readWord(record, WenoSlot.Links), readWord(table, row + BatchSlot.Links));
  const polynomials = scratch + WenoScratch.Polynomials * VECTOR, frames = readWord(table, row + BatchSlot.Frames);
  for (let field = 0; field < fields; field++) setEntry(scratch, WenoScratch.Mean + field, gather(state + field * fieldStep, own));
  // With one stencil there is nothing to weigh, in any variables.
  const byWaves = stencils > 1 && readWord(record, WenoSlot.Characteristic) != 0;
  const frozenRows = scratch + readWord(record, WenoSlot.Frozen) * VECTOR;
  if (byWaves) freezeFaces(fields, frozenRows, scratch, frames, state, fieldStep, own + LINK, faces);

  let links = own + (1 + faces) * LINK;
  for (let stencil = 0; stencil < stencils; stencil++) {
    const members = readWord(table, row + BatchSlot.Fits + 2 * stencil), matrix = readWord(table, row + BatchSlot.Fits + 2 * stencil + 1);
    gatherDifferences(fields, scratch, state, fieldStep, links, members);
    applyToFields(fields, polynomials + stencil * terms * fields * VECTOR, matrix, scratch + WenoScratch.Differences * VECTOR, terms, members);
    links += members * LINK;
  }

  const blend = stencils > 1 ? scratch + WenoScratch.Blend * VECTOR : polynomials;
  if (stencils > 1 && !byWaves) {
    measureRoughness(fields, scratch, stencils, terms);
    blendStencils(stencils, scratch, polynomials, fields, terms);
  }
  for (let face = 0; face < faces; face++) {
    const values = readWord(table, row + BatchSlot.Values) + face * points * fields * VECTOR;
    const frame = frames + face * frameStep(fields), frozen = frozenAt(frozenRows, face);
    if (byWaves) {
      splitIntoWaves(fields, scratch, frozen, frame, stencils, terms);
      blendStencils(stencils, scratch, scratch + WenoScratch.Waves * VECTOR, fields, terms);
    }
    applyToFields(fields, values, readWord(table, row + BatchSlot.Basis) + face * points * terms * VECTOR, blend, points, terms);
    if (byWaves) joinWaves(fields, values, scratch, frozen, frame, points);
    else addMean(fields, values, scratch, points);
  }
}

export function reconstructWeno(begin: i32, end: i32, record: ptr, fields: i32, state: ptr, epsilon: f64, centralWeight: f64): void {
  const scratch = ownScratch(readWord(record, WenoSlot.Scratch), readWord(record, WenoSlot.ScratchSize));
  setEntry(scratch, WenoScratch.Epsilon, splat(epsilon));
  setEntry(scratch, WenoScratch.CentralWeight, splat(centralWeight));
  for (let batch = begin; batch < end; batch++) reconstructBatch(fields, record, batch, scratch, state);
}
