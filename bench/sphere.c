// The loops of a TRiSK step and of swept-area transport in plain C, on hexagons and pentagons.
#include "image.h"

#define SIDES 6

static int edges, vertices;

static void trisk(double dt, double gravity) {
  static const double toNext[] = {0.5, 0.5, 1, 0}, toSum[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
  static double *hTrial, *hSum, *uTrial, *uSum, *restrict pv, *restrict edgePv, *restrict flux, *restrict forces;
  if (!pv) hTrial = field(cells), hSum = field(cells), uTrial = field(edges), uSum = field(edges), pv = field(vertices), edgePv = field(edges), flux = field(edges), forces = field(SIDES * cells);
  double *hBase = REALS(0), *uBase = REALS(1);
  const double *restrict vertexWeights = REALS(3), *restrict cellWeights = REALS(6), *restrict perSpacing = REALS(8), *restrict perArea = REALS(9), *restrict bottom = REALS(10);
  const int *restrict vertexLinks = LINKS(2), *restrict edgeLinks = LINKS(4), *restrict cellLinks = LINKS(5), *restrict forceLinks = LINKS(7);
  for (int stage = 0; stage < 4; stage++) {
    const double *h = stage ? hTrial : hBase, *u = stage ? uTrial : uBase, *hSummed = stage ? hSum : hBase, *uSummed = stage ? uSum : uBase;
    double *hOut = stage < 3 ? hSum : hBase, *uOut = stage < 3 ? uSum : uBase, a = toNext[stage] * dt, b = toSum[stage] * dt;
    for (int v = 0; v < vertices; v++) {
      const int *l = vertexLinks + 6 * v;
      const double *w = vertexWeights + 7 * v;
      pv[v] = (w[0] * u[l[0]] + w[1] * u[l[1]] + w[2] * u[l[2]] + w[6]) / (w[3] * h[l[3]] + w[4] * h[l[4]] + w[5] * h[l[5]]);
    }
    for (int e = 0; e < edges; e++) {
      const int *l = edgeLinks + 4 * e;
      edgePv[e] = 0.5 * (pv[l[0]] + pv[l[1]]);
      flux[e] = 0.5 * (h[l[2]] + h[l[3]]) * u[e];
    }
    for (int c = 0; c < cells; c++) {
      const int *l = cellLinks + SIDES * c;
      const double *w = cellWeights + 3 * SIDES * c;
      double before[SIDES], q[SIDES], outflow = 0, carried = 0, massMoment = 0, pvMoment = 0, kinetic = 0;
      for (int k = 0; k < SIDES; k++) {
        double x = w[3 * k] * flux[l[k]], y = x * (q[k] = edgePv[l[k]]);
        kinetic += w[3 * k + 1] * u[l[k]] * u[l[k]];
        massMoment += w[3 * k + 2] * x;
        pvMoment += w[3 * k + 2] * y;
        before[k] = q[k] * outflow + carried + y;
        outflow += x;
        carried += y;
      }
      double bernoulli = gravity * (h[c] + bottom[c]) + kinetic, rate = -outflow * perArea[c], base = hBase[c];
      for (int k = 0; k < SIDES; k++) {
        double share = w[3 * k + 2] + 0.5;
        forces[SIDES * c + k] = bernoulli + 0.5 * (q[k] * (share * outflow - massMoment) + share * carried - pvMoment - before[k]);
      }
      hOut[c] = hSummed[c] + b * rate;
      hTrial[c] = base + a * rate;
    }
    for (int e = 0; e < edges; e++) {
      double rate = (forces[forceLinks[2 * e]] - forces[forceLinks[2 * e + 1]]) * perSpacing[e], base = uBase[e];
      uOut[e] = uSummed[e] + b * rate;
      uTrial[e] = base + a * rate;
    }
  }
}

/** With the weights of a steady wind, and no limiter. */
static inline void transport(const int stencil) {
  static double *restrict values;
  if (!values) values = field(edges);
  double *restrict q = REALS(0);
  const double *restrict weights = REALS(2), *restrict outflows = REALS(4), *restrict mass = REALS(5);
  const int *restrict upwind = LINKS(1), *restrict sides = LINKS(3);
  for (int e = 0; e < edges; e++) {
    const int *l = upwind + (3 + stencil) * e;
    double centre = q[l[0]], change = 0;
    for (int k = 0; k < stencil; k++) change += weights[stencil * e + k] * (q[l[3 + k]] - centre);
    values[e] = centre + change;
  }
  for (int c = 0; c < cells; c++) {
    double loss = 0;
    for (int k = 0; k < SIDES; k++) loss += outflows[SIDES * c + k] * (values[sides[2 * (SIDES * c + k)]] - q[c]);
    q[c] -= loss / mass[c];
  }
}

static void step(const char *mode) {
  edges = 3 * cells - 6, vertices = 2 * cells - 4;
  if (!strcmp(mode, "trisk")) trisk(head[30], 9.80616);
  else if (!strcmp(mode, "order2")) transport(6);
  else transport(18);
}
