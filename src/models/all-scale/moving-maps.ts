import { ColumnField } from "../../../assembly/all-scale/records.js";
import { End } from "../../grid/ends.js";
import type { Field, HaloFiller } from "../../grid/space.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import { Scope } from "../../numerics/formula/scope.js";
import type { Columns } from "./columns.js";
import { PlanMap } from "./plan-map.js";
import type { Setting } from "./setting.js";

/** Puts the columns of a moving grid where its maps have them. A map of one axis is a short line, and a map of both a kernel. */
export class MovingMaps {
  /** The true x and y of the columns, for formulas. */
  readonly places: readonly Field[];
  /** Those by the names that formulas know. */
  readonly byName: ReadonlyMap<string, Field>;
  private readonly formulas: readonly ({ place: FieldFormula; shift: FieldFormula; fillHalo: HaloFiller } | undefined)[];
  /** On a sphere: `ColumnField.Cosine` and `Row`. */
  private readonly ofLatitude: readonly FieldFormula[];
  private readonly ends: readonly End[];
  private readonly fillHalo: HaloFiller;
  private readonly spare: Field;

  /** `plan` is by `ColumnField`. */
  constructor(
    private readonly columns: Columns,
    private readonly plan: readonly Field[],
    private readonly setting: Setting,
  ) {
    const { maps, planet, grid: { whole }, tableRows } = setting;
    [this.places, this.spare, this.fillHalo] = [[columns.field(), columns.field()], columns.field(), columns.haloFiller(1)];
    this.byName = new Map(maps.flatMap((map, k) => (map ? [[`true_${map.name}`, this.places[k]]] : [])));
    this.ends = End.allOf(columns).filter(({ edge }) => edge !== "polar");
    const [scope, none] = [new Scope(columns.grid, {}, ["true_lat"]), new Map<string, Field>()];
    this.formulas = maps.map((map, k) =>
      map instanceof PlanMap ? { place: new FieldFormula(columns, scope, map.label, map.place, none), shift: new FieldFormula(columns, scope, map.label, map.shift, none), fillHalo: k === 0 ? this.fillHalo : columns.haloFiller(1, { kind: "horizontal" }) } : undefined,
    );
    for (const k of [0, 1]) columns.fill(plan[ColumnField.Scale + k], 1);
    if (planet) columns.writeLine(this.places[1], whole.centres(1), 1);
    const wanted = planet ? ["cos(true_lat * deg)", `max(0, min(${tableRows - 1}, (true_lat + 90) * ${tableRows} / 180 - 0.5))`] : [];
    this.ofLatitude = wanted.map((formula) => new FieldFormula(columns, scope, "map.y", scope.expression("map.y", formula), new Map([["true_lat", this.places[1]]])));
  }

  /** Renews `places` alone. */
  locate(time: number): void {
    this.setting.maps.forEach((map, k) => {
      if (this.formulas[k]) this.formulas[k].place.evaluate(this.places[k], time);
      else if (map) this.columns.writeLine(this.places[k], map.positionsAt(time), k);
    });
  }

  /** Renews `places`, and the fields of the plan that follow from them. */
  place(time: number): void {
    const { columns, plan } = this;
    this.locate(time);
    this.setting.maps.forEach((map, k) => {
      const formulas = this.formulas[k];
      if (!formulas) return map && columns.writeLine(plan[ColumnField.Scale + k], map.scalesOf(map.positionsAt(time)), k);
      formulas.shift.evaluate(plan[ColumnField.Shift + k], time);
      this.close(plan[ColumnField.Shift + k], formulas.fillHalo);
    });
    this.ofLatitude.forEach((formula, k) => formula.evaluate(plan[ColumnField.Cosine + k], time));
  }

  /** The columns' velocity, over `lag` either way. */
  findDrift(time: number, lag: number): void {
    const { columns, spare, setting: { maps, grid } } = this;
    maps.forEach((map, k) => {
      const [drift, shift] = [this.plan[ColumnField.Drift + k], this.formulas[k]?.shift];
      if (shift) {
        shift.evaluate(drift, time + lag);
        shift.evaluate(spare, time - lag);
        columns.combine(drift, 1 / (2 * lag), drift, -1 / (2 * lag), spare);
      } else if (map) {
        const [from, metres] = [map.positionsAt(time - lag), grid.width(map.axis) / grid.axes[map.axis].spacing];
        columns.writeLine(drift, map.positionsAt(time + lag).map((place, node) => (metres * (place - from[node])) / (2 * lag)), k);
      }
    });
  }

  /** Fills a field's halo so that centred differences are one-sided at the ends. */
  close(field: Field, fillHalo: HaloFiller = this.fillHalo): void {
    fillHalo(field);
    for (const end of this.ends) end.extrapolate(field);
  }
}
