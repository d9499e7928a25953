// Numbers as GRIB stores them.
import { FoehnError, invalidFile } from "../../base/errors.js";
import { viewOf } from "../bytes.js";

/** A message of a file, for errors. */
export class Origin {
  constructor(
    readonly file: string,
    readonly message: number,
  ) {}

  damaged(problem: string): FoehnError {
    return invalidFile(this.file, `is damaged: its GRIB message ${this.message} ${problem}.`);
  }

  /** Of what is sound, but not read. `remedy` ends with a command, and so without a full stop. */
  refused(what: string, remedy: string): FoehnError {
    return invalidFile(this.file, `has ${what} in its GRIB message ${this.message}, and foehn does not read that. ${remedy}`);
  }

  tooLarge(amount: number, what: string, limit: number): FoehnError {
    return new FoehnError("too-large", { file: this.file, amount, limit }, `${this.file} has ${amount} ${what} at its GRIB message ${this.message}, and the limit is ${limit}.`);
  }
}

/** A sign bit and a magnitude, which is how GRIB writes negative numbers. */
export const withSign = (value: number, bits: number): number => (value < 2 ** (bits - 1) ? value : 2 ** (bits - 1) - value);

/** The start of a section. Octets count from 1, as in the WMO's tables. */
export class Section {
  constructor(
    readonly origin: Origin,
    private readonly head: Uint8Array,
    /** In the file. */
    readonly offset: number,
    readonly length: number,
  ) {}

  unsigned(octet: number, size: number = 1): number {
    this.require(octet, size);
    let value = 0;
    for (let k = 0; k < size; k++) value = 256 * value + this.head[octet - 1 + k];
    return value;
  }

  signed(octet: number, size: number = 1): number {
    return withSign(this.unsigned(octet, size), 8 * size);
  }

  float(octet: number): number {
    this.require(octet, 4);
    return viewOf(this.head).getFloat32(octet - 1);
  }

  /** All bits set. */
  isMissing(octet: number, size: number = 1): boolean {
    return this.unsigned(octet, size) === 2 ** (8 * size) - 1;
  }

  private require(octet: number, size: number): void {
    if (octet - 1 + size > this.head.length) throw this.origin.damaged(`has a section ${this.head[4]} of only ${this.length} bytes`);
  }
}

export const bytesFor = (count: number, bits: number): number => Math.ceil((count * bits) / 8);

/** Whole numbers of any width, one after another. The caller sees to it that the bytes are there. */
export class Bits {
  private bit: number = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private at: number = 0,
  ) {}

  take(width: number): number {
    if (width > 24) return this.take(width - 24) * 2 ** 24 + this.take(24);
    const { bytes, at } = this;
    const end = this.bit + width;
    let word = 0;
    for (let k = 0; 8 * k < end; k++) word = (word << 8) | bytes[at + k];
    this.at += end >> 3;
    this.bit = end & 7;
    return (word >>> (-end & 7)) & ((1 << width) - 1);
  }
}
