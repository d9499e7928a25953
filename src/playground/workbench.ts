// The page of one experiment.
import { type FoehnError, messageOf } from "../base/errors.js";
import { formatBytes } from "../base/text.js";
import { fileNameOf } from "../cases/file-name.js";
import type { Case } from "../cases/registry.js";
import { type Settings, applySettings } from "../cases/settings.js";
import { MOST_BYTES } from "../runtime/heap.js";
import { make, setAttributes } from "../view/dom.js";
import type { FoehnView, ViewDescription } from "../view/index.js";
import { Controls } from "./controls.js";
import { Diagnostics } from "./diagnostics.js";
import { filesFor, pathsIn, placeKeyOf } from "./dropped.js";
import { Editor } from "./editor.js";
import { type Experiment, SHOWN, linkOf } from "./link.js";
import { type Page, download, tabs } from "./page.js";
import { Toolbar } from "./toolbar.js";
import { splitSummary } from "./words.js";

/** What a case may take before the visitor is asked. */
const MEBIBYTES = 512;
/** Painting changes the case many times a second, and browsers limit how often an address may change. */
const SETTLE_MILLISECONDS = 250;

export class Workbench implements Page {
  readonly element: HTMLElement;
  given: Case;
  private readonly view: FoehnView;
  private readonly controls: Controls = new Controls((changed) => void this.run(changed));
  private readonly editor: Editor = new Editor((changed) => void this.run(changed));
  private readonly diagnostics: Diagnostics = new Diagnostics();
  private readonly toolbar: Toolbar;
  private readonly heading: HTMLElement = make("div", { class: "heading" });
  private readonly remedies: HTMLElement = make("div", { slot: "remedy", class: "actions" });
  private readonly tip: HTMLElement = make("p", { class: "hint tip" });
  private readonly eraser: HTMLElement = make("button", { type: "button", click: () => this.change({ additions: "" }) }, "Clear painting");
  /** The last case that started. */
  private good: Case | undefined;
  private address: string = location.hash;
  private settling: ReturnType<typeof setTimeout> | undefined;

  constructor(
    { case: given, shown }: Experiment,
    private readonly tell: (message: string) => void,
    private readonly chooseFiles: () => void,
  ) {
    this.given = given;
    const view = (this.view = make("foehn-view", { ...shown, record: true, "memory-limit": MEBIBYTES }, this.remedies));
    this.toolbar = new Toolbar(view, () => this.settle());
    view.addEventListener("foehn-ready", ({ detail }) => this.started(detail));
    view.addEventListener("foehn-frame", ({ detail }) => (this.diagnostics.take(detail), view.playing || this.showHash()));
    view.addEventListener("foehn-paint", ({ detail }) => ((this.given = detail), this.settle()));
    view.addEventListener("foehn-error", ({ detail }) => this.failed(detail));
    view.addEventListener("foehn-pick", ({ detail: { position: { lon, lat } } }) => {
      const key = placeKeyOf(this.given);
      if (key) this.change({ [key]: [lon, lat].map((degrees) => Number(degrees.toFixed(2))) });
    });
    for (const type of ["foehn-play", "foehn-pause"]) view.addEventListener(type, () => this.showHash());

    const save = (label: string, ending: string, contents: () => Promise<Blob>): HTMLElement =>
      make("button", { type: "button", "aria-label": `Download ${label}`, click: () => contents().then((blob) => download(`${fileNameOf(this.given)}.${ending}`, blob), (error: unknown) => tell(messageOf(error))) }, label);
    const downloads = [save("Case", "toml", async () => new Blob([await this.editor.textOf(this.given)])), save("NetCDF", "nc", () => view.output()), save("PNG", "png", () => view.picture())];
    const share = make("button", { type: "button", class: "primary", click: () => this.share() }, "Copy link");
    const actions = make("div", { class: "actions" }, share, this.eraser, this.tip, make("div", { class: "group downloads" }, make("span", { class: "hint" }, "Download"), ...downloads));
    const panels = tabs({ Settings: this.controls.element, "Case file": this.editor.element, Diagnostics: this.diagnostics.element }, () => (this.diagnostics.draw(), this.showHash()));
    this.element = make("div", { class: "workbench" }, this.heading, make("div", { class: "stage" }, this.toolbar.element, view, actions), panels);
    this.showHeading();
    void this.run(given, false);
  }

  get title(): string {
    return this.given.name ?? "case";
  }

  leave(): void {
    clearTimeout(this.settling);
  }

  async run(given: Case, changed: boolean = true): Promise<void> {
    const { view } = this;
    // Another case may lack the field or the slice that is shown.
    if (changed && (given.model !== this.given.model || given.name !== this.given.name)) setAttributes(view, { variable: undefined, slice: undefined, view: undefined });
    this.given = given;
    const files = await filesFor(given);
    await this.mirror();
    if (given !== this.given) return;
    view.files.clear();
    for (const [path, file] of files) view.files.set(path, file);
    this.diagnostics.clear();
    view.load(given).catch(() => {});
  }

