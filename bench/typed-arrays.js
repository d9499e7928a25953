// The benchmark problem as one would write it by hand for speed in JavaScript: flat typed arrays with halos, a fused
// loop for each stage, and functions small enough for the compiler to inline. It is the yardstick for the TypeScript build.
const HALO = 2;
const TINY = 2.2250738585072014e-308;

const donor = (left, right, u) => u * (u > 0 ? left : right);
const max = (a, b) => (a < b ? b : a);
const min = (a, b) => (b < a ? b : a);

function upwindRow(out, psi, u, v, w, s, t, from, to) {
  let low = donor(psi[from - 1], psi[from], u[from]);
  for (let i = from; i < to; i++) {
    const centre = psi[i];
    const high = donor(centre, psi[i + 1], u[i + 1]);
    let outflow = high - low + donor(centre, psi[i + s], v[i + s]) - donor(psi[i - s], centre, v[i]);
    if (t > 0) outflow += donor(centre, psi[i + t], w[i + t]) - donor(psi[i - t], centre, w[i]);
    out[i] = centre - outflow;
    low = high;
  }
}

/** The corrective flux along the stride `r`; `v` and `w` are the components along `s` and `t`. */
function basicFluxRow(flux, psi, u, v, w, r, s, t, from, to) {
  for (let i = from; i < to; i++) {
    const left = psi[i - r], right = psi[i], c = u[i];
    let plus = psi[i + s] + psi[i + s - r], minus = psi[i - s] + psi[i - s - r];
    let cross = ((v[i] + v[i - r] + v[i + s] + v[i + s - r]) * (plus - minus)) / (plus + minus + TINY);
    if (t > 0) {
      plus = psi[i + t] + psi[i + t - r];
      minus = psi[i - t] + psi[i - t - r];
      cross += ((w[i] + w[i - r] + w[i + t] + w[i + t - r]) * (plus - minus)) / (plus + minus + TINY);
    }
    flux[i] = donor(left, right, ((Math.abs(c) - c * c) * (right - left)) / (right + left + TINY) - 0.125 * c * cross);
  }
}

function gaugeFluxRow(flux, psi, u, v, w, r, s, t, from, to) {
  for (let i = from; i < to; i++) {
    const c = u[i];
    let cross = (v[i] + v[i - r] + v[i + s] + v[i + s - r]) * (psi[i + s] + psi[i + s - r] - psi[i - s] - psi[i - s - r]);
    if (t > 0) cross += (w[i] + w[i - r] + w[i + t] + w[i + t - r]) * (psi[i + t] + psi[i + t - r] - psi[i - t] - psi[i - t - r]);
    flux[i] = 0.5 * (Math.abs(c) - c * c) * (psi[i] - psi[i - r]) - 0.03125 * c * cross;
  }
}

function allowanceRow(gain, loss, start, psi, f, g, h, s, t, from, to) {
  for (let i = from; i < to; i++) {
    const centre = psi[i];
    let highest = max(centre, start[i]), lowest = min(centre, start[i]), inflow = 0, outflow = 0;
    for (let axis = 0; axis < (t > 0 ? 3 : 2); axis++) {
      const r = axis === 0 ? 1 : axis === 1 ? s : t, flux = axis === 0 ? f : axis === 1 ? g : h;
      const a = psi[i - r], b = psi[i + r], c = start[i - r], d = start[i + r], low = flux[i], high = flux[i + r];
      highest = max(highest, max(max(a, b), max(c, d)));
      lowest = min(lowest, min(min(a, b), min(c, d)));
      if (low > 0) inflow += low;
      else outflow -= low;
      if (high > 0) outflow += high;
      else inflow -= high;
    }
    gain[i] = min(1, (highest - centre) / (inflow + TINY));
    loss[i] = min(1, (centre - lowest) / (outflow + TINY));
  }
}

