// Carries fields between control volumes, by MPDATA or by one of the schemes that it is compared with.
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { VolumeScheme } from "./scheme.js";
import type { VolumeTables } from "./tables.js";

const ON_SITES = ["sumFlow", "donorSites", "sumGradients", "allowFluxes", "limitGradients", "drainSites", "crossRim", "holdSites", "blendMasses", "dilute"] as const;
const ON_FACES = ["weighFaces", "gaugeFluxes", "ratioFluxes", "limitFaces", "centredFluxes", "slopeFluxes"] as const;

export interface Carried {
  readonly field: Field;
  /** What enters through inflow faces, and what fixed sites hold. */
  readonly inflow: Field;
  /** What each site has lost to the outside. */
  readonly left: Field;
  /** For leapfrog: the field and its losses a step earlier. */
  readonly earlier?: { readonly field: Field; readonly left: Field };
}

/** G V at the start and at the end of a step. */
export interface Masses {
  readonly before: Field;
  readonly after: Field;
}

export const leaps = ({ method }: VolumeScheme): boolean => method.startsWith("leapfrog");

/** The faces across which a step reaches between two exchanges. */
export const ringsFor = ({ passes }: VolumeScheme): number => Math.max(4, 3 * passes - 2);

export class VolumeAdvection {
  /** The mass that crosses each face in a step. The owner fills it, and then calls `prepare`. */
  readonly flow: Field;
  /** The share of each site that leaves it. */
  readonly courants: Field;
  readonly record: number;
  /** Of the step that is prepared, if they change. */
  private masses: Masses | undefined;
  private readonly spare: Field;
  /** Takes the losses of stages that are not kept. */
  private readonly discarded: Field;
  private readonly pseudo: Field | undefined;
  /** For passes after the second, whose flow is the last pseudo-velocity. */
  private readonly laterRecord: number;
  private readonly run: { readonly [Name in (typeof ON_SITES)[number] | (typeof ON_FACES)[number]]: Task<Name> };

  constructor(
    readonly tables: VolumeTables,
    readonly scheme: VolumeScheme,
  ) {
    const { sites, faces } = tables;
    [this.flow, this.courants, this.spare, this.discarded] = [faces.field(), sites.field(), sites.field(), sites.field()];
    this.pseudo = scheme.variableSign === "abs" && scheme.passes > 1 ? faces.field() : undefined;
    [this.record, this.laterRecord] = [tables.recordForFlow(), scheme.passes > 2 ? tables.recordForFlow() : 0];
    const perSite = faces.grid.cells / sites.grid.cells;
    this.run = Object.fromEntries([...ON_SITES.map((name) => [name, sites.task(name, perSite / 4)]), ...ON_FACES.map((name) => [name, faces.task(name, 1 / 4)])]) as VolumeAdvection["run"];
  }

  carried(): Carried {
    const { sites } = this.tables;
    return { field: sites.field(), inflow: sites.field(), left: sites.field(), earlier: leaps(this.scheme) ? { field: sites.field(), left: sites.field() } : undefined };
  }

  /** Sums the flow round each site, whose G V is `mass`, and finds the share that leaves. */
  measure(mass: Field | undefined, courants: Field): void {
    if (mass) this.run.blendMasses(this.record, mass.address, mass.address, 0);
    this.run.sumFlow(this.record, this.flow.address, courants.address);
  }

  /** Returns the Courant number. Once `masses` are given, every step needs them. Leapfrog takes none. */
  prepare(masses?: Masses): number {
    const { run, record, flow, courants, scheme: { method, passes }, tables: { sites, net } } = this;
    this.measure((this.masses = masses)?.before, courants);
    if (masses) {
      // Smolarkiewicz 2006, eq. 27: ∂G/∂t joins the divergence.
      sites.combine(this.spare, 1, masses.after, -1, masses.before);
      sites.combine(net, 1, net, 1, this.spare);
      run.blendMasses(record, masses.before.address, masses.after.address, 1);
    }
    if (method === "mpdata" && passes > 1) run.weighFaces(record, flow.address, Number(masses !== undefined));
    return sites.largest(courants);
  }

  /** `back` is the last step over this one, or 0 at the start. */
  advect(carried: Carried, back: number): void {
    const { method } = this.scheme;
    this.tables.sites.refresh(carried.field);
    if (method === "mpdata") this.mpdata(carried);
    else if (method === "muscl") this.muscl(carried);
    else this.leapfrog(carried, 1 + back);
  }

  private hold(field: Field, inflow: Field, left: Field): void {
    if (this.tables.kinds.has("fixed")) this.run.holdSites(this.record, field.address, inflow.address, left.address);
  }

