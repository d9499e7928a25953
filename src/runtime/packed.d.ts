declare module "foehn:packed" {
  /** The build writes it. `imports` are the files that a script names in its first lines. */
  export const FOEHN_PACKED: Readonly<Record<string, { imports: readonly string[]; load(): Promise<{ default: string }> }>>;
}
