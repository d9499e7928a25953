import { invalidOption } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { refuse } from "../base/validate.js";
import { exists } from "../io/files.js";
import { BUILT_IN } from "./built-in/index.js";
import type { Case } from "./registry.js";
import { validateCase } from "./validate.js";

/** A case as given, the built-in one of that name, or the one in that file. */
export async function resolveCase(given: Case | string): Promise<Case> {
  if (typeof given !== "string") return validateCase(given);
  if (given === "") refuse("The case", given, "a name or a file");
  if (Object.hasOwn(BUILT_IN, given)) return validateCase(await BUILT_IN[given]());
  if (exists(given) || /[./\\]/.test(given)) return (await import("./case-file.js")).readCaseFile(given);
  throw invalidOption("case", `There is no built-in case or file ${quoted(given)}. ${suggestion(given, Object.keys(BUILT_IN))}`);
}
