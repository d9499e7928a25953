export const NESTED_SAMPLES = {};
