// What the reader and the writer of the classic formats share (Unidata's NetCDF format specification).
import type { NumericType } from "./dataset.js";

export enum Tag {
  Dimensions = 10,
  Variables = 11,
  Attributes = 12,
}

export interface ClassicType {
  readonly name: NumericType | "text";
  readonly bytes: number;
  get(view: DataView, at: number): number;
}

/** In the order of their codes, which start at 1. Only CDF-5 has those after float64. */
export const CLASSIC_TYPES: readonly ClassicType[] = [
  { name: "int8", bytes: 1, get: (view, at) => view.getInt8(at) },
  { name: "text", bytes: 1, get: (view, at) => view.getUint8(at) },
  { name: "int16", bytes: 2, get: (view, at) => view.getInt16(at) },
  { name: "int32", bytes: 4, get: (view, at) => view.getInt32(at) },
  { name: "float32", bytes: 4, get: (view, at) => view.getFloat32(at) },
  { name: "float64", bytes: 8, get: (view, at) => view.getFloat64(at) },
  { name: "uint8", bytes: 1, get: (view, at) => view.getUint8(at) },
  { name: "uint16", bytes: 2, get: (view, at) => view.getUint16(at) },
  { name: "uint32", bytes: 4, get: (view, at) => view.getUint32(at) },
  { name: "int64", bytes: 8, get: (view, at) => Number(view.getBigInt64(at)) },
  { name: "uint64", bytes: 8, get: (view, at) => Number(view.getBigUint64(at)) },
];

export const padded = (bytes: number): number => Math.ceil(bytes / 4) * 4;

/** The size of a record, from the bytes of its variables. A lone record variable is not padded. */
export function recordSize(bytes: readonly number[]): number {
  return bytes.length === 1 ? bytes[0] : bytes.reduce((sum, size) => sum + padded(size), 0);
}
