// The loops of the limited infinite gauge on control volumes in plain C, between open boundaries.
#include "image.h"

#define TINY 2.2250738585072014e-308
#define LESSER(a, b) ((b) < (a) ? (b) : (a))
#define GREATER(a, b) ((a) < (b) ? (b) : (a))
#define ROW(site) for (int width = starts[site / 4 + 1] - starts[site / 4], k = 4 * starts[site / 4] + site % 4 * width, end = k + width; k < end; k++)

static inline __attribute__((always_inline)) void gauge(const int dimensions, int count) {
  static double *restrict guess, *restrict left, *restrict least, *restrict most, *restrict rise, *restrict fall, *restrict gradient, *restrict flux;
  if (!guess) guess = field(cells), left = field(cells), least = field(cells), most = field(cells), rise = field(cells), fall = field(cells), gradient = field(3 * cells), flux = field(count);
  double *restrict psi = REALS(0);
  const double *restrict flow = REALS(1), *restrict signs = REALS(5), *restrict slopes = REALS(6), *restrict corrections = REALS(8), *restrict mass = REALS(9), *restrict perMass = REALS(10), *restrict through = REALS(11);
  const int *restrict starts = LINKS(2), *restrict faces = LINKS(3), *restrict beyond = LINKS(4), *restrict ends = LINKS(7);
  for (int i = 0; i < cells; i++) {
    double value = psi[i], loss = through[i] * value, low = value, high = value;
    left[i] += loss;
    ROW(i) {
      double outflow = signs[k] * flow[faces[k]], other = psi[beyond[k]];
      loss += GREATER(outflow, 0) * value + LESSER(outflow, 0) * other;
      low = LESSER(low, other), high = GREATER(high, other);
    }
    guess[i] = value - loss * perMass[i], least[i] = low, most[i] = high;
  }
  for (int i = 0; i < cells; i++) {
    double value = guess[i], low = LESSER(value, least[i]), high = GREATER(value, most[i]), sums[3] = {0};
    ROW(i) {
      double other = guess[beyond[k]];
      low = LESSER(low, other), high = GREATER(high, other);
      for (int axis = 0; axis < dimensions; axis++) sums[axis] += (other - value) * slopes[dimensions * k + axis];
    }
    for (int axis = 0; axis < dimensions; axis++) gradient[axis * cells + i] = sums[axis];
    least[i] = low, most[i] = high;
  }
  for (int f = 0; f < count; f++) {
    const int i = ends[2 * f], j = ends[2 * f + 1];
    const double *row = corrections + (2 + dimensions) * f;
    double sum = (0.5 * __builtin_fabs(flow[f]) - row[1]) * (guess[j] - guess[i]) - 0.5 * row[0] * (guess[i] + guess[j]);
    for (int axis = 0; axis < dimensions; axis++) sum -= row[2 + axis] * (gradient[axis * cells + i] + gradient[axis * cells + j]);
    flux[f] = sum;
  }
  for (int i = 0; i < cells; i++) {
    double leaving = TINY, entering = TINY;
    ROW(i) {
      double outflow = signs[k] * flux[faces[k]];
      leaving += GREATER(outflow, 0), entering -= LESSER(outflow, 0);
    }
    rise[i] = LESSER(1, mass[i] * (most[i] - guess[i]) / entering), fall[i] = LESSER(1, mass[i] * (guess[i] - least[i]) / leaving);
  }
  for (int f = 0; f < count; f++) {
    const int i = ends[2 * f], j = ends[2 * f + 1];
    flux[f] = LESSER(flux[f], 0) * LESSER(rise[i], fall[j]) + GREATER(flux[f], 0) * LESSER(fall[i], rise[j]);
  }
  for (int i = 0; i < cells; i++) {
    double loss = 0;
    ROW(i) loss += signs[k] * flux[faces[k]];
    psi[i] = guess[i] - loss * perMass[i];
  }
}

static void step(const char *mode) {
  if (!strcmp(mode, "plane")) gauge(2, head[30]);
  else gauge(3, head[30]);
}
