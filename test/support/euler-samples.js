import { writeFileSync } from "node:fs";
import { ELEMENT_SAMPLES, gmshText, shakenLists } from "./element-samples.js";
import { scratchFile } from "./tools.js";

const [file, { nodes, elements }] = [scratchFile("solids.msh"), shakenLists("pyramids", 3, 2)];
writeFileSync(file, gmshText({ nodes: nodes.map((place) => place.map((length) => 900 * length)), elements }));
const ofMesh = Object.entries(ELEMENT_SAMPLES.changes).filter(([key]) => /^mesh\./.test(key) && !["mesh.level", "mesh.radius", "mesh.centring", "mesh.finest", "mesh.regions"].includes(key));
const box = { x: [0, 900], y: [0, 600] };
const warm = { define: { size: 250 }, initial: { theta: "9 * exp(-((x - 400)^2 + (z - 300)^2) / size^2)", u: "20 * sin(x / 290) + z / 50" } };

const euler = {
  cases: [
    { ...warm, mesh: { ...box, nx: 7, ny: 6, quadrilateralRows: 2 }, scheme: { epsilon: 1e-9 }, time: { duration: 0.7 } },
    { ...warm, mesh: { ...box, nx: 6, ny: 5, quadrilateralRows: 2, periodic: [true, false], refine: [{ x: [0, 140], z: [100, 300], levels: 2 }] }, time: { duration: 0.2 } },
    { ...warm, mesh: { ...box, nx: 4, ny: 4, layers: 3, top: 700, ground: "x / 9" }, ambient: { buoyancyFrequency: 0.01 }, scheme: { reconstruction: "component-wise", balanced: false }, time: { duration: 0.9 } },
    { ...warm, mesh: { file }, time: { duration: 1.2 } },
    { ...warm, mesh: { ...box, nx: 3, ny: 3, quadrilateralRows: 2, layers: 3, top: 700, ground: "x * y / 5000", refine: [{ where: "hypot(x - 450, y - 400) + z < 250" }] }, time: { duration: 0.6 } },
    {
      mesh: { x: [0, 1], y: [0, 1], nx: 7, ny: 6, element: "quadrilateral", periodic: [true, false] },
      physics: { gravity: 0 },
      initial: { rho: "x < 0.5 ? 1 : 0.125", p: "x < 0.5 ? 1 : 0.1", w: "x / 5" },
      exact: { rho: "1 + x * t" },
      scheme: { order: 5, centralWeight: 100 },
      time: { duration: 0.3 },
    },
  ],
  forRanks: [{ "mesh.nx": 40, "mesh.ny": 30, "mesh.quadrilateralRows": 5 }, { "mesh.nx": 40, "mesh.ny": 28, "mesh.refine": [{ z: [200, 260] }, { x: [0, 60], z: [100, 300], levels: 2 }] }],
  tooLarge: { "mesh.nx": 50_000, "mesh.ny": 50_000 },
  changes: {
    ...Object.fromEntries(ofMesh),
    ...{ "mesh.spacing": 110, "mesh.quadrilateralRows": 3, "mesh.ground": "x / 20", "mesh.periodic": [true, false], "mesh.finest": 80, "mesh.regions": [{ centre: [0, 0], radius: 100, spacing: 70 }], "mesh.refine": [{ x: [0, 100] }], "define.size": 200 },
    ...{ "physics.gravity": 5, "ambient.theta": 280, "ambient.buoyancyFrequency": 0.02, "ambient.pressure": 8e4, "exact.rho": 1 },
    ...{ "initial.theta": 1, "initial.pressure": "x", "initial.rho": 1, "initial.p": 9e4, "initial.u": 1, "initial.v": 1, "initial.w": 1 },
    ...{ "scheme.order": 5, "scheme.reconstruction": "component-wise", "scheme.weighting": "none", "scheme.stencilSize": 3, "scheme.centralWeight": 100, "scheme.epsilon": 1e-3, "scheme.balanced": false, "scheme.courantLimit": 0.3 },
    ...{ "output.slice": { y: 1 }, "output.remap": 50, "output.vtu": true },
  },
};

export const EULER_SAMPLES = { euler };
