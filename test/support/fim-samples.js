export const FIM_SAMPLES = {};
