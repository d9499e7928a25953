export const EPIC_SAMPLES = {};
