// MPDATA on a periodic grid, term by term as Smolarkiewicz and Margolin 1998 write it. It shares no code with the kernels.
const sum = (values) => values.reduce((a, b) => a + b, 0);

export const indicesOf = (shape) => shape.reduce((all, size) => all.flatMap((head) => Array.from({ length: size }, (_, i) => [...head, i])), [[]]);
export const flatOf = (index, shape) => index.reduce((flat, i, axis) => flat * shape[axis] + i, 0);

/** `courant` is as the solver takes it. Inside, a face has the index of the cell above it. */
export function textbookMpdata({ shape, initial, courant, g, steps, options }) {
  const { passes = 2, nonoscillatory, variableSign, thirdOrder, divergentFlow } = options;
  const gauge = variableSign === "infinite-gauge";
  const axes = [...shape.keys()];
  const cells = indicesOf(shape);
  const at = (field, index, ...moves) => {
    const moved = [...index];
    for (const [axis, by] of moves) moved[axis] = (moved[axis] + by + 2 * shape[axis]) % shape[axis];
    return field[flatOf(moved, shape)];
  };
  const G = g ?? cells.map(() => 1);
  const faces = (value) => axes.map((d) => cells.map((index) => value(d, index)));
  const donor = (psi, U) => faces((d, i) => Math.max(at(U[d], i), 0) * at(psi, i, [d, -1]) + Math.min(at(U[d], i), 0) * at(psi, i));
  const divergence = (F, i, ...moves) => sum(axes.map((d) => at(F[d], i, [d, 1], ...moves) - at(F[d], i, ...moves)));
  const update = (psi, F) => cells.map((i) => at(psi, i) - divergence(F, i) / at(G, i));

  const antidiffusive = (psi, U) =>
    faces((d, i) => {
      const value = (moves) => (variableSign === "abs" ? Math.abs(at(psi, i, ...moves)) : at(psi, i, ...moves));
      const ratio = (plus, minus) => {
        const [p, m] = [plus, minus].map((points) => sum(points.map(value)));
        return (p - m) / (gauge ? plus.length + minus.length : p + m + 1e-300);
      };
      const left = [d, -1];
      const pair = (...moves) => [moves, [left, ...moves]];
      const u = at(U[d], i);
      const gFace = (at(G, i) + at(G, i, left)) / 2;
      const others = axes.filter((e) => e !== d);
      const mean = (e) => sum([...pair(), ...pair([e, 1])].map((moves) => at(U[e], i, ...moves))) / 4;
      let v = (Math.abs(u) - (u * u) / gFace) * ratio([[]], [[left]]);
      for (const e of others) v -= (u * mean(e) * ratio(pair([e, 1]), pair([e, -1]))) / (2 * gFace);
      if (thirdOrder) {
        v += (((3 * u * Math.abs(u)) / gFace - (2 * u ** 3) / gFace ** 2 - u) * ratio([[[d, 1]], [[d, -2]]], pair())) / 3;
        for (const e of others) v += ((Math.abs(u) - (2 * u * u) / gFace) * mean(e) * ratio([[[e, 1]], [left, [e, -1]]], [[left, [e, 1]], [[e, -1]]])) / gFace;
        const [e, f] = others;
        if (f !== undefined) {
          const twist = ratio([...pair([e, 1], [f, 1]), ...pair([e, -1], [f, -1])], [...pair([e, 1], [f, -1]), ...pair([e, -1], [f, 1])]);
          v -= (2 * u * mean(e) * mean(f) * twist) / (3 * gFace ** 2);
        }
      }
      if (divergentFlow) v -= ((u * (divergence(U, i) + divergence(U, i, left))) / (4 * gFace)) * (gauge ? (at(psi, i) + at(psi, i, left)) / 2 : 1);
      return v;
    });

  const limited = (start, psi, F) => {
    const around = (i) => [start, psi].flatMap((field) => [at(field, i), ...axes.flatMap((d) => [at(field, i, [d, 1]), at(field, i, [d, -1])])]);
    const through = (i, sign) => sum(axes.map((d) => Math.max(sign * at(F[d], i), 0) + Math.max(-sign * at(F[d], i, [d, 1]), 0)));
    const up = cells.map((i) => (at(G, i) * (Math.max(...around(i)) - at(psi, i))) / (through(i, 1) + 1e-300));
    const down = cells.map((i) => (at(G, i) * (at(psi, i) - Math.min(...around(i)))) / (through(i, -1) + 1e-300));
    return faces((d, i) => at(F[d], i) * (at(F[d], i) > 0 ? Math.min(1, at(down, i, [d, -1]), at(up, i)) : Math.min(1, at(up, i, [d, -1]), at(down, i))));
  };

  const advector = faces((d, i) => courant[d][flatOf(i, shape.with(d, shape[d] + 1))]);
  let psi = Array.from(initial);
  for (let step = 0; step < steps; step++) {
    const start = psi;
    psi = update(psi, donor(psi, advector));
    for (let pass = 2, U = advector; pass <= passes; pass++) {
      U = antidiffusive(psi, U);
      const F = gauge ? U : donor(psi, U);
      psi = update(psi, nonoscillatory ? limited(start, psi, F) : F);
    }
  }
  return psi;
}
