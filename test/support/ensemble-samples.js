export const ENSEMBLE_SAMPLES = {};
