// What follows from Δp, and from θ in the σ region (Dowling et al. 2006, §2.1 and §2.2).
import { SERIES_REACH, binaryLog, logOfRatio, oneLessTwoToThe, twoToThe } from "../hydrostatic/power";
import { SINGLE, VECTOR, anyLane, below, choose, greater, ptr, read, splat, squareRoot, vec, write } from "../lanes";
import { epicConstant, fillLine, heldRow, heldSurface, layerCount, lineStep, ofLevel, seamLevel, spareLine, sparePlane, useFrame } from "./frame";
import { EpicConstant, Held, Level, Vertical } from "./records";

const TOP_PRESSURE: i32 = 0, TOP_THETA: i32 = 1, TOP_EXNER: i32 = 2, TOP_SIGMA: i32 = 3, LOG_BOTTOM: i32 = 4, PER_DEPTH: i32 = 5, HEIGHT: i32 = 6;

/** g̃ at a distance in σ above the seam (eq. 2.9). `decay` is -α / ln 2. @inline */
function isentropicShare(above: vec, decay: vec, norm: vec): vec {
  return norm * oneLessTwoToThe(greater(decay * above, splat(-60)));
}

/**
 * Eq. 2.11, with both ζ and f̃ counted from the seam. Their difference then cancels no leading digits, for which the paper
 * needs 64 bits. @inline
 */
function diagnosedTheta(above: vec, share: vec, overSeam: vec, seamZeta: vec, slope: vec): vec {
  const rise = slope * above;
  return seamZeta + rise + (overSeam - rise) / share;
}

/** Just above the seam θ magnifies errors of σ ten thousand times. Taken from the mass beneath, a small σ keeps all its digits in 32 bits. */
function refineLowSigma(row: i32): void {
  const span = lineStep, pressure = heldRow(Held.Pressure, row), mass = heldRow(Held.Thickness, row), sigma = heldRow(Held.Sigma, row), last = (layerCount - 1) * span;
  for (let at = 0; at < span; at += VECTOR) {
    const twiceBottom = splat(2) * read(pressure + last + at), perDepth = read(spareLine(PER_DEPTH) + at);
    let beneath = splat(0);
    for (let here = last - span + at; here >= 0; here -= span) {
      beneath = beneath + read(mass + here + span);
      const contrast = beneath / (twiceBottom - beneath), near = below(contrast, splat(SERIES_REACH));
      if (!anyLane(near)) break;
      write(sigma + here, choose(near, -logOfRatio(contrast) * perDepth, read(sigma + here)));
    }
  }
}

/** Eq. 2.19, and σ and the Exner function of each interface. The last goes to the first plane of scratch. */
function stackInterfaces(row: i32): void {
  const span = lineStep, pressure = heldRow(Held.Pressure, row), mass = heldRow(Held.Thickness, row), sigma = heldRow(Held.Sigma, row), exner = sparePlane(0);
  const logBottom = spareLine(LOG_BOTTOM), perDepth = spareLine(PER_DEPTH), last = (layerCount - 1) * span;
  const kappa = splat(epicConstant(EpicConstant.Kappa)), logTop = binaryLog(splat(1e-5 * epicConstant(EpicConstant.TopPressure)));
  for (let k = 0; k < layerCount; k++) {
    const over = k > 0 ? pressure - span : spareLine(TOP_PRESSURE);
    for (let at = k * span, stop = at + span; at < stop; at += VECTOR) write(pressure + at, read(over + at) + read(mass + at));
  }
  // Short loops let the processor overlap the long chains of several vectors.
  for (let at = 0; at < last + span; at += VECTOR) write(sigma + at, binaryLog(splat(1e-5) * read(pressure + at)));
  for (let at = 0; at < last + span; at += VECTOR) write(exner + at, twoToThe(kappa * read(sigma + at)));
  for (let at = 0; at < span; at += VECTOR) {
    write(logBottom + at, read(sigma + last + at));
    write(perDepth + at, splat(1) / (logTop - read(sigma + last + at)));
  }
  for (let line = 0; line <= last; line += span) for (let at = 0; at < span; at += VECTOR) write(sigma + line + at, (read(sigma + line + at) - read(logBottom + at)) * read(perDepth + at));
  if (SINGLE) refineLowSigma(row);
}

