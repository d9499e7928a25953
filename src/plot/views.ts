// How a field is shown.
import { invalidOption } from "../base/errors.js";
import { finite, listOfLength, oneOf, refuse } from "../base/validate.js";

export const VIEWS = ["map", "globe"] as const;
export const GLOBE_CENTRE: readonly number[] = [0, 30];

export interface ViewOptions {
  /** Of a sphere. By default the case's, or a map. */
  view?: (typeof VIEWS)[number];
  /** Draws a globe with this longitude and latitude in the middle. */
  centre?: readonly number[];
  /**
   * One coordinate, as in `{ z: 50 }`, for a plane of three dimensions or a line of two. In three, by default the case's;
   * or else the lowest level of a sphere, a section through the summit of a box, or the level that holds the largest value.
   */
  slice?: Readonly<Record<string, number>>;
}

/** @internal Checks a view, and returns the attributes with which an output file asks for it. */
export function viewAttributes({ view, centre }: ViewOptions, onSphere: boolean): { plot_view?: string; plot_centre?: readonly number[] } {
  if (view !== undefined) oneOf("view", view, VIEWS);
  if (centre !== undefined && Math.abs(listOfLength("centre", centre, 2, "numbers").map((degrees) => finite("centre", degrees))[1]) > 90) refuse("centre", centre, "a longitude and then a latitude");
  if (!onSphere && (view === "globe" || centre !== undefined)) throw invalidOption("view", "A globe needs a field on a sphere.");
  return { plot_view: view ?? (centre && "globe"), plot_centre: centre };
}
