// What the attributes of a view ask for.
import { FoehnError, invalidFile } from "../base/errors.js";
import { refuse } from "../base/validate.js";
import { type ViewOptions, viewAttributes } from "../plot/views.js";
import type { Backend, Precision } from "../runtime/runtime.js";
import type { Files } from "./client.js";
import type { Opening } from "./session.js";

/** A change in either of the first two starts the run anew. */
export const OF_THE_CASE = ["case", "src", "set"];
export const OF_THE_RUNTIME = ["threads", "precision", "backend", "memory-limit", "record"];
export const OF_THE_FIELD = ["variable", "slice"];
export const OF_THE_PICTURE = ["range", "view", "centre", "bare", "paint", "strength", "pace", "loop"];

const MOST_DEFAULT_THREADS = 4;

const numberIn = (text: string): number => (text.trim() === "" ? NaN : Number(text.replace("−", "-")));

export function numberOf(view: Element, name: string, least: number = -Infinity): number | undefined {
  const text = view.getAttribute(name);
  if (text === null) return undefined;
  return Number.isFinite(numberIn(text)) && numberIn(text) >= least ? numberIn(text) : refuse(name, text, least > -Infinity ? `a number from ${least} up` : "a number");
}

function pairOf(view: Element, name: string, form: string, fits: (pair: number[]) => boolean = () => true): [number, number] | undefined {
  const text = view.getAttribute(name);
  const pair = text?.split(",").map(numberIn);
  return !pair || (pair.length === 2 && pair.every(Number.isFinite) && fits(pair)) ? (pair as [number, number] | undefined) : refuse(name, text, form);
}

export function rangeOf(view: Element, logarithmic: boolean): [number, number] | undefined {
  return pairOf(view, "range", `a low and then a higher number, as in "1,5"${logarithmic ? ", above 0 on a logarithmic scale" : ""}`, ([low, high]) => low < high && (!logarithmic || low > 0));
}

export function viewOptionsOf(view: Element, onSphere: boolean): ViewOptions {
  const centre = pairOf(view, "centre", 'a longitude and a latitude, as in "-20,60"');
  return { view: viewAttributes({ view: (view.getAttribute("view") ?? undefined) as ViewOptions["view"], centre }, onSphere).plot_view as ViewOptions["view"], centre };
}

export function sliceOf(view: Element): Record<string, number> | undefined {
  const text = view.getAttribute("slice");
  if (text === null) return undefined;
  const [name, value = "", surplus] = text.split("=");
  return surplus === undefined && Number.isFinite(numberIn(value)) ? { [name.trim()]: numberIn(value) } : refuse("slice", text, 'an axis and a value, as in "z=50"');
}

async function fetched(address: string): Promise<[string, Blob]> {
  const response = await fetch(address).catch(() => undefined);
  if (!response?.ok) throw invalidFile(address, `cannot be fetched${response ? `: the server answers ${response.status}` : ""}. Check the address, and that this page may read it.`);
  return [`./${new URL(response.url).pathname.split("/").at(-1) || "case"}`, await response.blob()];
}

/** `loaded` stands in for the attributes that name a case. */
export async function openingOf(view: Element, loaded: Opening["source"] | undefined): Promise<[Opening, Files]> {
  const [name, address] = ["case", "src"].map((key) => view.getAttribute(key) ?? undefined);
  if (loaded === undefined && (name === undefined) === (address === undefined)) throw new FoehnError("invalid-option", { option: "case" }, 'A view needs either case="NAME" or src="ADDRESS" of a case file.');
  const mebibytes = numberOf(view, "memory-limit", 1);
  const runtime = {
    // One core is left to the page.
    threads: numberOf(view, "threads") ?? (crossOriginIsolated ? Math.max(1, Math.min(MOST_DEFAULT_THREADS, navigator.hardwareConcurrency - 1)) : 1),
    precision: (view.getAttribute("precision") ?? undefined) as Precision | undefined,
    backend: (view.getAttribute("backend") ?? undefined) as Backend | undefined,
    memoryLimit: mebibytes && Math.round(mebibytes * 2 ** 20),
  };
  const set = (view.getAttribute("set") ?? "").split(/[;\n]/).filter((assignment) => assignment.trim() !== "");
  const file = loaded === undefined && address !== undefined ? await fetched(address) : undefined;
  return [{ source: loaded ?? name ?? (file as [string, Blob])[0], set, runtime, record: view.hasAttribute("record") }, file ? [file] : []];
}
