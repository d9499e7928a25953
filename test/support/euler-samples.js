export const EULER_SAMPLES = {};
