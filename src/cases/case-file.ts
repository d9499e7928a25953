import { invalidFile } from "../base/errors.js";
import { startsWith } from "../io/bytes.js";
import { folderOf, openSource, pathIn, stemOf } from "../io/files.js";
import { textAttribute } from "../io/netcdf/dataset.js";
import { withDataset } from "../io/netcdf/open.js";
import { readText } from "../io/text.js";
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

export async function readCaseFile(file: string): Promise<Case> {
  const source = openSource(file);
  try {
    if (["CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF"].some((signature) => startsWith(source.read(0, 4), signature))) return embeddedCase(file);
    const found = await parseCase(readText(source, MOST_BYTES), file);
    return validateCase({ name: stemOf(file), ...mapPaths(found, await outlineOf(found.model), (path) => pathIn(folderOf(file), path)) });
  } finally {
    source.close();
  }
}
