// The papers that foehn implements, and which of them each check belongs to.

/** By the citation that checks and summaries use: what is taken from the paper. */
export const PAPERS = {
  "Jaruga et al. 2015": "MPDATA on structured grids, as in libmpdata++",
  "Iselin et al. 2002": "MPDATA on a grid that follows the tracer",
  "Smolarkiewicz 2006": "edge-based MPDATA",
  "Ahmad et al. 2006": "cell-centred MPDATA on adaptive triangles, and plumes",
  "Skamarock and Menchaca 2010": "high-order transport on geodesic meshes",
  "Mittal and Skamarock 2010": "limiters on geodesic meshes",
  "Peixoto 2016": "TRiSK and its consistent variant",
  Pudykiewicz: "nodal finite volumes on the sphere",
  "Piotrowski et al. 2016": "ADI preconditioners",
  "Piotrowski and Smolarkiewicz 2022": "Richardson preconditioners, from the talk on that paper",
  "Smolarkiewicz et al. 2019": "the all-scale perturbation equations",
  "Prusa and Gutowski 2006": "anelastic flow in mapped coordinates",
  "Ortiz and Smolarkiewicz 2006": "sand dunes",
  "Szmelter et al. 2015": "anelastic flow on unstructured meshes",
  "Benacchio and Klein 2016": "semi-implicit steps of the blended model; these notes print no results",
  "Chew et al. 2021": "the blended model and balanced assimilation",
  "Tsoutsanis and Drikakis 2016": "WENO on unstructured meshes",
  "Clark and Hall 1991": "nested grids",
  "Majewski et al. 2002": "GME",
  "Bao et al. 2012": "FIM; this report prints no results",
  "Dowling et al. 2006": "EPIC",
};

/** The methods of a model, where neither a check nor its case cites one of the papers. */
const OF_MODEL = {
  transport: "Jaruga et al. 2015",
  plume: "Jaruga et al. 2015",
  "all-scale": "Smolarkiewicz et al. 2019",
  "mesh-transport": "Skamarock and Menchaca 2010",
  gme: "Majewski et al. 2002",
  fim: "Bao et al. 2012",
  epic: "Dowling et al. 2006",
};

/** Cases that carry the name of a test from elsewhere, and that one of the papers runs. */
const OF_CASE = { supercell: "Piotrowski and Smolarkiewicz 2022", "flapping-membranes": "Piotrowski and Smolarkiewicz 2022" };

const citedIn = (text) => new RegExp(Object.keys(PAPERS).join("|")).exec(text)?.[0];

function ofMethod(given, { name, set = {} }) {
  if (name.startsWith("nodal")) return "Pudykiewicz";
  if (name.startsWith("iterated flux") || (set.model === "blended" && given.model !== "blended")) return "Benacchio and Klein 2016";
  return OF_MODEL[set.model];
}

/** The paper that a check cites, or else that of the method which it runs. */
export function paperOf(given, check) {
  const paper = citedIn(check.source) ?? ofMethod(given, check) ?? OF_CASE[given.name] ?? citedIn(given.summary) ?? OF_MODEL[given.model];
  if (!paper) throw new Error(`The check "${check.name}" of ${given.name} belongs to no paper. Give its model one in build/docs/papers.js.`);
  return paper;
}
