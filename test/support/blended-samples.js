export const BLENDED_SAMPLES = {};
