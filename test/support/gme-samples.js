export const GME_SAMPLES = {};