  /** A step of the donor cell alone. The field must be fresh. */
  upwind({ field, inflow, left }: Carried): void {
    this.run.donorSites(this.record, this.flow.address, this.spare.address, field.address, inflow.address, left.address);
    if (this.masses) this.run.dilute(this.record, this.spare.address, field.address, this.masses.before.address);
    field.swap(this.spare);
    this.hold(field, inflow, left);
  }

  /** What the prepared step's donor cell makes of some values, and the fluxes of the infinite gauge that would correct it. It spends that step. */
  corrections(values: Float64Array, inflow: Field): { upwind: Float64Array; fluxes: Float64Array } {
    const { run, record, flow, discarded: field, tables: { sites, faces, flux } } = this;
    sites.writeUnchecked(field, values);
    sites.refresh(field);
    this.upwind({ field, inflow, left: this.courants });
    run.weighFaces(record, flow.address, Number(this.masses !== undefined));
    run.sumGradients(record, field.address, 0, 0);
    run.gaugeFluxes(record, flow.address, field.address);
    return { upwind: Float64Array.from(sites.read(field)), fluxes: Float64Array.from(faces.read(flux)) };
  }

  /** Applies the corrective fluxes, within the bounds if the scheme has them. */
  private correct({ field, inflow, left }: Carried, pseudo: number): void {
    const { run, record } = this;
    if (this.scheme.nonoscillatory) {
      run.allowFluxes(record, field.address);
      run.limitFaces(record, pseudo);
    }
    run.drainSites(record, field.address, 1);
    this.hold(field, inflow, left);
  }

  private mpdata(carried: Carried): void {
    const [{ run, pseudo, scheme: { passes, offset } }, { field }] = [this, carried];
    this.upwind(carried);
    for (let pass = 2; pass <= passes; pass++) {
      const [record, flow] = pass > 2 && pseudo ? [this.laterRecord, pseudo] : [this.record, this.flow];
      if (pass > 2) {
        run.sumFlow(record, flow.address, this.spare.address);
        run.weighFaces(record, flow.address, Number(this.masses !== undefined));
      }
      run.sumGradients(record, field.address, Number(pseudo !== undefined), offset);
      if (pseudo) run.ratioFluxes(record, flow.address, field.address, pseudo.address, offset);
      else run.gaugeFluxes(record, flow.address, field.address);
      this.correct(carried, pseudo && pass < passes ? pseudo.address : 0);
    }
  }

  /** In Jameson's stages, each of which starts from the field as it was. */
  private muscl({ field, inflow, left }: Carried): void {
    const { run, record, flow, spare, masses, scheme: { stages, nonoscillatory }, tables: { sites, least, most } } = this;
    sites.scale(spare, 1, field);
    for (let toGo = stages; toGo > 0; toGo--) {
      const losses = toGo === 1 ? left : this.discarded;
      if (toGo < stages) sites.refresh(field);
      sites.scale(least, 1, field);
      sites.scale(most, 1, field);
      run.sumGradients(record, field.address, 0, 0);
      run.limitGradients(record, field.address, Number(nonoscillatory));
      run.slopeFluxes(record, flow.address, field.address);
      if (masses) run.blendMasses(record, masses.before.address, masses.after.address, 1 / toGo);
      run.crossRim(record, field.address, spare.address, field.address, inflow.address, losses.address, 1 / toGo);
      if (masses) run.dilute(record, field.address, spare.address, masses.before.address);
      run.drainSites(record, field.address, 1 / toGo);
      this.hold(field, inflow, losses);
    }
  }

  /** Outer faces take the earlier field, since upwind fluxes of the present one would be unstable. */
  private leapfrog(carried: Carried, share: number): void {
    const [{ run, record, flow, scheme, tables: { sites } }, { field, inflow, left }] = [this, carried];
    const earlier = carried.earlier as NonNullable<Carried["earlier"]>;
    const losses = scheme.nonoscillatory ? this.discarded : earlier.left;
    sites.refresh(earlier.field);
    run.centredFluxes(record, flow.address, field.address, 0);
    run.crossRim(record, earlier.field.address, earlier.field.address, earlier.field.address, inflow.address, losses.address, share);
    run.drainSites(record, earlier.field.address, share);
    this.hold(earlier.field, inflow, losses);
    if (!scheme.nonoscillatory) {
      field.swap(earlier.field);
      return left.swap(earlier.left);
    }
    sites.combine(earlier.field, 1 / 2, earlier.field, 1 / 2, field);
    run.centredFluxes(record, flow.address, earlier.field.address, field.address);
    sites.scale(earlier.field, 1, field);
    this.upwind(carried);
    run.sumGradients(record, field.address, 0, 0);
    this.correct(carried, 0);
  }
}
