import { type BuiltInCase, atLeast, atMost, checksOf, exact, invariant } from "./checks.js";
import { C_GRIDS, PEIXOTO, RADIUS, atLevel, nodalApproach, orderOf, overOther } from "./sphere.js";

const GALEWSKY = "Galewsky et al. 2004";
const UNPERTURBED = { "define.bump": 0, "exact.steady": true };
const TRISK = C_GRIDS["TRiSK, HR95"];

export const galewskyJet: BuiltInCase = {
  name: "galewsky-jet",
  summary: `An unstable jet that rolls up into vortices (${GALEWSKY}, ${PEIXOTO})`,
  model: "mesh-shallow-water",
  mesh: { level: 6, optimise: "hr95", radius: RADIUS },
  define: { south: "pi / 7", north: "pi / 2 - south", inside: "(lat * deg - south) * (north - lat * deg)", bump: 120 },
  initial: {
    balancedDepth: 10_000,
    h: "bump * cos(lat * deg) * exp(-(3 * lon * deg)^2 - (15 * (45 - lat) * deg)^2)",
    u: "inside > 0 ? 80 * exp(4 / (north - south)^2 - 1 / inside) : 0",
  },
  scheme: { method: "consistent", edgePv: "apvm" },
  time: { duration: "6d" },
  output: { interval: "6h", variables: ["vorticity", "h", "u", "v", "pv"], centre: [-150, 65] },
  checks: [
    ...checksOf("the balanced depth", { set: { ...UNPERTURBED, ...atLevel(3), "time.steps": 0 } }, [
      ["south of the jet", "h_max", exact(10_158.18617, 1e-6, "quadrature of the balance")],
      ["north of the jet", "h_min", exact(9071.207938, 1e-6, "quadrature of the balance")],
    ]),
    ...checksOf("level 4, 2 days", { set: { ...atLevel(4), "time.duration": "2d" }, other: { "scheme.edgePv": "mean" } }, [
      ["drift of the mass", "h_drift", invariant("conservation", 0, 1e-13)],
      ["potential enstrophy with APVM less that without", "enstrophy_change - other_enstrophy_change", atMost(0, PEIXOTO)],
    ]),
    ...checksOf("unperturbed, 15 days", { set: { ...UNPERTURBED, ...TRISK, "time.duration": "15d" }, other: C_GRIDS["consistent, HR95"], full: true }, [
      ["doublings of the error from the consistent scheme to TRiSK", orderOf("h_l2_error"), { kind: "published", source: PEIXOTO, expected: 0, tolerance: 1 }],
    ]),
    ...checksOf("day 6", { set: TRISK, other: C_GRIDS["consistent, HR95"], reference: { ...C_GRIDS["consistent, HR95"], "scheme.edgePv": "apvm", ...atLevel(7) }, full: true }, [
      ["distance of the PV from a finer run: TRiSK over consistent", overOther("pv_l2_difference"), atLeast(1, PEIXOTO)],
    ]),
    ...checksOf("day 6", { set: {}, other: C_GRIDS["consistent, HR95"], full: true }, [["potential enstrophy with APVM less that without", "enstrophy_change - other_enstrophy_change", atMost(0, PEIXOTO)]]),
    ...nodalApproach("h", "4d", 5),
  ],
};
