/** Computes a value on first use. */
export function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** An object whose properties are made when they are first read. */
export function lazy<T extends object>(makers: { readonly [Key in keyof T]: () => T[Key] }): T {
  return Object.defineProperties({} as T, Object.fromEntries(Object.entries<() => unknown>(makers).map(([key, make]) => [key, { get: once(make) }])));
}
