// Checks of the strips or tiles of a TIFF. The library trusts them: it leaves zeros for those that a header lacks, and damaged LZW fills the memory.
import type { GeoTIFFImage } from "geotiff";
import { invalidFile } from "../../base/errors.js";
import type { ByteSource } from "../bytes.js";
import { MOST_POINTS } from "./raster.js";

const LZW = 5;
const [CLEAR, END, FIRST_FREE, LAST_CODE] = [256, 257, 258, 4092];

/** Checks that the blocks cover the image and lie in the file. Returns where those that are packed by LZW begin. */
export async function checkBlocks({ name, size }: ByteSource, image: GeoTIFFImage): Promise<Set<number>> {
  const [width, height, { fileDirectory }] = [image.getTileWidth(), image.getTileHeight(), image];
  if (!(width >= 1 && height >= 1 && width * height <= MOST_POINTS)) throw invalidFile(name, `is damaged: its strips or tiles have ${Number(width)} x ${Number(height)} points.`);
  const count = Math.ceil(image.getWidth() / width) * Math.ceil(image.getHeight() / height);
  const tags = image.isTiled ? (["TileOffsets", "TileByteCounts"] as const) : (["StripOffsets", "StripByteCounts"] as const);
  const [offsets, lengths] = (await Promise.all(tags.map((tag) => fileDirectory.loadValue(tag)))).map((values) => Array.from((values ?? []) as ArrayLike<number>, Number));
  const planes = image.planarConfiguration === 2 ? image.getSamplesPerPixel() : 1;
  if (offsets.length !== count * planes || lengths.length !== offsets.length) throw invalidFile(name, `is damaged: it lists ${Math.min(offsets.length, lengths.length)} strips or tiles, and its size needs ${count * planes}.`);
  if (offsets.some((offset, block) => !(offset >= 0 && offset + lengths[block] <= size))) throw invalidFile(name, "is truncated: a strip or a tile lies beyond its end. Copy or download it again.");
  return new Set(fileDirectory.getValue("Compression") === LZW ? offsets : []);
}

/** Each code must be in the table by then, or be the next to enter it (TIFF 6.0, section 13). */
export function checkLzw(file: string, bytes: Uint8Array): void {
  // The first code after a clearing adds no entry.
  for (let bit = 0, width = 9, highest = END; bit < 8 * bytes.length; ) {
    const at = Math.floor(bit / 8);
    const code = (((bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2]) >> (24 - width - (bit % 8))) & ((1 << width) - 1);
    bit += width;
    if (code === END) return;
    if (code > Math.min(highest, LAST_CODE)) throw invalidFile(file, "is damaged: its compressed heights cannot be unpacked.");
    highest = code === CLEAR ? END : highest + 1;
    width = highest < FIRST_FREE ? 9 : highest + 1 >= 1 << width ? Math.min(12, width + 1) : width;
  }
}
