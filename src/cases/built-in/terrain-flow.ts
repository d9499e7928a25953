import { type BuiltInCase, checksOf, invariant, solenoidal } from "./checks.js";

const small = { "grid.nx": 25, "grid.ny": 25, "grid.nz": 17, "time.duration": "10min" };

export const terrainFlow: BuiltInCase = {
  name: "terrain-flow",
  summary: "The wind over a hill; set terrain.file and sounding.file for your own (Smolarkiewicz et al. 2019)",
  model: "all-scale",
  grid: { nx: 61, ny: 61, nz: 31, sides: "open", stretch: 10 },
  terrain: { height: "700 * exp(-(x / 1100)^2 - (y / 1500)^2)" },
  ambient: { buoyancyFrequency: 0.012, u: "6 + z / 1000", v: 1.5 },
  physics: { smagorinsky: 0.2 },
  time: { duration: "20min" },
  output: { interval: "2min", variables: ["w", "u", "v", "theta"] },
  checks: [
    ...checksOf("coarse", { set: small }, [solenoidal(1e-7)]),
    ...["anelastic", "compressible"].flatMap((equations) =>
      checksOf(`at rest, ${equations}`, { set: { ...small, "ambient.u": 0, "ambient.v": 0, "physics.equations": equations } }, [["greatest wind", "max(w_max, -w_min, u_max, -u_min)", invariant("rest stays rest")]]),
    ),
  ],
};
