import { FlowSlot } from "../../../../assembly/all-scale/records.js";
import type { FaceField, Field } from "../../../grid/space.js";
import type { DualOperator } from "../../../numerics/elliptic/dual.js";
import type { Carried as VolumeField, Masses, VolumeAdvection } from "../../../numerics/volumes/advection.js";
import { describeVolumeScheme } from "../../../numerics/volumes/scheme.js";
import type { Task } from "../../../runtime/engine.js";
import type { Gas } from "../gas.js";
import type { Carried } from "../process.js";
import type { State } from "../state.js";
import type { Carrier } from "../stepper.js";

/** Edge-based MPDATA, under the very fluxes that the pressure has projected (Szmelter et al. 2015). */
export class MeshCarrier implements Carrier {
  readonly flow: Carrier["flow"];
  readonly courantLimit: number;
  readonly conserves: boolean = true;
  readonly description: string;
  readonly courants: Field;
  /** What each node has lost to the outside, of the tracers and of a gas's density. */
  readonly losses: ReadonlyMap<string, Field>;
  private readonly before: readonly Field[];
  /** Each field with what enters through open faces. */
  private readonly fields: Map<Field, VolumeField> = new Map();
  /** For a gas: its density before the step, and G V without it and with it. */
  private readonly weights: { density: VolumeField; earlier: Field; bare: Masses; masses: Masses } | undefined;
  private readonly bothFluxes: Task<"bothFluxes">;

  /** `velocity` is scratch. */
  constructor(
    private readonly advection: VolumeAdvection,
    private readonly operator: DualOperator,
    private readonly velocity: FaceField,
    state: State,
    carried: readonly Carried[],
    private readonly gas: Gas | undefined,
  ) {
    const { tables: { sites, faces, masses }, scheme } = advection;
    const [now, left] = [velocity.components.map(() => sites.field()), sites.field()];
    this.before = now.map(() => sites.field());
    this.losses = new Map([...state.passive.map(({ name }) => name), ...(gas ? ["rho"] : [])].map((name) => [name, sites.field()]));
    const memory = [...this.before.map((field, axis): [string, Field] => [`previous_flow_${axis}`, field]), ...Array.from(this.losses, ([name, field]): [string, Field] => [`left_${name}`, field])];
    this.flow = { now, memory, lastStep: 0, preparedStep: 0 };
    now.forEach((field, axis) => (state.forces.slots[FlowSlot.MassFlux + [0, 2, 1][axis]] = field));
    [this.courantLimit, this.description, this.courants] = [scheme.courantLimit, describeVolumeScheme(scheme), advection.courants];
    for (const own of carried) {
      const { field, offset = state.forces.zero } = own;
      // A tracer enters as it was at the start.
      const inflow = state.passive.includes(own) ? sites.fieldOf(sites.read(field)) : own === state.fields.at(-1) ? (state.carriedTheta ?? offset) : offset;
      this.fields.set(field, { field, inflow, left: this.losses.get(own.name) ?? left });
    }
    const bare = gas && sites.steadyField(masses);
    this.weights = gas && bare && { density: { field: gas.density.field, inflow: gas.ambientDensity, left: this.losses.get("rho") as Field }, earlier: sites.field(), bare: { before: bare, after: bare }, masses: { before: sites.field(), after: sites.field() } };
    this.bothFluxes = faces.task("bothFluxes", 1 / 4);
  }

  inflowOf(field: Field): Field {
    return (this.fields.get(field) as VolumeField).inflow;
  }

  prepare(dt: number): number {
    const { advection, advection: { tables: { sites } }, flow, before, velocity } = this;
    const lean = flow.lastStep > 0 ? dt / (2 * flow.lastStep) : 0;
    for (let axis = 0; axis < before.length; axis++) sites.combine(velocity.components[axis], 1 + lean, flow.now[axis], -lean, before[axis]);
    this.operator.flowAcross(advection.flow, velocity, (flow.preparedStep = dt));
    return advection.prepare(this.weights?.bare);
  }

  carry(fields: readonly Carried[], dt: number): void {
    const { advection, flow, before } = this;
    this.moveDensity();
    for (const { field } of fields) advection.advect(this.fields.get(field) as VolumeField, 0);
    for (let axis = 0; axis < before.length; axis++) before[axis].swap(flow.now[axis]);
    flow.lastStep = dt;
  }

  /** Leaves its fluxes as the flow, so that a uniform field stays uniform. */
  private moveDensity(): void {
    const { advection, advection: { flow, tables: { sites } }, weights, gas } = this;
    if (!weights || !gas) return;
    const { density, density: { field }, earlier, bare, masses } = weights;
    sites.refresh(field);
    sites.scale(earlier, 1, field);
    advection.advect(density, 0);
    this.bothFluxes(advection.record, flow.address, flow.address, earlier.address);
    sites.refresh(field);
    sites.multiply(masses.before, 1, bare.before, earlier);
    sites.multiply(masses.after, 1, bare.before, field);
    advection.prepare(masses);
    gas.renewMass();
  }
}
