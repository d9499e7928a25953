// The geometry and the base state that kernels find at a face.
import { FrameRow } from "../../../assembly/euler/records.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { meanOf } from "../../grid/elements/elements.js";
import { type Vector, cross, plus, unit } from "../../grid/mesh/vectors.js";
import { facesOf } from "./faces.js";
import { faceRule } from "./rules.js";

/** The state from which fields depart, and g z, at a height. */
export type Background = (height: number) => readonly [density: number, pressure: number, geopotential: number];

/** Its corners in their true places, which do not wrap. */
export function faceCorners(mesh: ElementMesh, face: number): Vector[] {
  const { elements } = mesh.primary, corners = facesOf(mesh).nodesOf(face).map((node) => elements.at(node));
  return corners.map((corner) => plus(corners[0], elements.surface.chord(corners[0], corner)));
}

/** The last axis of a mesh is up, and kernels have that second. */
const inKernelOrder = ([x, y, z]: Vector, dimensions: number): number[] => (dimensions === 2 ? [x, y] : [x, z, y]);

/** A `FrameRow` up to its normal. */
export const frameAt = (background: Background, dimensions: number, place: Vector, area: Vector): number[] => [...background(place[dimensions - 1]), ...inKernelOrder(unit(area), dimensions)];

export const frameWidth = (dimensions: number): number => (dimensions === 2 ? FrameRow.NormalY : FrameRow.Size);

/** The whole row, in the middle of a face. In three dimensions the first tangent is level, unless the face nearly is. */
export function faceFrame(mesh: ElementMesh, background: Background, face: number): number[] {
  const [corners, { dimensions }] = [faceCorners(mesh, face), mesh];
  const [{ area }] = faceRule(corners, 1);
  const row = frameAt(background, dimensions, meanOf(corners), area);
  if (dimensions === 2) return row;
  const normal = unit(area);
  const tangent = unit(cross(normal, Math.abs(normal[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  return [...row, ...inKernelOrder(tangent, 3), ...inKernelOrder(cross(normal, tangent), 3)];
}
