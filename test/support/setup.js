// Runs before each test file. Files share a process, so that the source is loaded and compiled once.
import { expect, vi } from "vitest";

// The support modules hold what a file has made, and clear it away after that file.
vi.resetModules();

/** Vitest's own comparison takes microseconds for each entry of a typed array. It still finds and shows any difference. */
function sameEntries(a, b) {
  return (ArrayBuffer.isView(a) && a.constructor === b?.constructor && a.length === b.length && a.every?.((value, at) => Object.is(value, b[at]))) || undefined;
}

expect.addEqualityTesters([sameEntries]);
