// A thread that steps some of an ensemble's members, which a case or a module of the user's builds.
import { builderFrom } from "../assimilation/ensemble/member.js";
import { serveShift } from "../assimilation/ensemble/threads.node.js";
import type { Recipe } from "./members.js";

await serveShift(async (given) => {
  const recipe = given as Recipe | { module: string };
  return "module" in recipe ? builderFrom(recipe.module) : (await import("./members.js")).memberBuilder(recipe, []);
});
