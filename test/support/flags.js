import { execFileSync } from "node:child_process";

const known = execFileSync(process.execPath, ["--v8-options"], { encoding: "utf8" });

/** A short run spends half of its time optimising code that it is about to leave, so these put that off. They change no result. */
export const SHORT_RUN = ["--wasm-tiering-budget=500000000", "--interrupt-budget=1000000"].filter((flag) => known.includes(`  ${flag.split("=")[0]} (`));
