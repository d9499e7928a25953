// The characteristic WENO reconstruction in plain C, on a model's own tables.
#include <math.h>
#include "image.h"

#define GAMMA 1.4
#define EPSILON 1e-6
#define CENTRAL_WEIGHT 1e5
#define BATCH_WORDS 20
#define EACH(k, count) for (int k = 0; k < (count); k++)
#define INLINE static inline __attribute__((always_inline))

// The matrix has the entries of two rows in turn, and an odd row last.
INLINE void apply(const int fields, double *restrict out, const double *restrict matrix, const double *restrict x, int rows, int columns) {
  for (int row = 0; row + 1 < rows; row += 2, matrix += 2 * columns) {
    double a[5] = {0}, b[5] = {0};
    EACH(m, columns) EACH(v, fields) a[v] += matrix[2 * m] * x[m * fields + v], b[v] += matrix[2 * m + 1] * x[m * fields + v];
    EACH(v, fields) out[row * fields + v] = a[v], out[(row + 1) * fields + v] = b[v];
  }
  if (rows % 2 == 0) return;
  double c[5] = {0};
  EACH(m, columns) EACH(v, fields) c[v] += matrix[m] * x[m * fields + v];
  EACH(v, fields) out[(rows - 1) * fields + v] = c[v];
}

INLINE double inner(const int axes, const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + (axes > 2 ? a[2] * b[2] : 0); }

INLINE void reconstruct(const int fields) {
  const int axes = fields - 2, terms = head[4], points = head[5], step = head[6];
  const double *restrict state = REALS(1);
  static double differences[2048], polynomials[7 * 34 * 5], waves[7 * 34 * 5], blend[34 * 5];
  EACH(cell, cells) {
    const int *row = LINKS(2) + cell * BATCH_WORDS, faces = row[0], stencils = row[1], *own = LINKS(3) + row[2], *links = own + 1 + faces;
    double mean[5];
    EACH(v, fields) mean[v] = state[v * step + own[0]];
    EACH(s, stencils) {
      const int members = row[6 + 2 * s];
      EACH(m, members) EACH(v, fields) differences[m * fields + v] = state[v * step + links[m]] - mean[v];
      apply(fields, polynomials + s * terms * fields, memory + row[7 + 2 * s], differences, terms, members);
      links += members;
    }
    EACH(face, faces) {
      const double *frame = memory + row[4] + face * (axes > 2 ? 12 : 5), *normal = frame + 3, turned[2] = {-normal[1], normal[0]}, *tangents = axes > 2 ? frame + 6 : turned;
      double midway[5], wind[3], weights[7][5], least[5], total[5] = {0}, *restrict values = memory + row[3] + face * points * fields;
      EACH(v, fields) midway[v] = 0.5 * (mean[v] + state[v * step + own[1 + face]]), least[v] = INFINITY;
      const double volume = 1 / (frame[0] + midway[0]);
      EACH(a, axes) wind[a] = volume * midway[2 + a];
      const double kinetic = 0.5 * inner(axes, wind, wind);
      const double sound = sqrt(GAMMA * (volume * (frame[1] + (GAMMA - 1) * (midway[1] - frame[2] * midway[0])) - (GAMMA - 1) * kinetic));
      const double perMomentum = 0.5 / sound, perEnergy = 2 * (GAMMA - 1) * perMomentum * perMomentum;
      EACH(s, stencils) {
        double rough[5] = {EPSILON, EPSILON, EPSILON, EPSILON, EPSILON};
        EACH(k, terms) {
          const double *c = polynomials + (s * terms + k) * fields;
          double *wave = waves + (s * terms + k) * fields, relative[3];
          EACH(a, axes) relative[a] = c[2 + a] - wind[a] * c[0];
          const double pressure = perEnergy * (c[1] + (kinetic - frame[2]) * c[0] - inner(axes, wind, c + 2)), push = perMomentum * inner(axes, normal, relative);
          wave[0] = pressure - push, wave[1] = pressure + push, wave[2] = c[0] - 2 * pressure;
          EACH(t, axes - 1) wave[3 + t] = inner(axes, tangents + 3 * t, relative);
          EACH(v, fields) rough[v] += wave[v] * wave[v];
        }
        EACH(v, fields) weights[s][v] = rough[v], least[v] = rough[v] < least[v] ? rough[v] : least[v];
      }
      EACH(s, stencils) EACH(v, fields) {
        const double ratio = least[v] / weights[s][v], square = ratio * ratio;
        total[v] += weights[s][v] = (s == 0 ? CENTRAL_WEIGHT : 1) * (square * square);
      }
      EACH(v, fields) total[v] = 1 / total[v];
      EACH(k, terms) {
        double sum[5] = {0};
        EACH(s, stencils) EACH(v, fields) sum[v] += weights[s][v] * waves[(s * terms + k) * fields + v];
        EACH(v, fields) blend[k * fields + v] = total[v] * sum[v];
      }
      apply(fields, values, memory + row[5] + face * points * terms, blend, points, terms);
      EACH(point, points) {
        double *at = values + point * fields, carried[3];
        const double compression = at[0] + at[1], density = compression + at[2], push = sound * (at[1] - at[0]);
        EACH(a, axes) carried[a] = push * normal[a] + at[3] * tangents[a] + (axes > 2 ? at[4] * tangents[3 + a] : 0);
        at[0] = mean[0] + density;
        at[1] = mean[1] + (kinetic + frame[2]) * density + sound * sound * (1 / (GAMMA - 1)) * compression + inner(axes, wind, carried);
        EACH(a, axes) at[2 + a] = mean[2 + a] + wind[a] * density + carried[a];
      }
    }
  }
}

static void step(const char *mode) {
  if (!strcmp(mode, "weno-plane")) reconstruct(4);
  else reconstruct(5);
}
