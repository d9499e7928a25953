import { make } from "../view/dom.js";

/** One screen of the playground. */
export interface Page {
  readonly title: string;
  readonly element: HTMLElement;
  /** Stops its work. */
  leave?(): void;
}

export function failurePage(heading: string, message: string): Page {
  const back = make("a", { class: "button primary", href: "#" }, "Go to the gallery");
  return { title: heading, element: make("div", { class: "lead", role: "alert" }, make("h1", { tabindex: -1 }, heading), make("p", { class: "problem" }, message), make("p", {}, back)) };
}

/** Panels of which one shows at a time. The arrow keys move between them. */
export function tabs(panels: Readonly<Record<string, HTMLElement>>, onShow: () => void): HTMLElement {
  const entries = Object.entries(panels);
  const show = (chosen: number): void =>
    entries.forEach(([, panel], k) => {
      panel.hidden = k !== chosen;
      Object.assign(buttons[k], { ariaSelected: String(k === chosen), tabIndex: k === chosen ? 0 : -1 });
    });
  const buttons = entries.map(([label, panel], k) => {
    Object.assign(panel, { id: `panel-${k}`, role: "tabpanel", ariaLabel: label });
    const keydown = ({ key }: KeyboardEvent): void => {
      const next = key === "ArrowRight" || key === "ArrowLeft" ? buttons.at((k + (key === "ArrowRight" ? 1 : -1)) % entries.length) : undefined;
      next?.focus();
      next?.click();
    };
    return make("button", { type: "button", role: "tab", "aria-controls": panel.id, keydown, click: () => (show(k), onShow()) }, label);
  });
  show(0);
  return make("div", { class: "panels" }, make("div", { role: "tablist" }, ...buttons), ...Object.values(panels));
}

export function download(name: string, contents: Blob): void {
  const href = URL.createObjectURL(contents);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
