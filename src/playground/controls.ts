// A form for a case, made from its model's schema.
import { messageOf } from "../base/errors.js";
import { isTable } from "../base/validate.js";
import { type Outline, choicesOf, outlineAt, outlineOf } from "../cases/outline.js";
import type { Case } from "../cases/registry.js";
import { applySettings, parseSettings } from "../cases/settings.js";
import { inline } from "../cases/text.js";
import { make, setAttributes } from "../view/dom.js";
import { spaced } from "./words.js";

/** A longer value, such as a field cell by cell, is left to the case file. */
const MOST_CHARACTERS = 2000;

interface Control {
  readonly row: HTMLElement;
  readonly input: HTMLInputElement | HTMLSelectElement;
  readonly problem: HTMLElement;
}

const valueAt = (given: Case, key: string): unknown => key.split(".").reduce((owner: unknown, name) => (isTable(owner) ? owner[name] : undefined), given);
const textOf = (value: unknown): string => (value === undefined ? "" : typeof value === "string" ? value : inline(value));

/** The dotted keys under a table: all that its schema has, or those of the case where the user names them. */
function keysUnder(outline: Outline, value: unknown, path: string): string[] {
  if (outline.type !== "object") return [path];
  const names = Object.keys(outline.properties ?? (isTable(value) ? value : {}));
  return names.flatMap((name) => {
    const child = outlineAt(outline, [name]);
    return child.properties ? keysUnder(child, isTable(value) ? value[name] : undefined, `${path}.${name}`) : [`${path}.${name}`];
  });
}

function optionsOf(outline: Outline): string[] | undefined {
  const choices = choicesOf(outline).map((choice) => (choice.type === "boolean" ? [true, false] : choice.enum));
  return choices.every(Boolean) ? choices.flat().map(String) : undefined;
}

export class Controls {
  readonly element: HTMLElement = make("div", { class: "controls" });
  private readonly controls: Map<string, Control> = new Map();
  private given: Case | undefined;
  private layout: string = "";
  private lastChanged: string | undefined;
  private changing: Promise<void> = Promise.resolve();

  constructor(private readonly onChange: (changed: Case) => void) {}

  /** The form stays as it is, with its focus and its open sections, while the case keeps its keys. */
  async show(given: Case): Promise<void> {
    this.given = given;
    const outline = await outlineOf(given.model);
    const sections = Object.entries(outline.properties ?? {}).filter(([name, { type }]) => type === "object" && name !== "diagnostics").map(([name, section]) => ({ name, section, keys: keysUnder(section, valueAt(given, name), name) }));
    const layout = JSON.stringify([given.name, sections.map(({ keys }) => keys)]);
    if (layout !== this.layout) {
      this.layout = layout;
      this.controls.clear();
      this.element.replaceChildren(...sections.filter(({ keys }) => keys.length > 0).map(({ name, section, keys }) => this.section(given, outline, name, section.description, keys)));
    }
    for (const [key, { input }] of this.controls) {
      const text = textOf(valueAt(given, key));
      input.disabled = text.length > MOST_CHARACTERS;
      // What is being typed is not overwritten.
      if (input.dataset.shown !== text || input.ariaInvalid) input.value = input.disabled ? "(long; see the case file)" : text;
      input.dataset.shown = text;
    }
    this.blame(undefined, "");
  }

  /** Puts a run's refusal under the key that it names, or else under the one that was changed last. */
  showProblem(option: unknown, message: string): void {
    const named = [...this.controls.keys()].filter((key) => key === option || key.endsWith(`.${String(option)}`));
    this.blame(named.length === 1 ? named[0] : this.lastChanged, message);
  }

  private blame(culprit: string | undefined, message: string): void {
    for (const [key, { row, input, problem }] of this.controls) {
      problem.textContent = key === culprit ? message : "";
      setAttributes(input, { "aria-invalid": key === culprit && "true" });
      for (let details = key === culprit ? row.closest("details") : null; details; details = details.parentElement?.closest("details") ?? null) details.open = true;
    }
  }

  private section(given: Case, outline: Outline, name: string, description: string | undefined, keys: readonly string[]): HTMLElement {
    const [set, unset] = [true, false].map((wanted) => keys.filter((key) => (valueAt(given, key) !== undefined) === wanted).map((key) => this.control(key, outlineAt(outline, key.split("."))).row));
    const rest = set.length > 0 && unset.length > 0 ? [make("details", { class: "more" }, make("summary", {}, `${unset.length} more`), ...unset)] : unset;
    return make("details", { open: set.length > 0 && name !== "output" }, make("summary", {}, name === "define" ? "Definitions" : spaced(name)), description && make("p", { class: "hint" }, description), ...set, ...rest);
  }

  private control(key: string, outline: Outline): Control {
    const [id, options] = [`control-${this.controls.size}`, optionsOf(outline)];
    const shared = { id, name: key, "aria-describedby": `${id}-hint ${id}-problem`, change: (): void => void (this.changing = this.changing.then(() => this.change(key, input.value))) };
    const input: Control["input"] = options
      ? make("select", shared, make("option", { value: "" }, "default"), ...options.map((option) => make("option", {}, option)))
      : make("input", { ...shared, type: "text", placeholder: "default", spellcheck: "false", autocomplete: "off", autocapitalize: "off" });
    const problem = make("p", { class: "problem", id: `${id}-problem`, role: "alert" });
    const row = make("div", { class: "control" }, make("label", { for: id }, key.slice(key.indexOf(".") + 1)), input, make("p", { class: "hint", id: `${id}-hint` }, outline.description ?? ""), problem);
    this.controls.set(key, { row, input, problem });
    return { row, input, problem };
  }

  private async change(key: string, text: string): Promise<void> {
    const given = this.given as Case;
    this.lastChanged = key;
    try {
      this.onChange((this.given = await applySettings(given, await parseSettings(given, [`${key}=${text}`]))));
    } catch (error) {
      this.blame(key, messageOf(error));
    }
  }
}
