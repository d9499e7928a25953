// Buoyancy, rotation, shear and absorbers, from the ambient state (Smolarkiewicz et al. 2019, section 2 and appendix A).
import { FlowForm, FlowSlot } from "../../../assembly/all-scale/records.js";
import { cos, sin, tan } from "../../base/math.js";
import type { Field, Places, Space } from "../../grid/space.js";
import { radiiAt } from "../../physics/atmospheres/atmosphere.js";
import type { Ambient } from "./ambient.js";
import { Forces } from "./forces.js";
import type { Process } from "./process.js";
import type { Profiles } from "./profiles.js";
import type { Scene } from "./scene.js";

type Term = (ambient: Ambient, flat: number) => number;

/** The upward and the northward part of 2Ω, the two curvatures, and gravity. */
function frameOf({ planet, coriolis, gravity }: Scene): Record<"upward" | "northward" | "turning" | "rising" | "gravity", Term> {
  if (!planet) return { upward: () => coriolis, northward: () => 0, turning: () => 0, rising: () => 0, gravity: () => gravity };
  const [latitude, radii]: Term[] = [({ latitudes }, flat) => latitudes?.[flat] ?? 0, ({ heights }, flat) => radiiAt(planet, heights[flat])];
  return {
    upward: (...at) => 2 * planet.rotation * sin(latitude(...at)),
    northward: (...at) => (planet.deep ? 2 * planet.rotation * cos(latitude(...at)) : 0),
    turning: (...at) => tan(latitude(...at)) / (planet.radius * radii(...at)),
    rising: (...at) => (planet.deep ? 1 / (planet.radius * radii(...at)) : 0),
    gravity: (...at) => gravity / radii(...at) ** 2,
  };
}

const fieldOf = (profiles: Profiles, term: Term): Field => profiles.of((ambient) => ambient.theta.map((_, flat) => term(ambient, flat)));

function placeMetrics(slots: Field[], space: Space<Places>, { levels: { slopes, thickness, scales, skews }, moves }: Scene, profiles: Profiles): number {
  const own = (value: number): Field => {
    const field = space.field();
    return (space.fill(field, value), field);
  };
  [slopes[0], slopes[1], thickness].forEach((values, k) => (slots[FlowSlot.Metric + k] = moves ? own(1) : values ? profiles.fixed(values) : profiles.zero));
  scales.forEach((values, k) => (slots[FlowSlot.Scale + k] = moves ? own(1) : values ? profiles.fixed(values) : profiles.uniform(1)));
  for (let k = 0; moves && k < 3; k++) slots[FlowSlot.Drift + k] = own(0);
  if (skews.some(Boolean)) {
    skews.forEach((values, k) => (slots[FlowSlot.Skew + k] = moves ? own(0) : values ? profiles.fixed(values) : profiles.zero));
    return FlowForm.Mapped | FlowForm.Sloping | FlowForm.Skewed | FlowForm.Coupled;
  }
  return moves || scales.some(Boolean) ? FlowForm.Mapped | FlowForm.Sloping : slopes.some(Boolean) ? FlowForm.Sloping : 0;
}

/** `drifts` says whether a slice has a wind across it, and `lagging` whether any force is found from the lagged wind. */
export function flowForces(space: Space<Places>, setting: Scene, profiles: Profiles, drifts: boolean, lagging: boolean): Forces {
  const [{ form, baroclinic, absorber, ambient: { reference } }, { zero }, frame] = [setting, profiles, frameOf(setting)];
  const slots = new Array<Field>(FlowSlot.Size).fill(zero);
  const put = (slot: number, term: Term): Field => (slots[slot] = fieldOf(profiles, term));
  const sheared = Number(form.endsWith("is"));
  (["u", "v"] as const).forEach((name, i) => {
    slots[FlowSlot.Ambient + i] = profiles.of((ambient) => ambient[name], true);
    if (!sheared) slots[FlowSlot.Offset + i] = slots[FlowSlot.Ambient + i];
  });
  put(FlowSlot.Coupling + 1, (ambient, flat) => sheared * (ambient.northward?.u[flat] ?? 0) - frame.upward(ambient, flat));
  put(FlowSlot.Coupling + 2, (ambient, flat) => sheared * ambient.gradients.u[flat] + frame.northward(ambient, flat));
  put(FlowSlot.Coupling + 3, frame.upward);
  put(FlowSlot.Coupling + 5, (ambient, flat) => sheared * ambient.gradients.v[flat]);
  put(FlowSlot.Coupling + 6, (ambient, flat) => -frame.northward(ambient, flat));

  // f × ua - M(ua), which the ambient pressure gradient balances.
  const tilts: Term[] = [
    (ambient, flat) => -frame.upward(ambient, flat) * ambient.v[flat],
    (ambient, flat) => (frame.upward(ambient, flat) + frame.turning(ambient, flat) * ambient.u[flat]) * ambient.u[flat],
    (ambient, flat) => -(frame.northward(ambient, flat) + frame.rising(ambient, flat) * ambient.u[flat]) * ambient.u[flat],
  ];
  const [implicit, lagged] = [form.startsWith("gb"), setting.tiltsBuoyancy && !form.startsWith("gb")];
  tilts.forEach((tilt, i) => {
    if (lagged) put(FlowSlot.LaggedBuoyancy + i, (ambient, flat) => tilt(ambient, flat) / ambient.buoyantTheta[flat]);
    if (implicit || i === 2) put(FlowSlot.Buoyancy + i, (ambient, flat) => ((i === 2 ? frame.gravity(ambient, flat) : 0) + (implicit ? tilt(ambient, flat) : 0)) / ambient.buoyantTheta[flat]);
  });
  put(FlowSlot.AmbientGradient + 1, (ambient, flat) => ambient.northward?.theta[flat] ?? 0);
  put(FlowSlot.AmbientGradient + 2, (ambient, flat) => ambient.gradients.theta[flat]);
  put(FlowSlot.AmbientFactor, (ambient, flat) => (baroclinic ? ambient.buoyantTheta[flat] / reference : 1));
  if (absorber) slots[FlowSlot.Absorber] = slots[FlowSlot.Cooling] = profiles.fixed(absorber);
  for (let k = 0; lagging && k < 3; k++) [slots[FlowSlot.Lagged + k], slots[FlowSlot.Force + k]] = [space.field(), space.field()];

  const coupled = drifts || lagging || slots.slice(FlowSlot.Coupling, FlowSlot.Buoyancy).some((field) => field !== zero);
  const bits = (setting.dimensions > 2 ? FlowForm.HasY : 0) | placeMetrics(slots, space, setting, profiles) | (coupled ? FlowForm.Coupled : 0) | (lagging ? FlowForm.Lagging : 0);
  return new Forces(space, slots, zero, bits, baroclinic ? 1 / reference : 0);
}

/** The forces of a sphere's curvature, which are lagged. */
export function curvature(space: Space<Places>, setting: Scene, profiles: Profiles, forces: Forces): Process {
  const [{ turning, rising }, run] = [frameOf(setting), space.segmentTask("curvatureForce", 1 / 2)];
  const fields = [turning, rising].map((term) => fieldOf(profiles, term));
  return {
    description: `${setting.planet?.deep ? "deep" : "shallow"} atmosphere, Ω = ${setting.planet?.rotation} s-1`,
    beforeSolve: () => run(space.record, forces.link(), fields[0].address, fields[1].address),
  };
}
