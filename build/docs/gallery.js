// The gallery: its page, and a small picture of each built-in case.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { anchor, cell, page, table } from "./markdown.js";

/** Settings for the cases whose own run takes well over ten seconds. */
export const LIGHTER = {
  "terrain-flow": { "time.duration": "8min" },
  "baroclinic-wave": { "grid.nx": 80, "grid.ny": 40 },
  "moist-baroclinic-wave": { "grid.nx": 80, "grid.ny": 40 },
  supercell: { "grid.nx": 64, "grid.ny": 32 },
  "flapping-membranes": { "time.steps": 60 },
  "andes-global": { "time.duration": "3d" },
  barchan: { "time.duration": "4min" },
  "galewsky-jet": { "mesh.level": 5 },
  "balanced-vortex": { "time.duration": "1d" },
  "octahedral-baroclinic-wave": { "mesh.rows": 16 },
  "epic-baroclinic-wave": { "grid.spacing": 480000 },
  "held-suarez": { "grid.spacing": 960000 },
  "great-dark-spot": { "time.duration": "5d" },
  "weno-density-current": { "mesh.nx": 60, "mesh.ny": 15 },
  "weno-bubble": { "mesh.nx": 12, "mesh.ny": 18 },
  "weno-bubble-3d": { "time.duration": 20 },
  "nested-mountain": { "time.duration": "1h" },
};

const WIDTH = 440;
const COLOURS = 128;

const commandOf = (name, settings = {}) => ["foehn run", name, ...Object.entries(settings).map(([key, value]) => `--set ${key}=${value}`)].join(" ");

export function galleryPage(cases) {
  const models = [...new Set(cases.map(({ model }) => model))];
  const rowOf = ({ name, summary }) => [
    `![${name}](gallery/${name}.png)`,
    [`\`${commandOf(name)}\``, cell(summary), ...(LIGHTER[name] ? [`Drawn from a lighter run: \`${commandOf(name, LIGHTER[name])}\``] : [])].join("<br><br>"),
  ];
  return page(
    "# Gallery",
    "Every built-in case, by model, with the `final.png` of its run in small. `foehn show NAME` prints a case to start your own from,\nand `npm run docs` writes this page.",
    models.map((model) => `[${model}](${anchor(model)})`).join(" · "),
    models.map((model) => [`## ${model}`, table(["Picture", "Case"], cases.filter((given) => given.model === model).map(rowOf))]),
  );
}

let renderer;

async function loadRenderer() {
  const [resvg, { default: gifenc }, { encode }] = await Promise.all([import("@resvg/resvg-wasm"), import("gifenc"), import("fast-png")]);
  await resvg.initWasm(readFileSync(createRequire(import.meta.url).resolve("@resvg/resvg-wasm/index_bg.wasm")));
  return { ...resvg, ...gifenc, encode, font: readFileSync(fileURLToPath(new URL("../../dist/assets/DejaVuSans.ttf", import.meta.url))) };
}

/** A palette keeps the PNG small. */
export async function shrunk(svg) {
  const { Resvg, quantize, applyPalette, encode, font } = await (renderer ??= loadRenderer());
  const { pixels, width, height } = new Resvg(svg, { fitTo: { mode: "width", value: WIDTH }, font: { fontBuffers: [font], defaultFontFamily: "DejaVu Sans" } }).render();
  const palette = quantize(pixels, COLOURS);
  return encode({ width, height, channels: 1, depth: 8, palette, data: applyPalette(pixels, palette) }, { zlib: { level: 9 } });
}

export async function pictureOf({ runCase, plot }, name) {
  const out = mkdtempSync(path.join(tmpdir(), "foehn-gallery-"));
  try {
    await runCase(name, { set: LIGHTER[name], out, picture: false });
    return await shrunk(await plot(path.join(out, "output.nc"), { format: "svg" }));
  } finally {
    rmSync(out, { recursive: true });
  }
}
