// The output of a run on a mesh as VTK's XML files: one for each record, and a collection that lists them by time.
import { invalidFile } from "../../base/errors.js";
import { escaped, formatNumber } from "../../base/text.js";
import { boolean, checkKeys, refuse } from "../../base/validate.js";
import { Elements } from "../../grid/elements/elements.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { Plane } from "../../grid/mesh/surface.js";
import { norm, plus } from "../../grid/mesh/vectors.js";
import type { FileInput } from "../bytes.js";
import { folderOf, pathIn, refuseExisting, stemOf, writeFile } from "../files.js";
import { meshIn } from "../mesh/read-mesh.js";
import { isMeshOutput } from "../mesh/regular-view.js";
import { type Dataset, type StoredVariable, textAttribute, variableNamed } from "../netcdf/dataset.js";
import { withDataset } from "../netcdf/open.js";
import { checkedOutput } from "../stored-output.js";
import { elementMeshIn, meshChangesIn, valuesAt } from "./stored.js";

/** VTK's numbers, by dimensions and corners. Any other is a polygon. */
const TYPES: Readonly<Record<string, number>> = { "2 3": 5, "2 4": 9, "3 4": 10, "3 5": 14, "3 6": 13, "3 8": 12 };
const [POLYGON, WEDGE] = [7, 13];
const CHUNK = 3 * 2 ** 12;

type Values = Float64Array | Float32Array | Int32Array | Uint8Array;

const base64 = (bytes: Uint8Array): string => Array.from({ length: Math.ceil(bytes.length / CHUNK) }, (_, k) => btoa(String.fromCharCode(...bytes.subarray(k * CHUNK, (k + 1) * CHUNK)))).join("");

