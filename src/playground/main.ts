// Shows the page that the address asks for, and takes files.
import { messageOf } from "../base/errors.js";
import { make } from "../view/dom.js";
import "../view/index.js";
import { caseWith } from "./dropped.js";
import { galleryPage } from "./gallery.js";
import { experimentIn } from "./link.js";
import { type Page, failurePage } from "./page.js";
import { racePage } from "./race.js";
import { Workbench } from "./workbench.js";

const NEWS_MILLISECONDS = 6000;

const part = (selector: string): HTMLElement => document.querySelector(selector) as HTMLElement;
const [main, toast, picker] = [part("main"), part("#toast"), part("#files") as HTMLInputElement];
let page: Page | undefined;
/** It is kept, with its pictures and the place to which it was scrolled. */
let gallery: { page: Page; scrolled: number } | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

/** A failure stays until it is dismissed. */
function tell(message: string, failed: boolean = false): void {
  clearTimeout(timer);
  toast.className = failed ? "failed" : "";
  toast.replaceChildren(...(message ? [make("span", {}, message), make("button", { type: "button", click: () => tell("") }, "Dismiss")] : []));
  if (message && !failed) timer = setTimeout(() => tell(""), NEWS_MILLISECONDS);
}

const chooseFiles = (): void => picker.click();

function show(next: Page): void {
  const first = !page;
  if (gallery && page === gallery.page) gallery.scrolled = scrollY;
  page?.leave?.();
  main.replaceChildren((page = next).element);
  document.title = `${next.title} · foehn`;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.getAttribute("href") === (location.hash || "#") && !(next instanceof Workbench) ? "page" : null;
  if (!first) main.querySelector("h1")?.focus({ preventScroll: true });
  scrollTo(0, next === gallery?.page ? gallery.scrolled : 0);
}

async function route(): Promise<void> {
  const { hash } = location;
  const open = (build: () => Page): void => void (hash === location.hash && show(build()));
  page?.leave?.();
  tell("");
  try {
    if (hash === "#race") return open(racePage);
    if (hash === "") {
      const { page: kept } = (gallery ??= { page: await galleryPage(chooseFiles), scrolled: 0 });
      return open(() => kept);
    }
    const experiment = await experimentIn(hash);
    open(() => new Workbench(experiment, tell, chooseFiles));
  } catch (error) {
    open(() => failurePage("This link does not open", messageOf(error)));
  }
}

async function take(files: readonly File[]): Promise<void> {
  if (files.length === 0) return;
  tell(`Reading ${files.map(({ name }) => name).join(", ")}…`);
  try {
    const given = { ...(await caseWith(files, page instanceof Workbench ? page.given : undefined)), checks: undefined };
    tell("");
    // Going back then returns to what was open before.
    history.pushState(null, "", location.href);
    show(new Workbench({ case: given, shown: {} }, tell, chooseFiles));
  } catch (error) {
    tell(messageOf(error), true);
  }
}

part("#open").addEventListener("click", chooseFiles);
picker.addEventListener("change", () => {
  void take([...(picker.files ?? [])]);
  picker.value = "";
});
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") void take([...event.dataTransfer.files]);
  });
}
addEventListener("hashchange", () => void route());
void route();
