// An experiment as the part of an address after "#". It is data only: a path in it names a file that the visitor gives.
import { FoehnError } from "../base/errors.js";
import { withoutTrailing } from "../base/text.js";
import { resolveCase } from "../cases/read.js";
import type { Case } from "../cases/registry.js";
import { applySettings, parseSettings } from "../cases/settings.js";
import { caseToToml, parseCase } from "../cases/text.js";

/** Rises when a link of an earlier version needs a migration to mean the same. */
export const LINK_VERSION = 1;
export const MOST_LINK_CHARACTERS = 60_000;
const MOST_CASE_BYTES = 2 ** 20;
const MOST_SETTINGS = 200;
const PUNCTUATION = ".,;:!?)]>";
/** The attributes of the view that a link may set. */
export const SHOWN = ["variable", "view", "slice", "precision", "pace"] as const;

export type Shown = Partial<Record<(typeof SHOWN)[number], string>>;

export interface Experiment {
  readonly case: Case;
  readonly shown: Shown;
}

const broken = (problem: string): FoehnError => new FoehnError("invalid-file", {}, `This link ${problem}`);

async function through(bytes: Uint8Array<ArrayBuffer>, stream: CompressionStream | DecompressionStream): Promise<Uint8Array> {
  const [reader, parts] = [new Blob([bytes]).stream().pipeThrough(stream).getReader(), [] as BlobPart[]];
  for (let size = 0, part; !(part = await reader.read()).done; parts.push(part.value)) {
    if ((size += part.value.length) <= MOST_CASE_BYTES) continue;
    await reader.cancel();
    throw new FoehnError("too-large", {}, "This link holds a case of over 1 MiB, which is the limit. Ask for the case as a file.");
  }
  return new Uint8Array(await new Blob(parts).arrayBuffer());
}

async function packed(text: string): Promise<string> {
  const bytes = await through(new TextEncoder().encode(text), new CompressionStream("deflate"));
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpacked(data: string): Promise<string> {
  try {
    // Mail programs wrap lines, and sentences end in punctuation.
    const binary = atob(withoutTrailing(data.replace(/\s/g, ""), PUNCTUATION).replaceAll("-", "+").replaceAll("_", "/"));
    return new TextDecoder().decode(await through(Uint8Array.from(binary, (character) => character.charCodeAt(0)), new DecompressionStream("deflate")));
  } catch (error) {
    throw error instanceof FoehnError ? error : broken("is cut short or damaged. Copy all of it again, or ask for the case as a file.");
  }
}

/** A case that has been changed goes in whole, so that it does not depend on a built-in one. Undefined if that is too long. */
export async function linkOf({ case: given, shown }: Experiment): Promise<string | undefined> {
  const textOf = (each: Case): Promise<string> => caseToToml({ ...each, checks: undefined }, false);
  const [text, namesake] = [await textOf(given), await builtIn(given.name ?? "").catch(() => undefined)];
  if (text.length > MOST_CASE_BYTES / 4) return undefined;
  const source = namesake && (await textOf(namesake)) === text ? ["case", given.name as string] : ["data", await packed(text)];
  const link = `#${new URLSearchParams([["v", String(LINK_VERSION)], ...SHOWN.flatMap((key) => (shown[key] === undefined ? [] : [[key, shown[key]]])), source])}`.replaceAll("+", "%20");
  return link.length > MOST_LINK_CHARACTERS ? undefined : link;
}

function builtIn(name: string): Promise<Case> {
  return /^[a-z\d-]+$/.test(name) ? resolveCase(name) : Promise.reject(broken("names no built-in case. Choose one in the gallery."));
}

export async function experimentIn(link: string): Promise<Experiment> {
  if (link.length > MOST_LINK_CHARACTERS) throw broken(`is longer than ${MOST_LINK_CHARACTERS} characters, which is the limit. Ask for the case as a file.`);
  // A plus sign in a formula is no space.
  const keys = new URLSearchParams(link.replace(/^#/, "").replaceAll("&amp;", "&").replaceAll("+", "%2B"));
  const [version, name, data] = ["v", "case", "data"].map((key) => keys.get(key) ?? undefined);
  if (Number(version) > LINK_VERSION) throw broken(`is of version ${Number(version)}, and this playground reads up to version ${LINK_VERSION}. Open it in a newer one.`);
  if (name === undefined && data === undefined) throw broken("holds no experiment. It may have been cut short: copy all of it again.");
  if (keys.getAll("set").length > MOST_SETTINGS) throw broken(`sets more than ${MOST_SETTINGS} keys, which is the limit. Ask for the case as a file.`);
  const base = data === undefined ? await builtIn(withoutTrailing((name as string).replace(/\s/g, " "), `${PUNCTUATION} `)) : await parseCase(await unpacked(data), "The case in this link");
  const given = await applySettings({ ...base, checks: undefined }, await parseSettings(base, keys.getAll("set")));
  return { case: given, shown: Object.fromEntries(SHOWN.flatMap((key) => (keys.has(key) ? [[key, keys.get(key)]] : []))) };
}
