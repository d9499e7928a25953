// npm run bench -- [--mpdata-peer NAME=COMMAND]... [--peer COMMAND] [--sphere-peer COMMAND] [--blended-peer COMMAND] [PART]...   Prints Markdown tables; docs/performance.md gives the method.
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { allScaleStep, elliptic } from "./all-scale.js";
import { assimilation } from "./assimilation.js";
import { blendedStep } from "./blended.js";
import { browser } from "./browser.js";
import { SCHEMES, foehn, median, problemOf, race } from "./contenders.js";
import { adaptiveCone, adaptivePlume, airOnMeshes, elements } from "./elements.js";
import { backward } from "./footprint.js";
import { globe } from "./globe.js";
import { hydrostatic } from "./hydrostatic.js";
import { mpdata, mpdataPeers, nameOf } from "./mpdata.js";
import { nested } from "./nested.js";
import { profile } from "./profile.js";
import { ranks } from "./ranks.js";
import { sphere } from "./sphere.js";
import { figure, printTable } from "./tables.js";
import { weno } from "./weno.js";

const { values: { peer, "mpdata-peer": peerCommands, "sphere-peer": spherePeer, "blended-peer": blendedPeer }, positionals } = parseArgs({ options: { peer: { type: "string" }, "mpdata-peer": { type: "string", multiple: true }, "sphere-peer": { type: "string" }, "blended-peer": { type: "string" } }, allowPositionals: true });

async function scaling() {
  const rows = [];
  for (const [small, large] of [[[256, 256], [810, 810]], [[1024, 1024], [3238, 3238]], [[64, 64, 64], [138, 138, 138]]]) {
    for (const scheme of Object.keys(SCHEMES)) {
      const contenders = { small: await foehn(problemOf(small), scheme), large: await foehn(problemOf(large), scheme) };
      const { ratio } = race(contenders);
      rows.push([`${nameOf(small)} to ${nameOf(large)} ${scheme}`, figure(ratio("small", "large")), ...Object.values(contenders).map(({ bytes, cells }) => figure(bytes / cells))]);
    }
  }
  printTable(["Ten times the cells", "Time per cell", "Bytes a cell, before", "after"], rows);
}

function startup() {
  const first = `import { cartesianGrid, createRuntime, mpdata } from "foehn";
    const solver = mpdata(await createRuntime(), cartesianGrid({ shape: [64, 64] }));
    solver.setCourant([0.3, 0.2].map((courant) => new Float64Array(64 * 65).fill(courant)));
    solver.setField(new Float64Array(64 * 64).fill(1));
    solver.advance(1);
    solver.getField();`;
  const time = (...args) => {
    const start = performance.now();
    execFileSync(process.execPath, args, { cwd: fileURLToPath(new URL("..", import.meta.url)) });
    return performance.now() - start;
  };
  const turns = Array.from({ length: 15 }, () => [time("-e", "0"), time("--input-type=module", "-e", first)]);
  const [bare, library] = [0, 1].map((column) => median(turns.map((turn) => turn[column])));
  printTable(["node -e 0", "To a first result", "Ratio"], [[`${figure(bare)} ms`, `${figure(library)} ms`, figure(library / bare)]]);
}

const PARTS = { mpdata, "mpdata-peers": () => mpdataPeers(peerCommands), scaling, startup, elliptic, "all-scale": () => allScaleStep(peer), globe, sphere: () => sphere(spherePeer), elements, "element-flow": airOnMeshes, "adaptive-cone": adaptiveCone, "adaptive-plume": adaptivePlume, blended: () => blendedStep(blendedPeer), assimilation, hydrostatic, weno, nested, ranks, browser, backward, profile };
const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". Choose from ${Object.keys(PARTS).join(", ")}.`);
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[name]();
