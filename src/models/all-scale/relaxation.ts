// Relaxation at a rate that the user gives as a field: sponges, nudging and immersed bodies (Smolarkiewicz et al. 2019, eq. 14).
import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { invalidOption } from "../../base/errors.js";
import { checkKeys, refuse } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { call, nameFinder, steadyArray } from "../../numerics/formula/expression.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import type { RelaxationOptions } from "./options.js";
import type { Flow, Process } from "./process.js";

const TARGETS = ["u", "v", "w", "theta"] as const;

/** The decay toward the ambient state joins the absorber's. The pull from there to a target acts as a force. */
export function relaxation({ space, setting, profiles, forces: { slots } }: Flow, options: RelaxationOptions): Process {
  const { ambient, absorber, grid, scope } = setting;
  checkKeys("relaxation", options, ["rate", "thetaRate", ...TARGETS]);
  if (setting.moves) throw invalidOption("relaxation", "relaxation needs a grid that stays still.");
  const rates = (["rate", "thetaRate"] as const).map((key) => {
    const [label, input] = [`relaxation.${key}`, options[key] ?? options.rate ?? 0];
    if (nameFinder()(setting.expression(label, input)).has("t")) throw invalidOption(label, `${label} may not depend on the time. Its targets may.`);
    const values = setting.values(label, input);
    const [least, greatest] = extremesOver(grid, values);
    return least < 0 ? refuse(label, least, "0 or more everywhere") : { values, acts: greatest > 0 };
  });
  if (!rates.some(({ acts }) => acts)) throw invalidOption("relaxation.rate", "The relaxation acts on no node. Give rate or thetaRate a value above 0 somewhere.");
  [slots[FlowSlot.Absorber], slots[FlowSlot.Cooling]] = rates.map(({ values }) => profiles.fixed(values.map((rate, flat) => rate + (absorber?.[flat] ?? 0))));
  const pulls = TARGETS.flatMap((name, slot) => {
    const [label, input, { values, acts }] = [`relaxation.${name}`, options[name], rates[Number(name === "theta")]];
    if (input === undefined) return [];
    if (!acts) throw invalidOption(label, `${label} has no effect, because its rate is 0 everywhere.`);
    setting.values(label, input);
    const target = setting.expression(label, input);
    const pull = call("*", steadyArray(values), name === "w" ? target : call("-", target, steadyArray(ambient[name])));
    const [field, formula] = [space.field(), new FieldFormula(space, scope, label, pull, new Map())];
    formula.evaluate(field, 0);
    return { slot, field, formula: nameFinder()(target).has("t") ? formula : undefined };
  });
  return {
    description: "relaxation",
    push(time, half): void {
      for (const { slot, field, formula } of pulls) {
        formula?.evaluate(field, time);
        space.combine(slots[FlowSlot.State + slot], 1, slots[FlowSlot.State + slot], half, field);
      }
    },
    afterStep(): void {
      for (const { slot, field } of pulls) space.combine(slots[FlowSlot.Forcing + slot], 1, slots[FlowSlot.Forcing + slot], 1, field);
    },
  };
}
