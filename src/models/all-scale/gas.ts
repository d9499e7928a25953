import { HALO } from "../../../assembly/records.js";
import { pow } from "../../base/math.js";
import type { Field, HaloFiller } from "../../grid/space.js";
import type { Advectee } from "../../numerics/mpdata/advection.js";
import { HEAT_CAPACITY, XI } from "../../physics/air.js";
import { EPSILON } from "../../physics/moisture.js";
import type { Task } from "../../runtime/engine.js";
import type { PressureOperator } from "./pressure.js";
import type { Flow } from "./process.js";

/** What compressible flow adds: a density that moves, and a pressure equation with memory (Smolarkiewicz et al. 2019). */
export class Gas {
  /** ρ* = G ρ */
  readonly mass: Field;
  readonly ambientDensity: Field;
  private readonly ambientTheta: Field;
  private readonly ambientPhi: Field;
  private readonly share: Field;
  private readonly fillHalo: HaloFiller;
  private readonly gasLaw: Task<"gasLaw">;
  private readonly stiffness: Task<"stiffness">;
  private readonly pressurise: Task<"pressurise">;

  /** `jacobian` is G. The density at the start must fit the departure `phi`, and `lightness`: θ (1 + q/ε) over its ambient value. */
  constructor(
    private readonly flow: Flow,
    readonly density: Advectee,
    readonly jacobian: Field,
    lightness: Float64Array,
    phi: Float64Array,
  ) {
    const { space, setting: { ambient } } = flow;
    const ambientPhi = ambient.exner.map((exner) => HEAT_CAPACITY * ambient.reference * exner);
    [this.ambientDensity, this.ambientTheta, this.ambientPhi, this.mass, this.share] = [ambient.density, ambient.theta, ambientPhi, ambient.density, ambient.density].map((values) => space.fieldOf(values, 1));
    this.fillHalo = space.haloFiller(HALO);
    this.fillHalo(jacobian);
    space.write(this.density.field, "The initial density", ambient.density.map((rho, flat) => (rho * pow(1 + phi[flat] / ambientPhi[flat], 1 / XI)) / lightness[flat]));
    this.gasLaw = space.blockTask("gasLaw", 1);
    this.stiffness = space.blockTask("stiffness");
    this.pressurise = space.blockTask("pressurise");
  }

  renewMass(density: Field = this.density.field): Field {
    this.flow.space.multiply(this.mass, 1, density, this.jacobian);
    this.fillHalo(this.mass);
    return this.mass;
  }

  /** Gives the operator the three divergences and the diagonal of the pressure equation, divided by δt ξ φ. */
  weigh(operator: PressureOperator, phi: Field, density: Field, dt: number): void {
    const { flow: { space, spare }, share, ambientPhi } = this;
    this.stiffness(operator.weights.b.start, share.start, phi.start, ambientPhi.start, XI, dt);
    space.multiply(spare, 1, this.renewMass(density), ambientPhi);
    operator.weighBy(this.jacobian, 1);
    operator.weighBy(spare, 1, share, true);
    operator.weighBy(this.mass, -1, share, true);
    operator.closeWeights();
  }

  /** Adds to φ′ what `warming` of the full θ and `moistening` of the vapour do at constant density. */
  expand(phi: Field, theta: Field, warming: Field, vapour: Field, moistening: Field): void {
    this.pressurise(phi.start, this.ambientPhi.start, theta.start, warming.start, vapour.start, moistening.start, EPSILON, XI);
  }

  pressureFromGasLaw(phi: Field, theta: Field): void {
    this.gasLaw(phi.start, this.density.field.start, this.ambientDensity.start, theta.start, this.ambientTheta.start, this.ambientPhi.start, XI);
  }
}
