// EPIC, for hydrostatic.js.
import { epic } from "foehn";
import { agreeing, compileC, inC, timed } from "./contenders.js";

export const build = epic;

/** The step of the winds writes only its result and its oldest tendency, so it can be repeated. */
export async function hottest(modelOf) {
  const [plain, fast] = [await modelOf({ backend: "ts" }), await modelOf()];
  const [{ winds, cells }, grid] = [fast.model.core, { cells: fast.cells }];
  const advance = (steps) => Array.from({ length: steps }, () => winds.advance(winds.record, 0, 300, -400, 125, 2e-4));
  const getField = () => cells.engine.reals.subarray(winds.winds[0].next.index, winds.winds[0].next.index + grid.cells);
  const ours = { ...timed({ advance, getField }, { grid }), dispose: fast.dispose };
  const { space, core } = plain.model;
  const image = inC(compileC("epic"), "winds", { model: { space, grid }, dispose: plain.dispose }, [core.winds.winds[0].next.address, core.frame.record, core.winds.record]);
  return { name: "the step of the winds", ours, C: agreeing(ours, image) };
}
