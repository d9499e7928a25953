import type { GeoTIFFImage } from "geotiff";
import { FoehnError, invalidFile, messageOf } from "../../base/errors.js";
import type { FileInput } from "../bytes.js";
import { openSource } from "../files.js";
import { type Raster, checkSize, evenly } from "./raster.js";
import { checkBlocks, checkLzw } from "./tiff-blocks.js";

/** By their EPSG codes: the foot and the US survey foot. */
const METRES_IN: Readonly<Record<number, number>> = { 9002: 0.3048, 9003: 1200 / 3937 };
const [GEOGRAPHIC, PIXEL_IS_POINT, WEB_MERCATOR] = [2, 2, 3857];

/** Opens the first image for one use. Only the strips or tiles that are asked for are read. */
async function withImage<T>(file: FileInput, use: (image: GeoTIFFImage, name: string) => T | Promise<T>): Promise<T> {
  const [{ GeoTIFF }, source] = [await import("geotiff"), openSource(file)];
  let packed = new Set<number>();
  const bytesAt = ({ offset, length }: { offset: number; length: number }): ArrayBuffer => {
    const bytes = Uint8Array.from(source.read(offset, length));
    if (packed.has(offset)) checkLzw(source.name, bytes);
    return bytes.buffer;
  };
  const fetch = async (slices: readonly { offset: number; length: number }[]): Promise<ArrayBuffer[]> => slices.map(bytesAt);
  try {
    const image = await (await GeoTIFF.fromSource({ fetch } as never)).getImage();
    checkSize(source.name, image.getWidth(), image.getHeight());
    packed = await checkBlocks(source, image);
    return await use(image, source.name);
  } catch (error) {
    throw error instanceof FoehnError ? error : invalidFile(source.name, `is truncated or damaged, or is a TIFF without coordinates (${messageOf(error)}).`);
  } finally {
    source.close();
  }
}

/** The first band of the first image. */
export function readGeoTiff(file: FileInput): Promise<Raster> {
  return withImage(file, (image, name) => {
    const [columns, rows, keys] = [image.getWidth(), image.getHeight(), image.getGeoKeys() ?? {}];
    if (image.getSamplesPerPixel() >= 3) throw invalidFile(name, "is a colour picture, not heights.");
    if (keys.ProjectedCSTypeGeoKey === WEB_MERCATOR) throw invalidFile(name, "is in Web Mercator, whose metres are not true. Convert it with: gdalwarp -t_srs EPSG:4326 IN OUT");
    const matrix = image.fileDirectory.getValue("ModelTransformation");
    if (matrix && (matrix[1] !== 0 || matrix[4] !== 0)) throw invalidFile(name, "is turned against its coordinates. Straighten it with: gdalwarp IN OUT");
    const [origin, spacing, hole] = [image.getOrigin(), image.getResolution(), image.getGDALNoData() ?? NaN];
    const [across, up] = [keys.ProjLinearUnitsGeoKey, keys.VerticalUnitsGeoKey].map((code) => METRES_IN[code as number] ?? 1);
    const [x, y] = [columns, rows].map((count, axis) => evenly(across * (origin[axis] + (keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : spacing[axis] / 2)), across * spacing[axis], count));
    const read: Raster["read"] = async ([top, bottom], [left, right]) => {
      const [band] = await withImage(file, (opened) => opened.readRasters({ samples: [0], window: [left, top, right, bottom] }));
      return Float64Array.from(band as ArrayLike<number>).map((height) => (height === hole || height === Math.fround(hole) ? NaN : up * height));
    };
    return { x, y, read, units: keys.GTModelTypeGeoKey === undefined ? undefined : keys.GTModelTypeGeoKey === GEOGRAPHIC ? "degrees" : "metres" };
  });
}
