import { type Command, InvalidArgumentError, Option } from "commander";
import { processorCount } from "../runtime/host.node.js";
import { launchOf } from "../runtime/launcher.node.js";

/** More threads than this seldom pay on one memory bus. */
const MOST_DEFAULT_THREADS = 8;

export function toNumber(text: string): number {
  // A minus sign pasted from a document.
  const value = Number(text.replace(/[−–]/g, "-"));
  if (text.trim() === "" || !Number.isFinite(value)) throw new InvalidArgumentError("It must be a number.");
  return value;
}

/** Parses "A,B"; `form` names the two in the error. */
export function toPair(form: string): (text: string) => number[] {
  return (text) => {
    const parts = text.replace(/[−–]/g, "-").split(",");
    if (parts.length !== 2 || parts.some((part) => part.trim() === "" || !Number.isFinite(Number(part)))) throw new InvalidArgumentError(`It must be two numbers, ${form}.`);
    return parts.map(Number);
  };
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** Gathers repeated NAME=NUMBER flags. */
export function namedNumbers(text: string, earlier: Readonly<Record<string, number>> = {}): Record<string, number> {
  const [name, value, surplus] = text.split("=");
  if (value === undefined || surplus !== undefined) throw new InvalidArgumentError("It must be NAME=NUMBER.");
  return { ...earlier, [name.trim()]: toNumber(value) };
}

export function addRuntimeFlags(command: Command): Command {
  return command
    .addOption(new Option("--threads <n>", "threads, which change no bit of the result").argParser(toNumber).default(launchOf() ? 1 : Math.min(processorCount(), MOST_DEFAULT_THREADS)))
    .addOption(new Option("--backend <name>", "WebAssembly SIMD, or the same kernels as JavaScript").choices(["wasm", "ts"]).default("wasm"));
}
