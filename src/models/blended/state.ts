// The conserved fields of one run of the blended model.
import { Part } from "../../../assembly/blended/records.js";
import { unflatten } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { indexAlong } from "../../grid/across.js";
import { Field, type Space } from "../../grid/space.js";
import { Scope } from "../../numerics/formula/scope.js";
import type { Lattice } from "./lattice.js";
import type { BlendedOptions } from "./options.js";

export const WINDS = [["u", Part.U], ["v", Part.V], ["w", Part.W]] as const;

export function refuseUnless({ grid }: Space, values: Float64Array, isSound: (value: number) => boolean, label: string, problem: string): void {
  const flat = values.findIndex((value) => !isSound(value));
  if (flat < 0) return;
  const cell = unflatten(flat, grid.shape);
  throw new FoehnError("invalid-array", { name: label, cell }, `${label} ${problem} in ${grid.describeCell(cell)}. It is a departure from the ambient state.`);
}

export class State {
  static readonly FIELDS: number = Part.V + 2;
  /** By `Part`: P, ρ and the momenta. */
  readonly parts: readonly Field[];
  /** π′ at the nodes. */
  readonly exner: Field;
  /** 1 where the last step is known to have left P v free of divergence. */
  solenoidal: number = 0;

  constructor(private readonly lattice: Lattice) {
    this.parts = lattice.cells.block(Part.V + 1);
    this.exner = lattice.nodes.field();
  }

  /** All on the cells. Of π′, each cell holds its lower corner. */
  get named(): { name: string; field: Field }[] {
    const { parts, lattice } = this;
    const momenta = WINDS.filter(([name]) => name !== "v" || lattice.across).map(([name, part]) => ({ name: `rho_${name}`, field: parts[part] }));
    return [{ name: "rho", field: parts[Part.Chi] }, ...momenta, { name: "rho_theta", field: parts[Part.P] }, { name: "pi_prime", field: new Field(this.exner.index, lattice.cells) }];
  }

  /** The cells' other corners, as far as they are needed to reach the nodes on the upper walls. */
  get upperCorners(): [string, Field][] {
    const { cells, cells: { grid: { whole }, layout } } = this.lattice;
    const corners: [string, Field][] = [["pi_prime_", new Field(this.exner.index, cells)]];
    whole.axes.forEach(({ name }, axis) => {
      if (whole.boundary[axis][0] === "wall") corners.push(...corners.map(([label, { index }]): [string, Field] => [label + name, new Field(index + layout.strides[axis], cells)]));
    });
    return corners.slice(1);
  }

  /** The background at rest, and the departures from it. P follows `alpha` of the pressure. */
  initialise({ initial = {}, define }: BlendedOptions, scope: Scope, alpha: number): void {
    const { parts, lattice: { cells, nodes, background, levelOf, spare } } = this;
    const given = (key: keyof typeof initial, on: Scope = scope): Float64Array => on.finiteSample(`initial.${key}`, on.expression(`initial.${key}`, initial[key] ?? 0));
    const exnerOn = (space: Space, on: Scope, levels: Float64Array): Float64Array => {
      const indexOf = indexAlong(space.grid, 0);
      const values = given("pressure", on).map((pascals, flat) => background.departure(levels[indexOf(flat)], pascals));
      refuseUnless(space, values, Number.isFinite, "initial.pressure", "takes the pressure below 0");
      return values;
    };
    const theta = given("theta").map((departure, flat) => background.theta[levelOf(flat)] + departure);
    refuseUnless(cells, theta, (value) => value > 0, "initial.theta", "takes the potential temperature to 0 K or less");
    const exner = exnerOn(cells, scope, background.exner);
    const p = exner.map((departure, flat) => background.p[levelOf(flat)] * (departure === 0 ? 1 : pow(1 + (alpha * departure) / background.exner[levelOf(flat)], 1 / (background.gamma - 1))));
    const rho = p.map((value, flat) => value / theta[flat]);
    cells.write(parts[Part.P], "initial.pressure", p);
    cells.write(parts[Part.Chi], "initial.theta", rho);
    for (const [name, part] of WINDS) cells.write(parts[part], `initial.${name}`, given(name).map((speed, flat) => speed * rho[flat]));
    if (typeof initial.pressure === "string") {
      nodes.writeUnchecked(this.exner, exnerOn(nodes, new Scope(nodes.grid, define), background.nodeExner));
    } else {
      cells.writeUnchecked(spare, exner);
      this.lattice.meanAtNodes(this.exner, spare);
    }
    this.lattice.fillNodes(this.exner);
  }

  addAmbientWind(): void {
    const { parts, lattice, lattice: { cells, background, levelOf } } = this;
    const rho = lattice.read(parts[Part.Chi]);
    for (const [name, part] of WINDS) {
      if (name !== "w") cells.write(parts[part], `ambient.${name}`, lattice.read(parts[part]).map((own, flat) => own + rho[flat] * background[name][levelOf(flat)]));
    }
  }

  /** At the same P and wind. */
  warm(label: string, kelvins: Float64Array): void {
    const { parts, lattice, lattice: { cells } } = this;
    const [p, rho] = [lattice.read(parts[Part.P]), lattice.read(parts[Part.Chi])];
    const ratios = kelvins.map((rise, flat) => 1 + (rise * rho[flat]) / p[flat]);
    refuseUnless(cells, ratios, (ratio) => ratio > 0, label, "takes the potential temperature to 0 K or less");
    for (const field of parts.slice(Part.Chi)) cells.writeUnchecked(field, lattice.read(field).map((value, flat) => value / ratios[flat]));
  }
}
