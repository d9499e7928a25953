import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { refuse } from "../../base/validate.js";
import { extremesOver, sectionAt } from "../../grid/across.js";
import type { Field } from "../../grid/space.js";
import { areaAt } from "../../grid/terrain-following.js";
import { HEAT_CAPACITY } from "../../physics/air.js";
import { Kessler } from "../../physics/kessler.js";
import { EPSILON } from "../../physics/moisture.js";
import type { Task } from "../../runtime/engine.js";
import type { Measurement, Variable } from "../model.js";
import { columnSums } from "./columns.js";
import type { Gas } from "./gas.js";
import type { Carried, Dynamics, Process, Read } from "./process.js";
import { extremesOf } from "./variables.js";

/** Vapour, cloud and rain in the dynamics: their weight, and the heat of their changes. */
export class Moisture implements Process {
  readonly description: string = "warm rain";
  readonly variables: readonly Variable[] = [
    { name: "qv", units: "kg kg-1", longName: "mixing ratio of vapour" },
    { name: "qc", units: "kg kg-1", longName: "mixing ratio of cloud" },
    { name: "qr", units: "kg kg-1", longName: "mixing ratio of rain" },
    { name: "rainfall", units: "kg m-2", longName: "rain that has reached the ground", lacks: "z" },
  ];
  readonly carried: readonly Carried[];
  /** Per unit of computational area, in the ground nodes. */
  readonly resting: readonly { name: string; field: Field }[];
  readonly vapour: Field;
  /** What the last `warm` added to the vapour. */
  readonly moistening: Field;
  private readonly kessler: Kessler;
  private readonly ambientTheta: Field;
  private readonly ambientVapour: Field;
  private readonly ambientExner: Field;
  private readonly exner: Field;
  private readonly excess: Task<"moistExcess">;

  /** `theta` is the field that `warm` will be given, and `phi` is φ′ if the air is a `gas`. */
  constructor(
    private readonly dynamics: Dynamics,
    vapour: Float64Array,
    theta: Field,
    mass: Field,
    gas: Gas | undefined,
    private readonly phi: Field | undefined,
  ) {
    const { advection, advection: { space }, setting: { ambient }, profiles, forces } = dynamics;
    const [driest] = extremesOver(space.grid, vapour);
    if (driest < 0) refuse("The vapour at the start", driest, "0 or more");
    [this.ambientTheta, this.ambientVapour, this.ambientExner] = (["theta", "vapour", "exner"] as const).map((key) => profiles.of((air) => air[key]));
    this.carried = ["qv", "qc", "qr"].map((name, k) => Object.assign(advection.advectee(name), { offset: k === 0 ? this.ambientVapour : profiles.zero }));
    this.resting = [{ name: "fallen", field: space.field() }];
    [this.vapour, this.moistening, this.exner] = [this.carried[0].field, space.field(), phi ? space.field() : this.ambientExner];
    space.writeUnchecked(this.vapour, vapour);
    forces.slots[FlowSlot.Excess] = space.field();
    const ground = sectionAt(space.grid, ambient.density, 0, 0);
    this.kessler = new Kessler(space, {
      ...{ density: gas?.density.field ?? profiles.of(({ density }) => density), groundDensity: profiles.fixed(vapour.map((_, flat) => ground[flat % ground.length])), mass },
      ...{ thickness: forces.slots[FlowSlot.Metric + 2], exner: this.exner, theta, vapour: this.vapour, cloud: this.carried[1].field, rain: this.carried[2].field, fallen: this.resting[0].field },
    });
    this.excess = space.blockTask("moistExcess");
  }

  warm(_theta: Field, dt: number): void {
    const { vapour, moistening, phi, dynamics: { advection: { space }, setting: { ambient } } } = this;
    if (phi) space.combine(this.exner, 1, this.ambientExner, 1 / (HEAT_CAPACITY * ambient.reference), phi);
    space.scale(moistening, 1, vapour);
    this.kessler.step(dt);
    space.combine(moistening, 1, vapour, -1, moistening);
  }

  beforeSolve(): void {
    const { carried, dynamics: { advection: { space, spare }, forces: { slots } } } = this;
    space.combine(spare, 1, carried[1].field, 1, carried[2].field);
    this.excess(slots[FlowSlot.Excess].start, slots[FlowSlot.Lagged + 3].start, this.ambientTheta.start, this.vapour.start, this.ambientVapour.start, spare.start, EPSILON);
  }

  derived(_name: string, read: Read): Float64Array {
    const { grid, now: { geometry } } = this.dynamics.setting;
    return columnSums(grid, read("fallen").map((amount, flat) => amount / areaAt(geometry, flat)));
  }

  measure(read: Read): Measurement[] {
    return this.variables.flatMap((variable) => extremesOf(this.dynamics.setting.grid, variable, read(variable.name)).slice(Number(variable.name === "rainfall")));
  }
}
