import { type Command, Option } from "commander";
import { sum } from "../base/arrays.js";
import { invalidOption } from "../base/errors.js";
import { counted, formatNumber, quoted } from "../base/text.js";
import { positive } from "../base/validate.js";
import type { MeshSpec } from "../cases/mesh.js";
import { OPTIMISATIONS } from "../grid/mesh/icosahedron.js";
import { meshQuality } from "../grid/mesh/quality.js";
import { refuseExisting, replaceFile } from "../io/files.js";
import { regularView, writeDataset } from "../io/mesh/regular-view.js";
import { MESH_FORMATS, type WriteMeshOptions, writeMesh } from "../io/mesh/write-mesh.js";
import { withDataset } from "../io/netcdf/open.js";
import { toNumber } from "./flags.js";
import { columns, printJson, printable } from "./terminal.js";

interface MeshFlags extends Omit<MeshSpec, "file">, WriteMeshOptions {
  out?: string;
  remap?: number;
  json?: boolean;
}

async function remapOutput(file: string | undefined, { out, remap, force: _, ...others }: MeshFlags): Promise<void> {
  const [idle] = Object.keys(others);
  if (file === undefined || out === undefined || idle) throw invalidOption("remap", `--remap takes the output.nc of a run and --out${idle ? `, and no --${idle}` : ""}.`);
  await withDataset(file, async (dataset) => {
    const view = await regularView(dataset, positive("--remap", remap));
    replaceFile(out, (sink) => writeDataset(sink, view));
  });
}

async function inspectGmsh(file: string | undefined, { out, force, json, ...others }: MeshFlags): Promise<void> {
  const [idle] = Object.keys(others);
  if (idle) throw invalidOption(idle, `--${idle} is not for a Gmsh mesh.`);
  const mesh = (await import("../io/elements/read-gmsh.js")).readGmsh(file as string);
  if (out !== undefined) writeMesh(out, mesh, { force });
  const [{ dimensions, nodes, elements }, size, boundaries] = [mesh, sum(mesh.cellAreas()), [...mesh.primary.boundaries].map(([name, { length }]) => [name, length] as const)];
  if (json) printJson({ dimensions, nodes, elements, size, boundaries: Object.fromEntries(boundaries) });
  else console.log(`${mesh}\n${columns([["  size", `${formatNumber(size, 7)} m${dimensions}`], ...boundaries.map(([name, count]) => [printable(`  boundary ${quoted(name)}`), counted(count, dimensions === 2 ? "side" : "face")])])}`);
}

async function makeOrInspect(file: string | undefined, { out, format, force, json, ...spec }: MeshFlags): Promise<void> {
  if (out === undefined && format !== undefined) throw invalidOption("format", "--format needs --out, the file to write.");
  const mesh = await (await import("../cases/mesh.js")).meshOf({ ...spec, file });
  if (out !== undefined) writeMesh(out, mesh, { format, force });
  const facts = { ...meshQuality(mesh), ...(mesh.period ? { period: mesh.period } : { radius: mesh.radius as number }) };
  if (json) printJson(facts);
  else console.log(`${mesh}\n${columns(Object.entries(facts).map(([name, value]) => [`  ${name}`, [value].flat().map((number) => formatNumber(number, 7)).join(" x ")]))}`);
}

export function addMeshCommand(program: Command): void {
  program
    .command("mesh")
    .description("make a geodesic mesh, or inspect or convert the mesh in a file")
    .argument("[file]", "a Gmsh, MPAS, UGRID, ICON or corner-list mesh, or the output.nc of a run (default: make one)")
    .option("--level <n>", "bisections of the icosahedron (default: 5, which is 10242 cells)", toNumber)
    .addOption(new Option("--optimise <method>", "of the nodes (default: scvt)").choices(OPTIMISATIONS))
    .option("--density <formula>", "in lon, lat, x, y and z; the spacing goes as its power -1/4")
    .option("--radius <m>", "of the planet (default: the file's, or the Earth's)", toNumber)
    .option("--rotate <x,y,z>", "turn it by these degrees about the three axes", (text) => text.split(",").map(toNumber))
    .option("--dual", "take the cells round the file's vertices: a Voronoi mesh from triangles")
    .option("--renumber", "put the file's neighbours near in memory")
    .option("--out <file>", "write it as NetCDF")
    .addOption(new Option("--format <layout>", "of that file (default: ugrid)").choices(MESH_FORMATS))
    .option("--remap <degrees>", "instead, write a run's fields on a longitude-latitude grid of this spacing", toNumber)
    .option("--force", "replace the file if it exists")
    .option("--json", "print the mesh's figures as one JSON object")
    .action(async (file: string | undefined, flags: MeshFlags) => {
      if (flags.out !== undefined && !flags.force) refuseExisting(flags.out);
      await (/\.msh\d*$/i.test(file ?? "") ? inspectGmsh : flags.remap === undefined ? makeOrInspect : remapOutput)(file, flags);
      if (flags.out !== undefined) console.error(printable(`Wrote ${flags.out}`));
    });
}
