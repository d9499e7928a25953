import { type FoehnError, invalidFile } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { viewOf } from "../bytes.js";
import { decodeLoosely, numberIn } from "../text.js";

const [NEWLINE, SPACE, ZERO, DOLLAR] = ["\n", " ", "0", "$"].map((character) => character.charCodeAt(0));
const LONGEST_WORD = 100;

/** Reads the numbers of a Gmsh file, as text or in binary. */
export class GmshCursor {
  binary: boolean = false;
  littleEndian: boolean = true;
  /** Of a count or a tag in binary. */
  sizeBytes: number = 4;
  section: string = "";
  private at: number = 0;
  private readonly view: DataView;

  constructor(
    private readonly name: string,
    private readonly bytes: Uint8Array,
  ) {
    this.view = viewOf(bytes);
  }

  problem(what: string, remedy: string = ""): FoehnError {
    const line = this.bytes.subarray(0, this.at).reduce((count, byte) => count + Number(byte === NEWLINE), 1);
    return invalidFile(this.name, `${what}${this.section ? `, in $${this.section}` : ""} at ${this.binary ? `byte ${this.at}` : `line ${line}`}. ${remedy}`.trim());
  }

  /** The next line that is not blank, or "" at the end. */
  line(): string {
    this.skipBlanks();
    const [start, found] = [this.at, this.bytes.indexOf(NEWLINE, this.at)];
    this.at = found < 0 ? this.bytes.length : found + 1;
    return decodeLoosely(this.bytes.subarray(start, Math.min(this.at, start + 4096))).trim();
  }

  /** Goes past the end of the section. One that was `read` must have nothing left. */
  finish(read: boolean): void {
    const end = `$end${this.section.toLowerCase()}`;
    for (;;) {
      if (!read) this.at = this.bytes.indexOf(DOLLAR, this.at) < 0 ? this.bytes.length : this.bytes.indexOf(DOLLAR, this.at);
      const line = this.line();
      if (line.toLowerCase().endsWith(end) && (!read || line.length === end.length)) return;
      if (line === "") throw this.cutShort();
      if (read) throw this.problem("has more entries than it announces");
    }
  }

  integer(): number {
    return this.binary ? this.view.getInt32(this.take(4), this.littleEndian) : this.whole();
  }

  size(): number {
    return this.binary && this.sizeBytes === 8 ? Number(this.view.getBigUint64(this.take(8), this.littleEndian)) : this.integer();
  }

  real(): number {
    return this.binary ? this.view.getFloat64(this.take(8), this.littleEndian) : this.number();
  }

  /** A number of entries, each of which takes a byte at least. */
  checked(count: number): number {
    if (!(Number.isInteger(count) && count >= 0)) throw this.problem("has no proper count");
    if (count > this.bytes.length - this.at) throw this.cutShort();
    return count;
  }

  list(next: () => number): number[] {
    return Array.from({ length: this.checked(this.size()) }, next);
  }

  private cutShort(): FoehnError {
    return invalidFile(this.name, `ends within $${this.section}. It may have been cut short; save it again.`);
  }

  private take(length: number): number {
    if (this.at + length > this.bytes.length) throw this.cutShort();
    return (this.at += length) - length;
  }

  private skipBlanks(): void {
    while (this.at < this.bytes.length && this.bytes[this.at] <= SPACE) this.at++;
  }

  private whole(): number {
    this.skipBlanks();
    let [value, end] = [0, this.at];
    for (; this.bytes[end] >= ZERO && this.bytes[end] <= ZERO + 9; end++) value = 10 * value + this.bytes[end] - ZERO;
    if (end === this.at || this.bytes[end] > SPACE) value = this.number();
    else this.at = end;
    if (!Number.isInteger(value)) throw this.problem(`has ${value} where a whole number belongs`);
    return value;
  }

  private number(): number {
    this.skipBlanks();
    let word = "";
    for (; this.bytes[this.at] > SPACE && word.length < LONGEST_WORD; this.at++) word += String.fromCharCode(this.bytes[this.at]);
    const value = numberIn(word);
    if (word === "") throw this.cutShort();
    if (Number.isNaN(value)) throw this.problem(word.startsWith("$") ? "has fewer entries than it announces" : `has ${quoted(word)} where a number belongs`);
    return value;
  }
}
