import { FoehnError, invalidFile, messageOf } from "../../base/errors.js";
import type { ByteSource } from "../bytes.js";
import { type Raster, checkSize, evenly } from "./raster.js";

/** By their EPSG codes: the foot and the US survey foot. */
const METRES_IN: Readonly<Record<number, number>> = { 9002: 0.3048, 9003: 1200 / 3937 };
const [GEOGRAPHIC, PIXEL_IS_POINT, WEB_MERCATOR] = [2, 2, 3857];

/** The first band of the first image. */
export async function readGeoTiff(source: ByteSource): Promise<Raster> {
  const { fromArrayBuffer } = await import("geotiff");
  try {
    const image = await (await fromArrayBuffer(Uint8Array.from(source.read(0, source.size)).buffer)).getImage();
    const [columns, rows, keys] = [image.getWidth(), image.getHeight(), image.getGeoKeys() ?? {}];
    checkSize(source.name, columns, rows);
    if (image.getSamplesPerPixel() >= 3) throw invalidFile(source.name, "is a colour picture, not heights.");
    if (keys.ProjectedCSTypeGeoKey === WEB_MERCATOR) throw invalidFile(source.name, "is in Web Mercator, whose metres are not true. Convert it with: gdalwarp -t_srs EPSG:4326 IN OUT");
    const [origin, spacing, band] = [image.getOrigin(), image.getResolution(), (await image.readRasters({ samples: [0] }))[0]];
    const [across, up] = [keys.ProjLinearUnitsGeoKey, keys.VerticalUnitsGeoKey].map((code) => METRES_IN[code as number] ?? 1);
    const [x, y] = [columns, rows].map((count, axis) => evenly(across * (origin[axis] + (keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : spacing[axis] / 2)), across * spacing[axis], count));
    const hole = image.getGDALNoData() ?? NaN;
    const heights = Float64Array.from(band as ArrayLike<number>, (height) => (height === hole || height === Math.fround(hole) ? NaN : up * height));
    return { x, y, heights, units: keys.GTModelTypeGeoKey === undefined ? undefined : keys.GTModelTypeGeoKey === GEOGRAPHIC ? "degrees" : "metres" };
  } catch (error) {
    throw error instanceof FoehnError ? error : invalidFile(source.name, `is truncated or damaged, or is a TIFF without coordinates (${messageOf(error)}).`);
  }
}
