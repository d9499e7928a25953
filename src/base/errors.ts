const INPUT_CODES = [
  "invalid-option",
  "invalid-array",
  "invalid-formula",
  "invalid-file",
  "invalid-mesh",
  "ambiguous-input",
  "missing-data",
  "too-large",
  "output-exists",
  "cannot-resume",
  "disposed",
] as const;

/** What went wrong. The last five are failures of a run, and the rest are bad input. */
export type ErrorCode =
  | (typeof INPUT_CODES)[number]
  | "courant-exceeded"
  | "non-finite"
  | "not-converged"
  | "write-failed"
  | "worker-failed";

/** Every error that foehn raises on purpose. `facts` holds the message's numbers and names as data. */
export class FoehnError extends Error {
  override readonly name: string = "FoehnError";

  constructor(
    /** For programs to tell errors apart by. */
    readonly code: ErrorCode,
    readonly facts: Readonly<Record<string, unknown>>,
    message: string,
  ) {
    super(message);
  }

  /** True when the input is at fault, false when a run failed. */
  get isBadInput(): boolean {
    return (INPUT_CODES as readonly string[]).includes(this.code);
  }
}

export function invalidOption(option: string, message: string): FoehnError {
  return new FoehnError("invalid-option", { option }, message);
}

export function invalidFile(file: string, problem: string): FoehnError {
  return new FoehnError("invalid-file", { file }, `${file} ${problem}`);
}

/** Makes an error that was raised over the contents of a file name it. Any but our own is left as it is. */
export function ofFile(file: string, error: unknown): unknown {
  return error instanceof FoehnError && error.facts.file === undefined ? new FoehnError(error.code, { ...error.facts, file }, `${file}: ${error.message}`) : error;
}

export function inFile<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw ofFile(file, error);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
