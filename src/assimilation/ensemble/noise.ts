import { POSITION } from "../../../assembly/assimilation/records.js";
import { cos } from "../../base/math.js";
import { checkKeys, positive } from "../../base/validate.js";
import type { Field, Places } from "../../grid/space.js";
import type { Reals } from "../../runtime/engine.js";
import { inLengths, placesOn, positionsOf } from "../metric.js";
import type { Noise } from "../options.js";
import type { Random } from "../random.js";

const WAVES = 64;

/** A field's values plus a sum of random plane waves (Kraichnan 1970). That depends on the place alone, so ranks agree on it. */
export function withNoise(label: string, shown: Places, field: Field, noise: Noise, random: Random): Reals {
  checkKeys(label, noise, ["deviation", "length", "verticalLength"]);
  const { space, space: { grid } } = field;
  const embedding = inLengths(shown, positive(`${label}.length`, noise.length), noise.verticalLength, `${label}.verticalLength`);
  const amplitude = positive(`${label}.deviation`, noise.deviation) * Math.sqrt(2 / WAVES);
  const wavenumber = (axis: number): number => {
    const [drawn, lowest] = [random.normal(), (2 * Math.PI) / (embedding.periods[axis] ?? Infinity)];
    return lowest > 0 ? lowest * Math.round(drawn / lowest) : drawn;
  };
  const waves = Array.from({ length: WAVES }, () => ({ numbers: Float64Array.from({ length: POSITION }, (_, axis) => wavenumber(axis)), phase: random.uniform(0, 2 * Math.PI) }));
  const positions = positionsOf(embedding, grid.cells, placesOn(grid));
  return space.read(field).map((value, point) => {
    let sum = 0;
    for (const { numbers, phase } of waves) {
      let angle = phase;
      for (let axis = 0; axis < POSITION; axis++) angle += numbers[axis] * positions[POSITION * point + axis];
      sum += cos(angle);
    }
    return value + amplitude * sum;
  });
}
