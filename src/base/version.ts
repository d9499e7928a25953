declare const FOEHN_VERSION: string;

/** The package's version, which the build fills in. */
export const VERSION: string = FOEHN_VERSION;