/** θ at the σ halfway between two lines, where ζ - ζ_σ is `zeta`. */
function diagnoseLine(theta: ptr, share: ptr, sigma: ptr, otherSigma: ptr, zeta: f64): void {
  const seam = splat(epicConstant(EpicConstant.SeamSigma)), decay = splat(-1.4426950408889634 * epicConstant(EpicConstant.Alpha)), norm = splat(epicConstant(EpicConstant.Norm));
  const overSeam = splat(zeta), seamZeta = splat(epicConstant(EpicConstant.SeamZeta)), slope = splat(epicConstant(EpicConstant.Slope)), span = lineStep;
  for (let at = 0; at < span; at += VECTOR) write(theta + at, greater(splat(0.5) * (read(sigma + at) + read(otherSigma + at)) - seam, splat(1e-6)));
  for (let at = 0; at < span; at += VECTOR) write(share + at, isentropicShare(read(theta + at), decay, norm));
  for (let at = 0; at < span; at += VECTOR) write(theta + at, diagnosedTheta(read(theta + at), read(share + at), overSeam, seamZeta, slope));
}

function interpolateLine(out: ptr, under: ptr, over: ptr, share: f64): void {
  const weight = splat(share);
  for (let at = 0, span = lineStep; at < span; at += VECTOR) write(out + at, read(under + at) + weight * (read(over + at) - read(under + at)));
}

/**
 * The hydrostatic equation from the ground up, and the speed of the Lamb wave. The σ layers take θ from their interfaces, as
 * the Charney-Phillips grid has it. In isentropic layers that would hide a zigzag of the interfaces, and any shear would then
 * be unstable, so they take their own.
 */
function integrateUpward(row: i32): void {
  const span = lineStep, theta = heldRow(Held.Theta, row), layerTheta = heldRow(Held.LayerTheta, row), mass = heldRow(Held.Thickness, row), exners = sparePlane(0);
  const exner = heldRow(Held.Exner, row), geopotential = heldRow(Held.Geopotential, row), height = spareLine(HEIGHT), warmth = fillLine(heldSurface(Held.WaveSpeed, row), 0);
  const kappa = epicConstant(EpicConstant.Kappa), heatCapacity = splat(epicConstant(EpicConstant.HeatCapacity));
  for (let k = layerCount - 1; k >= 0; k--) {
    const line = k * span, base = k == layerCount - 1 ? heldSurface(Held.Ground, row) : height;
    const isentropic = splat(ofLevel(k, Level.Isentropic)), exnerOver = k > 0 ? exners + line - span : spareLine(TOP_EXNER), thetaOver = k > 0 ? theta + line - span : spareLine(TOP_THETA);
    for (let at = 0; at < span; at += VECTOR) {
      const under = read(exners + line + at), over = read(exnerOver + at), middle = squareRoot(under * over);
      const own = read(layerTheta + line + at), lower = read(theta + line + at), upper = read(thetaOver + at);
      const centre = read(base + at) + heatCapacity * (lower + isentropic * (own - lower)) * (under - middle);
      const top = centre + heatCapacity * (upper + isentropic * (own - upper)) * (middle - over);
      const sum = read(warmth + at) + own * middle * read(mass + line + at);
      write(exner + line + at, middle);
      write(geopotential + line + at, centre);
      write(height + at, top);
      write(warmth + at, sum);
    }
  }
  const bottom = heldRow(Held.Pressure, row) + (layerCount - 1) * span, stiffness = heatCapacity * splat(kappa / (1 - kappa));
  for (let at = 0; at < span; at += VECTOR) write(warmth + at, squareRoot((stiffness * read(warmth + at)) / read(bottom + at)));
}

export function diagnoseColumns(begin: i32, end: i32, frame: ptr, first: i32, scheme: i32, topExner: f64): void {
  useFrame(frame);
  fillLine(spareLine(TOP_PRESSURE), epicConstant(EpicConstant.TopPressure));
  fillLine(spareLine(TOP_THETA), epicConstant(EpicConstant.TopTheta));
  fillLine(spareLine(TOP_EXNER), topExner);
  fillLine(spareLine(TOP_SIGMA), 1);
  for (let row = first + begin; row < first + end; row++) {
    stackInterfaces(row);
    for (let k = 0; k < layerCount; k++) {
      const line = k * lineStep, theta = heldRow(Held.Theta, row) + line, sigma = heldRow(Held.Sigma, row) + line, layer = heldRow(Held.LayerTheta, row) + line;
      if (k < seamLevel) diagnoseLine(theta, heldRow(Held.Share, row) + line, sigma, sigma, ofLevel(k, Level.Zeta));
      if (k <= seamLevel && (scheme & Vertical.Direct) != 0) diagnoseLine(layer, spareLine(HEIGHT), sigma, k > 0 ? sigma - lineStep : spareLine(TOP_SIGMA), ofLevel(k, Level.LayerZeta));
      else interpolateLine(layer, theta, k > 0 ? theta - lineStep : spareLine(TOP_THETA), ofLevel(k, Level.ThetaWeight));
    }
    integrateUpward(row);
  }
}
