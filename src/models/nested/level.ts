import type { FaceField, Field } from "../../grid/space.js";
import type { Frame } from "./frame.js";

/** ρu / Δx, ρv / Δy and ρω / Δη at one time, by axis. */
export class Level implements FaceField {
  readonly components: readonly Field[];
  private readonly places: number[];

  constructor(private readonly frame: Frame) {
    this.components = frame.space.faceField().components;
    this.places = this.components.map(({ address }) => address);
  }

  get address(): number {
    return this.places[this.places.length - 1];
  }

  get addresses(): readonly number[] {
    return this.places;
  }

  /** Also closes walls. */
  fillHalos(firstAxis: number = 0): void {
    for (let axis = firstAxis; axis < this.components.length; axis++) this.frame.fillFluxHalos[axis](this.components[axis]);
  }

  copy(from: Level): void {
    for (let axis = 0; axis < this.components.length; axis++) this.frame.space.scale(this.components[axis], 1, from.components[axis]);
  }

  swap(other: Level): void {
    for (let axis = 0; axis < this.components.length; axis++) {
      this.components[axis].swap(other.components[axis]);
      this.places[axis] = this.components[axis].address;
      other.places[axis] = other.components[axis].address;
    }
  }
}
