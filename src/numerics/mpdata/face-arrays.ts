import { strideOf, unflatten } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { checkArray, listOfLength } from "../../base/validate.js";
import type { FaceField, Space } from "../../grid/space.js";

/** The two end faces of a periodic axis are one face, so they must agree to the round-off of single precision. */
function checkPeriodicFaces(name: string, values: ArrayLike<number>, shape: readonly number[], axis: number): void {
  const stride = strideOf(shape, axis);
  const across = (shape[axis] - 1) * stride;
  let scale = 0;
  for (let i = 0; i < values.length; i++) scale = Math.max(scale, Math.abs(values[i]));
  for (let block = 0; block < values.length; block += across + stride) {
    for (let low = block; low < block + stride; low++) {
      if (Math.abs(values[low] - values[low + across]) <= 1e-6 * scale) continue;
      const index = unflatten(low, shape);
      throw new FoehnError(
        "invalid-array",
        { name, index },
        `${name} is ${values[low]} at [${index.join(", ")}] and ${values[low + across]} at the other end of its axis. On a periodic axis those are the same face.`,
      );
    }
  }
}

/** Checks a caller's array for the faces of each axis. */
export function checkFaceArrays({ grid, engine }: Space, name: string, components: readonly ArrayLike<number>[]): void {
  listOfLength(name, components, grid.shape.length, "arrays, one for each axis").forEach((values, axis) => {
    checkArray(`${name}[${axis}]`, values, grid.faceShape(axis), engine.largestNumber);
    if (grid.boundary[axis][0] === "periodic") checkPeriodicFaces(`${name}[${axis}]`, values, grid.faceShape(axis), axis);
  });
}

/** Without arrays it writes zeros. */
export function writeFaceArrays(space: Space, faces: FaceField, components: readonly ArrayLike<number>[] | undefined): void {
  faces.components.forEach((field, axis) => (components ? space.writeUnchecked(field, components[axis], space.grid.faceShape(axis)) : space.fill(field, 0)));
}
