// Importing this defines <foehn-view>. Its exports are a promise to users, and a test guards the list.
import { FoehnView, type ViewEvents } from "./element.js";

export type { Reading } from "./display.js";
export { FoehnView, type ViewDescription, type ViewEvents, type ViewProgress } from "./element.js";

type Events = { [Type in keyof ViewEvents]: CustomEvent<ViewEvents[Type]> };

declare global {
  interface HTMLElementTagNameMap {
    "foehn-view": FoehnView;
  }
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface GlobalEventHandlersEventMap extends Events {}
}

if (globalThis.customElements && !customElements.get("foehn-view")) customElements.define("foehn-view", FoehnView);
