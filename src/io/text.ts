import { FoehnError, invalidFile } from "../base/errors.js";
import { formatBytes, withoutTrailing } from "../base/text.js";
import { type ByteSource, startsWith } from "./bytes.js";

const LONGEST_LINE = 2 ** 20;
/** From a full-width letter, digit or sign to the plain one. */
const FULL_WIDTH = 0xfee0;
// eslint-disable-next-line no-control-regex
const TERMINAL_COLOUR = /\x1b\[[\d;]*m/g;

/** By the byte-order mark, or without one by where the zero bytes of ASCII characters fall. */
function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (startsWith(bytes, "\xff\xfe") || (bytes[0] !== 0 && bytes[1] === 0)) return "utf-16le";
  return startsWith(bytes, "\xfe\xff") || (bytes[0] === 0 && bytes[1] !== 0) ? "utf-16be" : "utf-8";
}

/** UTF-8, or else the Western code page that older Windows programs write. */
export function decodeLoosely(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** A text file as any editor saves it, with "\n" for line ends. Every text format is read through here. */
export function readText(source: ByteSource, mostBytes: number): string {
  const { name, size } = source;
  const head = source.read(0, 1024);
  const encoding = encodingOf(head);
  const decode = (bytes: Uint8Array): string => (encoding === "utf-8" ? decodeLoosely(bytes) : new TextDecoder(encoding).decode(bytes));
  if (startsWith(head, "\xff\xfe\0\0") || startsWith(head, "\0\0\xfe\xff")) throw invalidFile(name, "is in UTF-32. Save it as UTF-8.");
  if (decode(head).replace(/\0+$/, "").includes("\0")) throw invalidFile(name, "is not a text file.");
  if (size > mostBytes) throw new FoehnError("too-large", { file: name, size }, `${name} holds ${formatBytes(size)}, and the limit is ${formatBytes(mostBytes)}.`);
  // DOS programs end a file with Ctrl-Z, and some others pad it with zeros.
  return withoutTrailing(decode(source.read(0, size)), "\0\x1a").replace(/^\uFEFF+/, "").replace(/\r\r?\n?/g, (ends) => (ends === "\r\r" ? "\n\n" : "\n"));
}

/** One at a time, since a list of all may take far more memory than the text. */
export function* linesIn(text: string): Generator<string> {
  for (let start = 0, end = 0; end >= 0; start = end + 1) yield text.slice(start, (end = text.indexOf("\n", start)) < 0 ? undefined : end);
}

/** The lines of a table, which may have `most` of them, in plain characters. */
export function tableLines(file: string, text: string, most: number): string[] {
  const plain = (line: string): string => line.replace(TERMINAL_COLOUR, "").replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH));
  const lines: string[] = [];
  for (const line of linesIn(text)) {
    if (line.length > LONGEST_LINE) throw invalidFile(file, `has ${line.length} characters in line ${lines.length + 1}, and the limit is ${LONGEST_LINE}.`);
    if (lines.push(plain(line)) > most + 1) throw new FoehnError("too-large", { file }, `${file} has more than the limit of ${most} lines.`);
  }
  return lines;
}

/** A finite number with a decimal point or comma, and an exponent in any language's letter; NaN for anything else. */
export function numberIn(word: string): number {
  const plain = word.replace("−", "-").replace(",", ".").replace(/d/i, "e");
  const value = plain.length < 100 && /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(value) ? value : NaN;
}
