// Writes the generated pages of docs/. Its arguments are files of results from `foehn verify`, for the validation table.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { listCases, readCase } from "../../dist/lib/index.js";
import { parseResults, validationPage } from "./validation.js";

const inDocs = (name) => new URL(`../../docs/${name}`, import.meta.url);
const earlier = (name) => (existsSync(inDocs(name)) ? readFileSync(inDocs(name), "utf8") : "");

const cases = await Promise.all((await listCases()).map(({ name }) => readCase(name)));
const results = process.argv.slice(2).flatMap((file) => parseResults(readFileSync(file, "utf8")));
writeFileSync(inDocs("validation.md"), validationPage(cases, earlier("validation.md"), results));
