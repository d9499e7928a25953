import { listCases } from "../cases/index.js";
import { make } from "../view/dom.js";
import { LINK_VERSION } from "./link.js";
import type { Page } from "./page.js";
import { Thumbnails } from "./thumbnails.js";
import { spaced, splitSummary } from "./words.js";

/** In the order of the gallery. A model that is not here comes after them, under its name. */
const HEADINGS: ReadonlyMap<string, string> = new Map([
  ["all-scale", "Airflow and convection"],
  ["mesh-shallow-water", "Shallow water on the globe"],
  ["mesh-transport", "Transport on the globe"],
  ["transport", "Transport on grids"],
]);
/** Models with fewer cases share a heading. */
const LEAST_CASES = 2;

export async function galleryPage(chooseFiles: () => void): Promise<Page> {
  const [cases, thumbnails] = [await listCases(), new Thumbnails()];
  const headingOf = (model: string): string => HEADINGS.get(model) ?? (cases.filter((each) => each.model === model).length < LEAST_CASES ? "More" : spaced(model));
  const headings = new Set([...HEADINGS.values(), ...cases.map(({ model }) => headingOf(model)).filter((heading) => heading !== "More"), "More"]);
  const card = ({ name, summary }: (typeof cases)[number]): HTMLElement => {
    const [{ physics, papers }, canvas] = [splitSummary(summary), make("canvas", { "aria-hidden": "true" })];
    thumbnails.add(canvas, name);
    return make("li", {}, make("a", { class: "card", href: `#v=${LINK_VERSION}&case=${name}` }, canvas, make("h3", {}, name), make("p", {}, `${physics}.`), make("cite", {}, papers)));
  };
  const sections = [...headings].map((heading) => make("section", {}, make("h2", {}, heading), make("ul", { class: "cards" }, ...cases.filter(({ model }) => headingOf(model) === heading).map(card))));
  const lead = make(
    "div",
    { class: "lead" },
    make("h1", { tabindex: -1 }, "Weather models that run in this page"),
    make("p", {}, "Each case is computed on your own processor, with the same numbers as on the command line. Change it, paint into it, and share it as a link."),
    make("p", { class: "own" }, make("button", { type: "button", class: "primary", click: chooseFiles }, "Open your own file"), make("span", {}, "Winds, terrain, a sounding, a mesh or a case. It never leaves this machine.")),
  );
  return { title: "Playground", element: make("div", { class: "gallery" }, lead, ...sections), leave: () => thumbnails.stop() };
}
