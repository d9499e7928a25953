// A steady release with decay, written to NetCDF and animated. Give wind files as arguments, or none. About ten seconds.
import { writeFileSync } from "node:fs";
import { analyticJet, createRuntime, netcdfOutput, plot, plume, readWind, simulation, windGrid } from "foehn";

const files = process.argv.slice(2);
const wind = files.length > 0 ? await readWind(files) : analyticJet();
const runtime = await createRuntime({ threads: 2 });
const model = plume(runtime, windGrid(wind), { wind, source: [-100, 40], mass: 1e6, release: "2d", halfLife: "2d" });

const output = netcdfOutput("out/plume.nc", model, { force: true });
await simulation(model, { duration: "2d", interval: "6h" }).run({ onRecord: () => output.record() });
output.close();
writeFileSync("out/plume.gif", await plot("out/plume.nc", { format: "gif" }));

console.log(`decayed ${Math.round(model.diagnostics().mass_decayed)} kg`);
wind.close?.();
runtime.dispose();
