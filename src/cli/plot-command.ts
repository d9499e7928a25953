import { extname } from "node:path";
import { type Command, Option } from "commander";
import { listOf } from "../base/text.js";
import { refuse } from "../base/validate.js";
import { folderOf, isFolder, pathIn, refuseExisting, replaceFile } from "../io/files.js";
import { PICTURE_FORMATS, type PlotOptions, plot } from "../plot/plot.js";
import { VIEWS } from "../plot/views.js";
import { namedNumbers, toPair } from "./flags.js";
import { printable } from "./terminal.js";

interface PlotFlags extends Omit<PlotOptions, "format"> {
  out?: string;
  gif?: boolean;
  force?: boolean;
}

export function addPlotCommand(program: Command): void {
  program
    .command("plot")
    .description("draw the output of a run as a picture or an animation")
    .argument("<output...>", "an output.nc, or the folder of a run; several are drawn side by side on one scale")
    .option("--out <file>", "a .png, .gif or .svg file (default: plot.png beside the first output)")
    .option("--gif", "animate all records (default file: plot.gif)")
    .option("--variable <name>", "a field, or a diagnostic to draw against time (default: the first field)")
    .option("--time <time>", "draw the record nearest to this time (default: the last)")
    .addOption(new Option("--scale <scale>", "of the values (default: log for a plume)").choices(["linear", "log"]))
    .option("--range <low,high>", "of the values", toPair("LOW,HIGH"))
    .option("--slice <axis=value>", "the plane to draw in three dimensions, as in z=50 or pressure=500, or a line in two, as in lon=-90", namedNumbers)
    .option("--whole", "show the whole map, not only the plume")
    .option("--mesh", "draw the edges of a mesh of elements (default: those of an adapted one)")
    .option("--no-mesh", "leave them out")
    .addOption(new Option("--view <view>", "of a sphere (default: the case's, or map)").choices(VIEWS))
    .option("--centre <lon,lat>", "draw a globe with this in the middle", toPair("LON,LAT"))
    .option("--columns <count>", "of several outputs, the pictures in a row (default: up to 3)", Number)
    .option("--force", "replace the picture if it exists")
    .action(async (outputs: string[], { out, gif, force, ...options }: PlotFlags) => {
      const files = outputs.map((output) => (isFolder(output) ? pathIn(output, "output.nc") : output));
      const target = out ?? pathIn(folderOf(files[0]), gif ? "plot.gif" : "plot.png");
      const formats = gif ? (["gif"] as const) : PICTURE_FORMATS;
      const format = formats.find((known) => extname(target).toLowerCase() === `.${known}`) ?? refuse("--out", target, `a file name that ends in ${listOf(formats.map((known) => `.${known}`), "or")}`);
      if (!force) refuseExisting(target);
      const picture = await plot(files, { ...options, format });
      replaceFile(target, (sink) => sink.write(0, picture));
      console.error(printable(`Wrote ${target}`));
    });
}
