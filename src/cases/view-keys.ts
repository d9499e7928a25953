import * as z from "zod";
import { VIEWS } from "../plot/views.js";
import { numbers } from "./schema.js";

/** Of the output of a model on a sphere. */
export const viewKeys = {
  view: z.enum(VIEWS).describe("Of pictures: map (the default) or globe"),
  centre: numbers.describe("The longitude and latitude in the middle of a globe"),
};
