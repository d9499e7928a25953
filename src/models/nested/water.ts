// Condensation, cloud ice and warm rain in one domain.
import { RainSlot } from "../../../assembly/physics/records.js";
import { SEGMENT } from "../../../assembly/records.js";
import type { Field } from "../../grid/space.js";
import { Kessler } from "../../physics/kessler.js";
import type { Task } from "../../runtime/engine.js";
import type { Frame } from "./frame.js";
import type { Tiles } from "./tiles.js";

export interface WaterFields {
  /** Departures from the ambient air. */
  readonly theta: Field;
  readonly vapour: Field;
  readonly cloud: Field;
  readonly rain: Field | undefined;
  readonly ice: Field | undefined;
}

/** Kessler's scheme between a staggered grid's ground and lid, or under the rain of a parent. */
class Rain {
  /** In kg/m², in the lowest level. */
  readonly fallen: Field;
  /** For the rain above an open top: `kept` has it in its first level, and a copy to drop in its second. */
  private readonly above: { kept: Field; table: number; segments: number } | undefined;
  private readonly kessler: Kessler;

  constructor(
    private readonly frame: Frame,
    private readonly tiles: Tiles,
    private readonly fields: WaterFields & { readonly rain: Field },
  ) {
    const { space, space: { grid, workspace }, air, site, steps, density: mass, ambient: { exner } } = frame;
    // These are read above an open top too, where the highest level stands for them.
    const thickness = space.fieldOf(frame.tabulate((_, ground) => frame.thicknessOver(ground)), 1);
    const [density, groundDensity] = [space.field(), space.field()];
    space.blockTask("divide")(density.start, mass.start, thickness.start, 1);
    space.fill(groundDensity, air.bottomDensity);
    this.fallen = space.field();
    this.kessler = new Kessler(space, { ...fields, density, groundDensity, mass, thickness, exner, fallen: this.fallen }, (falling, dt) => this.closeEnds(falling, dt));
    if (!tiles.ends[1] || site.grid.boundary[0][1] !== "open") return;
    const [kept, top, words] = [space.field(), (grid.shape[0] - 1) * steps[0], Array(RainSlot.Size).fill(0)];
    Object.assign(words, { [RainSlot.Density]: density.address + top, [RainSlot.GroundDensity]: groundDensity.address, [RainSlot.Thickness]: thickness.address + top });
    Object.assign(words, { [RainSlot.Mass]: mass.address + top + steps[0], [RainSlot.Rain]: kept.address + steps[0] });
    this.above = { kept, table: workspace.record(words).address, segments: (grid.shape.length > 2 ? grid.shape[1] : 1) * Math.ceil(grid.shape[grid.shape.length - 1] / SEGMENT) };
  }

  /** Notes the parent's rain in the ghosts above, which transport does not keep. */
  lookUp(): void {
    const { above, fields: { rain }, frame: { steps, space: { grid } } } = this;
    if (above) this.tiles.level.combine(above.kept.address, 1, rain.address + grid.shape[0] * steps[0]);
  }

  step(dt: number): void {
    const { fields: { theta, vapour }, frame: { space, ambient } } = this;
    space.combine(theta, 1, theta, 1, ambient.theta);
    space.combine(vapour, 1, vapour, 1, ambient.vapour);
    this.kessler.step(dt);
    space.combine(theta, 1, theta, -1, ambient.theta);
    space.combine(vapour, 1, vapour, -1, ambient.vapour);
  }

  private closeEnds(falling: Field, dt: number): void {
    const { above, fallen, tiles: { level, ends }, frame: { steps, spacings, density, space: { grid, record, engine: { kernels } } } } = this;
    const beyond = falling.address + grid.shape[0] * steps[0];
    if (ends[0]) level.combine(fallen.address, 1, fallen.address, 1, falling.address);
    if (ends[1]) level.combine(beyond, 0, density.address);
    if (!above) return;
    // The drop uses up a copy, since the parent's rain lasts the whole step.
    level.combine(above.kept.address + steps[0], 1, above.kept.address);
    kernels.rainFallRate(0, above.segments, record, beyond, above.table, spacings[0]);
    kernels.dropRain(0, above.segments, record, beyond, above.table, spacings[0], dt);
  }
}

export class Water {
  readonly rain: Rain | undefined;
  private readonly record: number;
  private readonly condense: Task<"condenseCloud">;

  constructor(
    frame: Frame,
    private readonly tiles: Tiles,
    private readonly fields: WaterFields,
  ) {
    const { theta, vapour, exner, pressure } = frame.ambient;
    this.rain = fields.rain && new Rain(frame, tiles, { ...fields, rain: fields.rain });
    this.record = frame.space.workspace.record([theta, vapour, exner, pressure].map(({ address }) => address)).address;
    this.condense = tiles.cells.task("condenseCloud", 2);
  }

  step(dt: number): void {
    const { theta, vapour, cloud, ice } = this.fields;
    this.rain?.step(dt);
    // Kessler's scheme has its own adjustment, which knows no ice.
    if (ice || !this.rain) this.condense(this.tiles.cells.record, this.record, theta.address, vapour.address, cloud.address, ice?.address ?? 0);
  }
}
