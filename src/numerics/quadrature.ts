/** Gauss-Legendre places on [0, 1], each with its weight: exact to degree 5. */
export const GAUSS_POINTS: readonly (readonly [place: number, weight: number])[] = [[0.5 - Math.sqrt(0.15), 5 / 18], [0.5, 4 / 9], [0.5 + Math.sqrt(0.15), 5 / 18]];
