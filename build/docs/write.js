// Writes the generated pages of docs/, and draws the pictures that the gallery lacks.
// Its arguments are files of results from `foehn verify`, which go into the validation table.
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import * as foehn from "../../dist/lib/index.js";
import { caseKeysPage } from "./case-keys.js";
import { galleryPage, pictureOf } from "./gallery.js";
import { libraryPage, readLibrary } from "./library.js";
import { parseResults, validationPage } from "./validation.js";

const inRoot = (name) => new URL(`../../${name}`, import.meta.url);
const inDocs = (name) => inRoot(`docs/${name}`);

/** The library does not export its schemas. */
async function readOutlines() {
  const contents = 'export { outlineOf } from "./outline.js"; export { MODELS } from "./registry.js";';
  const [resolveDir, outfile] = ["src/cases", "dist/docs/outlines.js"].map((name) => fileURLToPath(inRoot(name)));
  await build({ stdin: { contents, resolveDir }, outfile, bundle: true, format: "esm", platform: "node", packages: "external", define: { FOEHN_VERSION: '""' } });
  const { MODELS, outlineOf } = await import(inRoot("dist/docs/outlines.js"));
  return Object.fromEntries(await Promise.all(Object.keys(MODELS).map(async (model) => [model, await outlineOf(model)])));
}

const cases = await Promise.all((await foehn.listCases()).map(({ name }) => foehn.readCase(name)));
const results = process.argv.slice(2).flatMap((file) => parseResults(readFileSync(file, "utf8")));
writeFileSync(inDocs("validation.md"), validationPage(cases, readFileSync(inDocs("validation.md"), "utf8"), results));
writeFileSync(inDocs("reference.md"), libraryPage(readLibrary()));
writeFileSync(inDocs("case-keys.md"), caseKeysPage(await readOutlines()));
writeFileSync(inDocs("gallery.md"), galleryPage(cases));

mkdirSync(inDocs("gallery"), { recursive: true });
for (const file of readdirSync(inDocs("gallery"))) if (!cases.some(({ name }) => file === `${name}.png`)) rmSync(inDocs(`gallery/${file}`));
for (const { name } of cases.filter((given) => !existsSync(inDocs(`gallery/${given.name}.png`)))) {
  console.error(`Drawing ${name}`);
  writeFileSync(inDocs(`gallery/${name}.png`), await pictureOf(foehn, name));
}
