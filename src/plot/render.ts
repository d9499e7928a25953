// SVG to pixels.
import { Resvg, initWasm } from "@resvg/resvg-wasm";
import * as gifencModule from "gifenc";
import { readBuiltFile, readPackageFile } from "../runtime/host.node.js";

const FRAME_MILLISECONDS = 160;
const LAST_FRAME_MILLISECONDS = 1500;

type Rendered = ReturnType<InstanceType<typeof Resvg>["render"]>;

/** Node gives the package a default export only, and bundlers give it named ones. */
const gifenc = "quantize" in gifencModule ? (gifencModule as unknown as typeof gifencModule.default) : gifencModule.default;

let font: Promise<Uint8Array> | undefined;

async function render<T>(svg: string, take: (image: Rendered) => T): Promise<T> {
  font ??= initWasm(readPackageFile("@resvg/resvg-wasm/index_bg.wasm")).then(() => readBuiltFile("assets/DejaVuSans.ttf"));
  const fontBuffers = [await font];
  const renderer = new Resvg(svg, { font: { fontBuffers, defaultFontFamily: "DejaVu Sans" } });
  const image = renderer.render();
  try {
    return take(image);
  } finally {
    image.free();
    renderer.free();
  }
}

export function toPng(svg: string): Promise<Uint8Array> {
  return render(svg, (image) => image.asPng());
}

export async function toGif(records: readonly number[], draw: (record: number) => string): Promise<Uint8Array> {
  const encoder = gifenc.GIFEncoder();
  // One palette, from the last frame, keeps colours from flickering. The colour bar puts all of them in it.
  const palette = await render(draw(records[records.length - 1]), ({ pixels }) => gifenc.quantize(pixels, 256));
  for (const record of records) {
    const delay = record === records.at(-1) ? LAST_FRAME_MILLISECONDS : FRAME_MILLISECONDS;
    await render(draw(record), ({ pixels, width, height }) => encoder.writeFrame(gifenc.applyPalette(pixels, palette), width, height, { palette, delay }));
  }
  encoder.finish();
  return encoder.bytes();
}
