import { sumOver } from "../../grid/across.js";
import { type Measurement, type Memory, remembered } from "../model.js";
import type { Read } from "./process.js";
import type { Scene } from "./scene.js";

/** The mass integrals of the air ("rho"), of all its water ("water") and of tracers. */
export class Budgets {
  /** At the start, of the magnitude then, and of what has been added since. */
  private readonly entries: readonly { name: string; first: number; size: number; added: number }[];

  /** `mass` gives ρ*, which is per unit of the nodes' `volumes`. Without `closed`, no drift is reported. `lost` gives what has left through the sides, under ρ*. */
  constructor(
    private readonly setting: Scene,
    names: readonly string[],
    private readonly read: Read,
    private readonly mass: () => Float64Array,
    private readonly volumes: () => Float64Array,
    private readonly closed: (name: string) => boolean,
    private readonly lost?: (name: string) => number,
  ) {
    this.entries = names.map((name) => {
      const [first, size] = this.totalsOf(name);
      return { name, first, size, added: 0 };
    });
  }

  /** Allows for what `change` adds. */
  around(change: () => void): void {
    const before = this.entries.map(({ name }) => this.totalsOf(name)[0]);
    change();
    this.entries.forEach((entry, index) => (entry.added += this.totalsOf(entry.name)[0] - before[index]));
  }

  measure(): Measurement[] {
    return this.entries.flatMap(({ name, first, size, added }): Measurement[] => {
      const [now] = this.totalsOf(name);
      const drift = { name: `${name}_drift`, units: "1", longName: `relative error in the budget of ${name}`, value: (now + (this.lost?.(name) ?? 0) * this.density - first - added) / (size + Math.abs(added) || 1) };
      return [{ name: `${name}_total`, units: this.setting.dimensions > 2 ? "kg" : "kg m-1", longName: `mass integral of ${name}`, value: now }, ...(this.closed(name) ? [drift] : [])];
    });
  }

  get numbers(): Memory["numbers"] {
    return this.entries.map((entry) => remembered(`${entry.name}_added`, entry, "added", 0));
  }

  /** What ρ* lacks of a density. */
  private get density(): number {
    return this.setting.equations === "boussinesq" ? this.setting.ambient.density[0] : 1;
  }

  /** The integral, and that of its magnitude. Water includes the rain that has fallen. */
  private totalsOf(name: string): number[] {
    const [{ read, density, setting: { grid } }, mass] = [this, this.mass()];
    const [shares, fallen] = name === "water" ? [["qv", "qc", "qr"].map(read), read("fallen")] : [name === "rho" ? [] : [read(name)]];
    // A ground node's volume is half a level's spacing times its area.
    const parts = this.volumes().map((volume, flat) => volume * (density * mass[flat] * shares.reduce((sum, values) => sum + values[flat], Number(name === "rho")) + (fallen && "axes" in grid ? (2 * fallen[flat]) / grid.width(0) : 0)));
    return [parts, parts.map(Math.abs)].map((each) => sumOver(grid, each));
  }
}
