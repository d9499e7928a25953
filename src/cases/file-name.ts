import type { Case } from "./registry.js";

/** A case's name, made safe for a file or a folder. */
export function fileNameOf({ name = "case" }: Case): string {
  return name.replace(/[^\p{L}\p{N}_-]+/gu, "-").slice(0, 100) || "case";
}