/** As one block of zlib, after a header of sizes that is encoded by itself. */
async function dataArray(name: string, values: Values, components: number = 1): Promise<string> {
  const packed = new Uint8Array(await new Response(new Blob([values as Uint8Array<ArrayBuffer>]).stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer());
  const [type, header] = [values.constructor.name.replace("Array", "").replace("Uint", "UInt"), Uint32Array.of(1, values.byteLength, values.byteLength, packed.length)];
  return `<DataArray type="${type}" Name="${escaped(name)}"${components > 1 ? ` NumberOfComponents="${components}"` : ""} format="binary">${base64(new Uint8Array(header.buffer))}${base64(packed)}</DataArray>\n`;
}

const polygonsIn = ({ surface, corners, topology }: Mesh): Elements => new Elements(surface instanceof Plane ? surface : new Plane([0, 0]), corners.points.map((place) => place * surface.scale), topology);

/** Elements that wrap get copies of their far nodes, and `sources` has the node of each point. */
async function geometryOf(elements: Elements): Promise<{ sources: number[]; text: string }> {
  const [points, sources, corners, types] = [Array.from(elements.points, (place) => place * elements.surface.scale), [...Array(elements.nodes).keys()], elements.corners.slice(), new Uint8Array(elements.count)];
  const gap = Math.min(...elements.period.filter((length) => length > 0)) / 2;
  for (let element = 0; element < elements.count; element++) {
    const own = corners.subarray(elements.start[element], elements.start[element + 1]);
    types[element] = TYPES[`${elements.dimensions} ${own.length}`] ?? POLYGON;
    for (const [k, offset] of gap < Infinity ? elements.outline(element).entries() : []) {
      const place = plus(elements.at(own[0]), offset);
      if (norm(plus(place, elements.at(own[k]), -1)) < gap) continue;
      points.push(...place);
      own[k] = sources.push(own[k]) - 1;
    }
    // VTK's wedge runs the other way round.
    if (types[element] === WEDGE) own.set(elements.shapeOf(element).mirror.map((corner) => own[corner]));
  }
  const cells = await Promise.all([dataArray("connectivity", corners), dataArray("offsets", elements.start.slice(1)), dataArray("types", types)]);
  return { sources, text: `<Points>\n${await dataArray("points", Float64Array.from(points), 3)}</Points>\n<Cells>\n${cells.join("")}</Cells>\n` };
}

const document = (type: string, attributes: string, body: string): string => `<?xml version="1.0"?>\n<VTKFile type="${type}" version="0.1" byte_order="LittleEndian"${attributes}>\n<${type}>\n${body}</${type}>\n</VTKFile>\n`;

async function writeSeries(dataset: Dataset, file: string, force: boolean): Promise<void> {
  const polygons = isMeshOutput(dataset) && !dataset.attributes.has("foehn_centring") ? meshIn(dataset) : undefined;
  const meshAt = async (record: number): Promise<{ count: number; sources: number[]; text: string }> => {
    const elements = polygons ? polygonsIn(polygons) : elementMeshIn(dataset, record)?.primary.elements;
    if (!elements) throw invalidFile(dataset.name, "is not the output of a foehn run on a mesh. ParaView opens other output as it is, with its NetCDF reader.");
    return { count: elements.count, ...(await geometryOf(elements)) };
  };
  const [steady, times] = [meshChangesIn(dataset) ? undefined : await meshAt(0), [...(variableNamed(dataset, "time")?.read() ?? [])]];
  const pressures = [...(variableNamed(dataset, "pressure")?.read() ?? [])];
  const names = times.map((_, record) => `${stemOf(file)}-vtu/${String(record).padStart(4, "0")}.vtu`);
  if (!force) for (const path of [file, ...names.map((name) => pathIn(folderOf(file), name))]) refuseExisting(path);
  const located = (...locations: string[]): StoredVariable[] => dataset.variables.filter((variable) => locations.includes(textAttribute(variable, "location")));
  for (const [record, name] of names.entries()) {
    const { count, sources, text } = steady ?? (await meshAt(record));
    const section = async (tag: string, variables: StoredVariable[], order?: number[]): Promise<string> => {
      const arrays = variables.flatMap((variable) => {
        const [values, Reals] = [valuesAt(variable, record), variable.type === "float32" ? Float32Array : Float64Array];
        if (variable.dimensions[1] !== "pressure") return dataArray(variable.name, Reals.from(order?.map((node) => values[node]) ?? values.subarray(0, count)));
        return pressures.map((pressure, k) => dataArray(`${variable.name}_${formatNumber(pressure, 6)}hPa`, Reals.from(values.subarray(k * variable.shape[2], k * variable.shape[2] + count))));
      });
      const shown = variables.find(({ name: own, dimensions }) => dimensions[0] === "time" && dimensions.length === 2 && own !== "cell_area");
      return `<${tag}${shown ? ` Scalars="${escaped(shown.name)}"` : ""}>\n${(await Promise.all(arrays)).join("")}</${tag}>\n`;
    };
    const piece = `${await section("PointData", located("node"), sources)}${await section("CellData", located("face", "volume"))}${text}`;
    writeFile(pathIn(folderOf(file), name), document("UnstructuredGrid", ' compressor="vtkZLibDataCompressor"', `<Piece NumberOfPoints="${sources.length}" NumberOfCells="${count}">\n${piece}</Piece>\n`));
  }
  writeFile(file, document("Collection", "", names.map((name, record) => `<DataSet timestep="${times[record]}" part="0" file="${escaped(name)}"/>\n`).join("")));
}

/** Converts the output of a run on any mesh for ParaView: `file`, which ends in .pvd, and a folder beside it with a .vtu for each record. */
export async function writeVtu(file: string, output: FileInput, options: { force?: boolean } = {}): Promise<void> {
  checkKeys("writeVtu", options, ["force"]);
  if (typeof file !== "string" || !/\.pvd$/i.test(file)) refuse("The file", file, "a name that ends in .pvd");
  await withDataset(output, (dataset) => writeSeries(isMeshOutput(dataset) ? checkedOutput(dataset) : dataset, file, boolean("force", options.force ?? false)));
}
