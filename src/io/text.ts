import { FoehnError, invalidFile } from "../base/errors.js";
import { formatBytes } from "../base/text.js";
import { type ByteSource, startsWith } from "./bytes.js";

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
  const text = decode(source.read(0, size));
  // DOS programs end a file with Ctrl-Z, and some others pad it with zeros.
  let end = text.length;
  while (end > 0 && "\0\x1a".includes(text[end - 1])) end--;
  return text.slice(0, end).replace(/^\uFEFF+/, "").replace(/\r\r?\n?/g, (ends) => (ends === "\r\r" ? "\n\n" : "\n"));
}

/** A number with a decimal point or comma, and an exponent in any language's letter; NaN for anything else. */
export function numberIn(word: string): number {
  const plain = word.replace("−", "-").replace(",", ".").replace(/d/i, "e");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) && plain.length < 100 ? Number(plain) : NaN;
}
