// The case as TOML, with an error under the line at fault.
import { FoehnError, messageOf } from "../base/errors.js";
import type { Case } from "../cases/registry.js";
import { caseToToml, parseCase } from "../cases/text.js";
import { make, setAttributes } from "../view/dom.js";

const PAUSE_MILLISECONDS = 500;

/** The line that sets a dotted key, or failing that as much of it as can be found. A bare key may be in any table. */
export function lineOf(text: string, option: string): number | undefined {
  const wanted = option.replace(/\[\d+\]/g, "");
  let table = "";
  const keys = text.split("\n").map((line) => {
    const [header, key] = [/^\s*\[+([^\]]*)\]/.exec(line)?.[1], /^\s*"?([\w.-]+)"?\s*=/.exec(line)?.[1]];
    if (header !== undefined) return (table = header.trim());
    return key === undefined ? "" : table ? `${table}.${key}` : key;
  });
  const longestStart = keys.filter((key) => key !== "" && wanted.startsWith(`${key}.`)).sort((a, b) => b.length - a.length)[0];
  const index = [keys.indexOf(wanted), keys.findIndex((key) => key.endsWith(`.${wanted}`)), keys.indexOf(longestStart)].find((found) => found >= 0);
  return index === undefined ? undefined : index + 1;
}

export class Editor {
  readonly element: HTMLElement;
  private readonly text: HTMLTextAreaElement;
  private readonly mark: HTMLElement = make("div", { class: "mark", hidden: true });
  private readonly problem: HTMLElement = make("p", { class: "problem", id: "editor-problem", role: "alert" });
  /** The case that the text stands for, as TOML without comments. */
  private meaning: string = "";
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly onRun: (changed: Case) => void) {
    const input = (): void => {
      this.fit();
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.read(), PAUSE_MILLISECONDS);
    };
    const keydown = ({ key, ctrlKey, metaKey }: KeyboardEvent): void => void (key === "Enter" && (ctrlKey || metaKey) && this.run());
    this.text = make("textarea", { "aria-label": "The case as TOML", "aria-describedby": this.problem.id, wrap: "off", spellcheck: "false", autocapitalize: "off", input, keydown });
    const actions = make("div", { class: "actions" }, make("button", { type: "button", class: "primary", click: () => this.run() }, "Run this case"), make("span", { class: "hint" }, "or Ctrl+Enter"));
    this.element = make("div", { class: "editor" }, actions, make("div", { class: "sheet" }, this.mark, this.text, this.problem));
  }

  /** The user's own wording and comments stay for as long as they mean this case. */
  async show(given: Case): Promise<void> {
    const [meaning, commented] = await Promise.all([false, true].map((comments) => caseToToml(given, comments)));
    if (meaning === this.meaning) return;
    [this.meaning, this.text.value] = [meaning, commented];
    this.fit();
    this.showProblem(undefined);
  }

  /** The text, if it is that of the case which runs. */
  async textOf(given: Case): Promise<string> {
    const typed = await parseCase(this.text.value, "").then((found) => caseToToml(found, false), () => "");
    return typed === (await caseToToml(given, false)) ? this.text.value : caseToToml(given, true);
  }

  showProblem(error: unknown): void {
    const { line, option } = error instanceof FoehnError ? error.facts : ({} as FoehnError["facts"]);
    const at = typeof line === "number" ? line : typeof option === "string" ? lineOf(this.text.value, option) : undefined;
    this.problem.textContent = error === undefined ? "" : messageOf(error);
    this.mark.hidden = at === undefined;
    this.element.style.setProperty("--line", String(at ?? 0));
    setAttributes(this.text, { "aria-invalid": error !== undefined && "true" });
  }

  private fit(): void {
    this.text.rows = this.text.value.split("\n").length + 4;
  }

  private read(): Promise<Case | void> {
    clearTimeout(this.timer);
    return parseCase(this.text.value, "The case").then((found) => (this.showProblem(undefined), found), (error: unknown) => this.showProblem(error));
  }

  private async run(): Promise<void> {
    const found = await this.read();
    if (!found) return this.problem.scrollIntoView({ block: "nearest" });
    this.meaning = await caseToToml({ ...found, checks: undefined }, false);
    this.onRun({ ...found, checks: undefined });
  }
}
