// The WENO mean of a cell's polynomials as it is written on paper, with matrices of eigenvectors.
const GAMMA = 1.4;

export const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
export const times = (matrix, vector) => matrix.map((row) => dot(row, vector));
export const rowsOf = ({ entries }, count) => Array.from({ length: count }, (_, row) => [...entries.subarray((row * entries.length) / count, ((row + 1) * entries.length) / count)]);
const transposed = (matrix) => matrix[0].map((_, k) => matrix.map((row) => row[k]));

function inverse(matrix) {
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  rows.forEach((_, k) => {
    const pivot = rows.reduce((best, row, i) => (i > k && Math.abs(row[k]) > Math.abs(rows[best][k]) ? i : best), k);
    [rows[pivot], rows[k]] = [rows[k], rows[pivot].map((value) => value / rows[pivot][k])];
    rows.forEach((row, i) => i !== k && (rows[i] = row.map((value, j) => value - row[k] * rows[k][j])));
  });
  return rows.map((row) => row.slice(matrix.length));
}

/** The columns are the right eigenvectors in density, energy with ρ g z, and momentum. `axes` has the normal and the tangents. */
export function eigenvectors([density, energy, ...momentum], geopotential, [normal, ...tangents]) {
  const wind = momentum.map((value) => value / density);
  const kinetic = dot(wind, wind) / 2;
  const sound = Math.sqrt(GAMMA * (GAMMA - 1) * (energy / density - kinetic - geopotential));
  const acoustic = (sign) => [1, kinetic + sound ** 2 / (GAMMA - 1) + sign * sound * dot(wind, normal) + geopotential, ...wind.map((speed, axis) => speed + sign * sound * normal[axis])];
  return transposed([acoustic(-1), acoustic(1), [1, kinetic + geopotential, ...wind], ...tangents.map((tangent) => [0, dot(wind, tangent), ...tangent])]);
}

/** What is added to the cell's state at each point whose basis values are in `atPoints`. Without `right` it is component-wise. */
export function wenoDepartures({ cell, stencils }, stateOf, atPoints, { epsilon, centralWeight }, right) {
  const [own, left] = [stateOf(cell), right && inverse(right)];
  const polynomials = stencils.map(({ members, fit }) => {
    const differences = members.map((member) => stateOf(member).map((value, field) => value - own[field])).map((difference) => (left ? times(left, difference) : difference));
    return transposed(differences).map((data) => times(rowsOf(fit, atPoints[0].length), data));
  });
  return atPoints.map((values) => {
    const blended = own.map((_, field) => {
      const weights = polynomials.map((each, stencil) => (stencil === 0 ? centralWeight : 1) / (epsilon + dot(each[field], each[field])) ** 4);
      return dot(weights, polynomials.map((each) => dot(each[field], values))) / weights.reduce((sum, weight) => sum + weight);
    });
    return right ? times(right, blended) : blended;
  });
}