const limit = (flux, gain, loss, i, r) => flux * (flux > 0 ? min(loss[i - r], gain[i]) : min(gain[i - r], loss[i]));

function limitedRow(out, psi, f, g, h, gain, loss, s, t, from, to) {
  let low = limit(f[from], gain, loss, from, 1);
  for (let i = from; i < to; i++) {
    const high = limit(f[i + 1], gain, loss, i + 1, 1);
    let outflow = high - low + limit(g[i + s], gain, loss, i + s, s) - limit(g[i], gain, loss, i, s);
    if (t > 0) outflow += limit(h[i + t], gain, loss, i + t, t) - limit(h[i], gain, loss, i, t);
    out[i] = psi[i] - outflow;
    low = high;
  }
}

function applyRow(out, psi, f, g, h, s, t, from, to) {
  for (let i = from; i < to; i++) out[i] = psi[i] - (f[i + 1] - f[i] + g[i + s] - g[i] + (t > 0 ? h[i + t] - h[i] : 0));
}

export function typedArraySolver({ shape, courants, initial }, limited) {
  const [planes, rows, length] = shape.length === 3 ? shape : [1, ...shape];
  const s = length + 2 * HALO;
  const t = shape.length === 3 ? s * (rows + 2 * HALO) : 0;
  const field = (value = 0) => new Float64Array(s * (rows + 2 * HALO) + t * (planes + 2 * HALO - 1)).fill(value);
  const [u, v, w] = [0, 1, 2].map((axis) => field(courants[shape.length - 1 - axis] ?? 0));
  const [psi, upwind, f, g, h, gain, loss] = Array.from({ length: 7 }, () => field());
  const rowStarts = (extra) => Array.from({ length: (planes + (t > 0 ? extra : 0)) * (rows + extra) }, (_, k) => (Math.floor(k / (rows + extra)) + HALO) * t + ((k % (rows + extra)) + HALO) * s + HALO);
  const [cellRows, faceRows] = [rowStarts(0), rowStarts(1)];
  cellRows.forEach((start, row) => psi.set(initial.subarray(row * length, (row + 1) * length), start));

  const wrap = (values) => {
    for (const start of cellRows) {
      for (let k = 1; k <= HALO; k++) {
        values[start - k] = values[start + length - k];
        values[start + length + k - 1] = values[start + k - 1];
      }
    }
    const wrapBlocks = (base, cells, stride) => values.copyWithin(base, base + cells * stride, base + (cells + HALO) * stride).copyWithin(base + (cells + HALO) * stride, base + HALO * stride, base + 2 * HALO * stride);
    for (let plane = 0; plane < planes; plane++) wrapBlocks((plane + HALO) * t, rows, s);
    if (t > 0) wrapBlocks(0, planes, t);
  };

  const fluxRow = limited ? gaugeFluxRow : basicFluxRow;
  const step = () => {
    wrap(psi);
    for (const at of cellRows) upwindRow(upwind, psi, u, v, w, s, t, at, at + length);
    wrap(upwind);
    for (const at of faceRows) {
      fluxRow(f, upwind, u, v, w, 1, s, t, at, at + length + 1);
      fluxRow(g, upwind, v, u, w, s, 1, t, at, at + length);
      if (t > 0) fluxRow(h, upwind, w, u, v, t, 1, s, at, at + length);
    }
    if (!limited) {
      for (const at of cellRows) applyRow(psi, upwind, f, g, h, s, t, at, at + length);
      return;
    }
    for (const at of cellRows) allowanceRow(gain, loss, psi, upwind, f, g, h, s, t, at, at + length);
    wrap(gain);
    wrap(loss);
    for (const at of cellRows) limitedRow(psi, upwind, f, g, h, gain, loss, s, t, at, at + length);
  };

  return {
    advance(steps) {
      for (let left = steps; left > 0; left--) step();
    },
    getField: () => cellRows.flatMap((start) => [...psi.subarray(start, start + length)]),
  };
}
