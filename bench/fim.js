// FIM, for hydrostatic.js.
import { fim } from "foehn";
import { agreeing, compileC, inC, internals, timed } from "./contenders.js";

export const build = fim;

/** Leaves in the scratch what the acceleration reads, and returns the record. */
function prepared({ model: { core } }) {
  const { record } = core.state;
  core.run.fimHydrostatics(record);
  core.run.fimSpin(record, 1);
  return record;
}

export async function hottest(modelOf) {
  const [{ FimSlot }, plain, fast] = [await internals(["../assembly/fim/records"]), await modelOf({ backend: "ts" }), await modelOf()];
  const [record, { core }, grid] = [prepared(fast), fast.model, { cells: fast.cells }];
  const advance = (steps) => Array.from({ length: steps }, () => core.run.fimAccelerate(record, 23 / 12, -16 / 12, 5 / 12, 1));
  const ours = { ...timed({ advance, getField: () => fast.model.getState().u }, { grid }), dispose: fast.dispose };
  const { space } = plain.model;
  const image = inC(compileC("fim"), "accelerate", { model: { space, grid }, dispose: plain.dispose }, [space.engine.words[2 * prepared(plain) + FimSlot.U], plain.model.core.state.record]);
  return { name: "the acceleration", ours, C: agreeing(ours, image) };
}
