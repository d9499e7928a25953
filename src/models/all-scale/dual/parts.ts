import { FlowSlot } from "../../../../assembly/all-scale/records.js";
import { tabulate } from "../../../base/arrays.js";
import { oneOf } from "../../../base/validate.js";
import { extremesOver } from "../../../grid/across.js";
import type { Field } from "../../../grid/space.js";
import { DualColumns } from "../../../numerics/elliptic/dual-columns.js";
import { DualOperator, vectorField } from "../../../numerics/elliptic/dual.js";
import { Gcr } from "../../../numerics/elliptic/gcr.js";
import type { VolumeAdvection } from "../../../numerics/volumes/advection.js";
import type { Gas } from "../gas.js";
import { STARTS } from "../options.js";
import { Pressure, type SolverMaker } from "../pressure.js";
import type { Carried, Process } from "../process.js";
import { State } from "../state.js";
import type { Parts } from "../stepper.js";
import { MeshCarrier } from "./carrier.js";
import type { ElementAllScaleOptions } from "./options.js";
import type { MeshSetting } from "./setting.js";

/** That of Szmelter et al. 2015. These preconditioners need many iterations for each further digit. */
const TOLERANCE = 1e-5;
/** With 0.1 a weak standing wave is 2 % slow, and the pressure flips by 5 % from step to step. */
const LEAST_REDUCTION = 0.01;

/** The step's transport and pressure on a median dual. */
export class MeshParts implements Parts {
  readonly state: State;
  readonly pressure: Pressure<DualOperator>;
  readonly carrier: MeshCarrier;
  readonly processes: readonly Process[];
  readonly carried: readonly Carried[];
  readonly mass: Field;
  readonly soundRate: number = 0;
  readonly fallRate: number;
  readonly gas?: Gas;

  /** Columns of `height` nodes lie together. */
  constructor(
    readonly advection: VolumeAdvection,
    readonly setting: MeshSetting,
    height: number,
    options: ElementAllScaleOptions,
  ) {
    const [{ sites, faces }, { grid, geometry, geometry: { inner, sizes, dimensions }, ambient, widening }] = [advection.tables, setting];
    const state = (this.state = new State(sites, sites.field(), setting, (name) => ({ name, field: sites.field(), fillHalo: (field) => sites.refresh(field), inflow: 0, outflow: 0 }), options));
    const [{ forces, spare }, zeta] = [state, widening.map((factor, node) => factor * ambient.weight[node])];
    const gas = (this.gas = setting.compressible ? state.gasUnder(sites.steadyField(widening.map(() => 1))) : undefined);
    // The geometry has the widening in its weights, so the operator and the nodes' flow go without.
    const weight = gas ? widening.map(() => 1) : ambient.weight;
    forces.slots[FlowSlot.Weight] = sites.steadyField(weight);
    [this.mass, this.processes] = [gas?.mass ?? sites.steadyField(zeta), state.processes];
    this.carried = [...state.fields, ...state.passive, ...(state.transportedPhi ? [state.phi] : [])];

    const [operator, velocity] = [new DualOperator(sites, faces, geometry, forces.crossed, gas !== undefined), vectorField(sites, dimensions)];
    const masses = { field: sites.steadyField(sizes.map((size, node) => size * ambient.weight[node])), scratch: sites.field() };
    const solverFor: SolverMaker = (given) => {
      const columns = new DualColumns(operator, height);
      return { gcr: new Gcr(sites, operator, columns, columns.name, given, masses), precondition: () => columns.set() };
    };
    const pressure = (this.pressure = new Pressure(sites, operator, solverFor, forces, gas, velocity, { ...options.solver, tolerance: options.solver?.tolerance ?? TOLERANCE }));
    this.carrier = new MeshCarrier(advection, operator, velocity, state, this.carried, gas);
    const [held, leaving] = [setting.outflows(weight), sites.field()];
    const drainUnder = (zetas: Float64Array, outflows: Float64Array = setting.outflows(zetas)): void => sites.writeUnchecked(leaving, setting.overRim((face, node) => outflows[face] / (sizes[node] * zetas[node])));
    faces.writeUnchecked(operator.held, tabulate(faces.grid.cells, (face) => (face < inner ? 0 : held[face - inner])));
    drainUnder(ambient.weight, gas ? undefined : held);
    pressure.complete = (residual): void => sites.combine(residual, 1, residual, -1, leaving);

    const [across, up] = [geometry.spacings(0), geometry.spacings(1)];
    this.fallRate = extremesOver(grid, up.map((depth, node) => Math.sqrt((setting.gravity * depth) / ambient.reference) / Math.max(depth, across[node])))[1];
    pressure.weigh(sites.steadyField(ambient.weight));
    pressure.project(spare, oneOf("start", options.start ?? "potential-flow", STARTS) === "potential-flow", extremesOver(grid, across)[1] / state.fastest);
    // The three terms of a gas's pressure equation add up to the divergence under ρθ.
    if (gas) drainUnder(ambient.density.map((rho, node) => rho * ambient.theta[node]));
    pressure.leastReduction = LEAST_REDUCTION;
  }
}