  private async change(settings: Settings): Promise<void> {
    await this.run(await applySettings(this.given, settings));
  }

  private started(description: ViewDescription): void {
    this.given = this.good = description.case;
    this.toolbar.show(description);
    this.diagnostics.describe(description);
    this.editor.showProblem(undefined);
    this.showHash();
    void this.mirror();
  }

  private failed(error: FoehnError): void {
    const [{ code, facts, message }, { view, good, given }] = [error, this];
    const remedy = (label: string, act: () => unknown): HTMLElement => make("button", { type: "button", click: act }, label);
    const shown = SHOWN.filter((key) => String(facts.option).split(".")[0] === key && view.hasAttribute(key));
    const mayGrow = code === "too-large" && Number(facts.capacity) < MOST_BYTES && Number(facts.bytes) < MOST_BYTES;
    const remedies = [
      mayGrow && remedy(`Allow up to ${formatBytes(MOST_BYTES)}`, () => (view.removeAttribute("memory-limit"), view.play())),
      facts.absent === true && remedy("Choose the file", this.chooseFiles),
      shown.length > 0 && remedy("Use the default", () => (view.removeAttribute(shown[0]), this.run(given))),
      good && good !== given && remedy("Undo the change", () => this.run(good)),
      !!facts.step && !!given.time?.step && given.model !== "elliptic" && remedy("Use an adaptive step", () => this.change({ "time.step": "" })),
      !!facts.step && !this.eraser.hidden && remedy("Clear painting", () => this.change({ additions: "" })),
    ];
    this.remedies.replaceChildren(...remedies.filter((each) => each instanceof HTMLElement));
    if (shown.length > 0 || facts.step) return;
    this.controls.showProblem(facts.option, message);
    this.editor.showProblem(error);
  }

  private settle(): void {
    clearTimeout(this.settling);
    this.settling = setTimeout(() => void this.mirror(), SETTLE_MILLISECONDS);
  }

  private link(): Promise<string | undefined> {
    return linkOf({ case: this.given, shown: Object.fromEntries(SHOWN.flatMap((key) => (this.view.hasAttribute(key) ? [[key, this.view.getAttribute(key)]] : []))) });
  }

  /** Brings the form, the text and the address up to the case. */
  private async mirror(): Promise<void> {
    const { given, view } = this;
    this.showHeading();
    this.eraser.hidden = !("additions" in given && given.additions?.length);
    const placeKey = placeKeyOf(given);
    const turning = this.toolbar.showsGlobe ? " The globe turns when it is dragged" : "";
    this.tip.textContent = view.hasAttribute("paint")
      ? `Drag over the picture to paint, or use the arrow keys and Enter.${turning && `${turning} with Shift.`}`
      : `${placeKey ? `Click the map to ${placeKey === "release.source" ? "release the plume" : "put the receptor"} there.` : "Point at the picture to read a value."}${turning && `${turning}.`}`;
    const [link] = await Promise.all([this.link(), this.controls.show(given), this.editor.show(given)]);
    if (given === this.given) this.setAddress(link ?? "#");
  }

  /** Unless the visitor has gone on to another. */
  private setAddress(link: string): void {
    if (location.hash !== this.address || !this.element.isConnected) return;
    history.replaceState(null, "", link);
    this.address = location.hash;
  }

  private showHeading(): void {
    const { physics, papers } = splitSummary(this.given.summary);
    const parts = [make("h1", { tabindex: -1 }, this.title), make("p", {}, physics && `${physics}. `, make("cite", {}, papers))];
    if (parts.map(({ textContent }) => textContent).join("") !== this.heading.textContent) this.heading.replaceChildren(...parts);
  }

  private showHash(): void {
    const { view, diagnostics } = this;
    if (view.playing || diagnostics.element.hidden) return diagnostics.showHash();
    const precision = view.getAttribute("precision") === "f32" ? " --precision f32" : "";
    view.state().then(({ steps, stateHash }) => view.playing || diagnostics.showHash({ stateHash, command: `foehn run ${fileNameOf(this.given)}.toml --set time.steps=${steps}${precision} --json` }), () => {});
  }

  private async share(): Promise<void> {
    const link = await this.link();
    if (!link) return this.tell("This case is too long for a link. Download it, and share the file.");
    this.setAddress(link);
    const copied = await (navigator.clipboard?.writeText(location.href).then(() => true, () => false) ?? false);
    const files = await pathsIn(this.given);
    this.tell(`${copied ? "The link is copied." : "The link is in the address bar. Copy it from there."}${files.length > 0 ? ` It holds no files, so send ${files.join(" and ")} with it.` : ""}`);
  }
}
