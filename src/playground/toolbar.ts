// The choices above a picture. Each is an attribute of the view.
import { formatNumber } from "../base/text.js";
import { type Attributes, make, setAttributes } from "../view/dom.js";
import type { FoehnView, ViewDescription } from "../view/element.js";
import { isOfSphere } from "../view/sheet.js";

const PACES: readonly (readonly [string, string])[] = [["60", "slow"], ["", "normal"], ["0", "flat out"]];

export class Toolbar {
  readonly element: HTMLElement = make("div", { class: "toolbar" });
  private layout: string = "";

  constructor(
    private readonly view: FoehnView,
    private readonly onChange: () => void,
  ) {}

  get showsGlobe(): boolean {
    return this.element.querySelector<HTMLSelectElement>("[name=view]")?.selectedOptions[0]?.text === "globe";
  }

  show({ variables, addable, case: given }: ViewDescription): void {
    const { view } = this;
    const sheet = view.subject?.sheet;
    const layout = JSON.stringify([variables, addable, sheet?.radius, sheet?.depths, given.name]);
    if (layout === this.layout) return;
    this.layout = layout;
    const usualView = "output" in given && given.output && ("view" in given.output || "centre" in given.output) && given.output.view !== "map" ? "globe" : "map";
    this.element.replaceChildren(
      ...(variables.length > 1 ? [this.choice("Field", "variable", variables.map(({ name, longName }, k) => [k > 0 ? name : "", longName]))] : []),
      ...(sheet && isOfSphere(sheet) ? [this.choice("View", "view", ["map", "globe"].map((name) => [name === usualView ? "" : name, name]))] : []),
      ...(sheet?.depths.length ? [this.slicer(sheet.depths)] : []),
      this.choice("Pace", "pace", PACES),
      this.choice("Precision", "precision", [["", "f64"], ["f32", "f32"]]),
      ...(addable.length > 0 ? [this.brush(addable, variables)] : []),
    );
  }

  private set(attributes: Attributes): void {
    setAttributes(this.view, attributes);
    this.onChange();
  }

  /** An empty value stands for no attribute. */
  private choice(label: string, attribute: string, options: readonly (readonly string[])[]): HTMLElement {
    const chosen = this.view.getAttribute(attribute) ?? "";
    const select: HTMLSelectElement = make("select", { name: attribute, change: () => this.set({ [attribute]: select.value || undefined }) }, ...options.map(([value, text]) => make("option", { value, selected: value === chosen }, text)));
    return make("label", {}, make("span", {}, label), select);
  }

  private slicer(depths: readonly { name: string; centres: readonly number[] }[]): HTMLElement {
    const [held, value] = (this.view.getAttribute("slice") ?? "").split("=");
    const centres = (): readonly number[] => depths.find(({ name }) => name === axis.value)?.centres ?? [];
    const fit = (index: number): void => void Object.assign(slider, { max: centres().length - 1, hidden: axis.value === "" }, { value: index });
    const apply = (): void => this.set({ slice: axis.value ? `${axis.value}=${formatNumber(centres()[slider.valueAsNumber], 6)}` : undefined });
    const options = [make("option", { value: "" }, "automatic"), ...depths.map(({ name }) => make("option", { value: name, selected: name === held }, `at one ${name}`))];
    const axis: HTMLSelectElement = make("select", { name: "slice", change: () => (fit(centres().length >> 1), apply()) }, ...options);
    const slider: HTMLInputElement = make("input", { type: "range", min: 0, "aria-label": "Position of the slice", input: apply });
    const distances = centres().map((centre) => Math.abs(centre - Number(value)));
    fit(distances.indexOf(Math.min(...distances)));
    return make("div", { class: "group" }, make("label", {}, make("span", {}, "Slice"), axis), slider);
  }

  private brush(addable: readonly string[], variables: ViewDescription["variables"]): HTMLElement {
    const strength: HTMLInputElement = make("input", { type: "number", step: "any", placeholder: "auto", change: () => this.set({ strength: strength.value || undefined }) });
    const amount = make("label", { hidden: true }, make("span", {}, "Amount"), strength);
    const paint = this.choice("Paint", "paint", [["", "off"], ...addable.map((name) => [name, name === "theta_prime" ? "warm air" : (variables.find((known) => known.name === name)?.longName ?? name)])]);
    paint.addEventListener("change", () => (amount.hidden = !this.view.hasAttribute("paint")));
    setAttributes(this.view, { paint: undefined, strength: undefined });
    return make("div", { class: "group" }, paint, amount);
  }
}
