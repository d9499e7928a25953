import { invalidFile, invalidOption } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { refuse } from "../base/validate.js";
import { startsWith } from "../io/bytes.js";
import { exists, folderOf, openSource, pathIn, stemOf } from "../io/files.node.js";
import { textAttribute } from "../io/netcdf/dataset.js";
import { withDataset } from "../io/netcdf/open.js";
import { readText } from "../io/text.js";
import { BUILT_IN } from "./built-in/index.js";
import { mapPaths, outlineOf } from "./outline.js";
import type { Case } from "./registry.js";
import { parseCase } from "./text.js";
import { validateCase } from "./validate.js";

const MOST_BYTES = 16 * 2 ** 20;

/** The case that made an output file or a checkpoint. */
function embeddedCase(file: string): Promise<Case> {
  return withDataset(file, (dataset) => {
    const text = textAttribute(dataset, "case");
    if (text === "") throw invalidFile(file, "is NetCDF, and holds no case. For a plume in its winds, use foehn plume --wind.");
    return parseCase(text, `The case in ${file}`);
  });
}

function readCaseFile(file: string): Case | Promise<Case> {
  const source = openSource(file);
  try {
    if (["CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF"].some((signature) => startsWith(source.read(0, 4), signature))) return embeddedCase(file);
    const found = parseCase(readText(source, MOST_BYTES), file);
    return validateCase({ name: stemOf(file), ...mapPaths(found, outlineOf(found.model), (path) => pathIn(folderOf(file), path)) });
  } finally {
    source.close();
  }
}

/** A case as given, the built-in one of that name, or the one in that file. */
export async function resolveCase(given: Case | string): Promise<Case> {
  if (typeof given !== "string") return validateCase(given);
  if (given === "") refuse("The case", given, "a name or a file");
  const builtIn = BUILT_IN.find(({ name }) => name === given);
  if (builtIn) return validateCase(builtIn);
  if (exists(given) || /[./\\]/.test(given)) return readCaseFile(given);
  throw invalidOption("case", `There is no built-in case or file ${quoted(given)}. ${suggestion(given, BUILT_IN.map(({ name }) => name as string))}`);
}
