// GME, for hydrostatic.js.
import { gme } from "foehn";
import { agreeing, compileC, inC, timed } from "./contenders.js";

export const build = gme;

export async function hottest(modelOf) {
  const [plain, fast] = [await modelOf({ backend: "ts" }), await modelOf()];
  const [{ diamonds, flow, leapfrog }, grid] = [fast.model.core, { cells: fast.cells }];
  // The kernel writes only the level that is not in use, so every call does the same work.
  const advance = (steps) => Array.from({ length: steps }, () => leapfrog.explicit(diamonds.record, flow.record, 2000, 1e19, 0.75));
  const getField = () => diamonds.workspace.engine.reals.slice(flow.next[0].index, flow.next[0].index + grid.cells);
  const ours = { ...timed({ advance, getField }, { grid }), dispose: fast.dispose };
  const { space, core } = plain.model;
  const image = inC(compileC("gme"), "explicit", { model: { space, grid }, dispose: plain.dispose }, [core.flow.next[0].address, core.diamonds.record, core.flow.record], core.diamonds.items);
  return { name: "the explicit step", ours, C: agreeing(ours, image) };
}
