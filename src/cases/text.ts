// Cases to and from TOML and JSON.
import { TomlError, parse } from "smol-toml";
import { FoehnError, invalidFile, messageOf } from "../base/errors.js";
import { quoted } from "../base/text.js";
import { isTable } from "../base/validate.js";
import { type Outline, outlineAt, outlineOf } from "./outline.js";
import type { Case } from "./registry.js";
import { MOST_NESTING, validateCase } from "./validate.js";

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/[“”„‘’]/, "Use straight quotes."],
  [/[\u00a0\u2000-\u200b\u202f\u3000]/, "The line has a space that is not a plain one."],
  [/[=[,]\s*[-+]?\.\d|\d\.\s*([,\]]|$)/, "A number needs a digit on both sides of its point."],
  [/=\s*-?\d+,\d+\s*$/, "A number takes a decimal point, and a list brackets."],
  [/=\s*"[^"]*\\/, "Put a path with backslashes in single quotes."],
  [/=\s*(True|False|TRUE|FALSE)\b/, "Write true and false in lower case."],
  [/=\s*[^\s"'[{][^"']*$/, "Text, a formula and a time such as 5d need quotes."],
];

/** `name` is what messages call the text. */
export async function parseCase(text: string, name: string): Promise<Case> {
  const json = text.trimStart().startsWith("{") || /\.json$/i.test(name);
  let data: unknown;
  try {
    data = json ? JSON.parse(text) : parse(text, { maxDepth: MOST_NESTING });
  } catch (error) {
    if (!(error instanceof TomlError)) {
      const reason = messageOf(error).replace(/ in JSON at position (\d+).*/, (_, at: string) => ` in line ${text.slice(0, Number(at)).split("\n").length}`);
      throw invalidFile(name, `is not valid ${json ? "JSON" : "TOML"}: ${reason.replace(" is not valid JSON", "").replace(/\s+/g, " ")}.`);
    }
    const line = text.split("\n")[error.line - 1] ?? "";
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const hint = /redefine/.test(cause) ? undefined : HINTS.find(([pattern]) => pattern.test(line.slice(0, 1000)))?.[1];
    const message = `${name} is not valid TOML at line ${error.line}, column ${error.column} (${cause}): ${quoted(line.trim())}. ${hint ?? ""}`;
    throw new FoehnError("invalid-file", { file: name, line: error.line }, message.trim());
  }
  return validateCase(data);
}

const textOf = (text: string): string => JSON.stringify(text).replaceAll("\x7f", "\\u007f");
const keyOf = (key: string): string => (/^[\w-]+$/.test(key) ? key : textOf(key));

/** A value as TOML. */
export function inline(value: unknown): string {
  if (typeof value === "string") return textOf(value);
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (isTable(value)) return `{ ${Object.entries(value).map(([key, item]) => `${keyOf(key)} = ${inline(item)}`).join(", ")} }`;
  if (typeof value === "number" && !Number.isFinite(value)) return String(value).toLowerCase().replace("inity", "");
  // TOML reads digits alone as an integer, which must be a safe one and has no negative zero.
  return Object.is(value, -0) ? "-0.0" : Number.isInteger(value) && !Number.isSafeInteger(value) ? (value as number).toExponential() : String(value);
}

function tableLines(table: Record<string, unknown>, outline: Outline, commented: boolean): string[] {
  const lines = Object.entries(table).map(([key, value]) => [`${keyOf(key)} = ${inline(value)}`, outlineAt(outline, [key]).description]);
  const unset = Object.entries(outline.properties ?? {}).filter(([key, { description }]) => description && !Object.hasOwn(table, key));
  if (!commented) return lines.map(([line]) => line as string);
  return [...lines, ...unset.map(([key, { description }]) => [`# ${key} =`, description])].map(([line = "", comment]) =>
    !comment ? line : line.length < 36 ? `${line.padEnd(36)}# ${comment}` : `# ${comment}\n${line}`,
  );
}

/** TOML that gives the same case back. With comments it also lists the keys that are not set. */
export async function caseToToml(given: Case, commented: boolean): Promise<string> {
  const outline = await outlineOf(given.model);
  const data = given as Record<string, unknown>;
  const sections = Object.entries(outline.properties ?? {}).filter(([, { type }]) => type === "object" || type === "array");
  const head = Object.fromEntries(Object.entries(data).filter(([key]) => !sections.some(([name]) => name === key)));
  const blocks = sections.flatMap(([name, section]) => {
    const value = data[name] ?? (commented && section.properties ? {} : undefined);
    if (value === undefined) return [];
    const nested = section.additionalProperties && section.additionalProperties.properties && Object.keys(value as object).length > 0;
    // An empty table would lack the keys that it needs.
    const header = `${data[name] === undefined && section.required?.length ? "# " : ""}[${name}]`;
    const tables = Array.isArray(value)
      ? value.map((item) => [`[[${name}]]`, ...tableLines(item, {}, false)])
      : nested
        ? Object.entries(value as object).map(([key, item], k) => [`[${name}.${keyOf(key)}]`, ...tableLines(item, outlineAt(section, [key]), commented && k === 0)])
        : [[header, ...tableLines(value as Record<string, unknown>, section, commented)]];
    if (commented && section.description) tables[0]?.unshift(`# ${section.description}`);
    return tables.map((lines) => lines.join("\n"));
  });
  const headOutline = { properties: Object.fromEntries(Object.keys(head).map((key) => [key, outlineAt(outline, [key])])) };
  return `${[tableLines(head, headOutline, commented).join("\n"), ...blocks].join("\n\n")}\n`;
}
