/* Usage: elliptic operator|thomas NxNxN TIMES. Prints the seconds that TIMES applications took.
   "operator" is the kernels' Helmholtz loops. "thomas" solves N x N systems by LAPACK's dgttrs, and needs -DLAPACK. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define HALO 4
#define NODES(i) \
  for (long z = 0; z < n; z++) for (long y = 0; y < n; y++) \
    for (long first = (z + HALO) * o + (y + HALO) * m + HALO, once = 1; once; once = 0) \
      _Pragma("GCC ivdep") for (long i = first; i < first + n; i++)

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static double *filled(long count, double base) {
  double *values = malloc(count * sizeof(double));
  for (long i = 0; i < count; i++) values[i] = base + 0.1 * (i % 7) / 7;
  return values;
}

/* One periodic ghost at each end of the axis with stride s; a and b are the other two. */
static void wrap(double *field, long n, long s, long a, long b) {
  field += HALO * (s + a + b);
  for (long i = 0; i < n; i++) for (long j = 0; j < n; j++) {
    double *line = field + i * a + j * b;
    line[-s] = line[(n - 1) * s];
    line[n * s] = line[0];
  }
}

static double helmholtz(long n, long times) {
  const long m = n + 2 * HALO, o = m * m, size = o * m + 2 * o + 32;
  double *phi = filled(size, 1), *out = filled(size, 0), *flux = filled(3 * size, 0), *c = filled(9 * size, 1), *w = filled(7 * size, 1);
  const double start = now();
  for (; times > 0; times--) {
    wrap(phi, n, 1, o, m), wrap(phi, n, m, o, 1), wrap(phi, n, o, m, 1);
    NODES(i) {
      const double x = phi[i + 1] - phi[i - 1], y = phi[i + m] - phi[i - m], z = phi[i + o] - phi[i - o];
      flux[i] = c[i] * x + c[i + size] * y + c[i + 2 * size] * z;
      flux[i + size] = c[i + 3 * size] * x + c[i + 4 * size] * y + c[i + 5 * size] * z;
      flux[i + 2 * size] = c[i + 6 * size] * x + c[i + 7 * size] * y + c[i + 8 * size] * z;
    }
    wrap(flux, n, 1, o, m), wrap(flux + size, n, m, o, 1), wrap(flux + 2 * size, n, o, m, 1);
    NODES(i) {
      out[i] = w[i + 2 * size] * flux[i + 1] - w[i + size] * flux[i - 1] + (w[i + 4 * size] * flux[i + size + m] - w[i + 3 * size] * flux[i + size - m]) +
               (w[i + 6 * size] * flux[i + 2 * size + o] - w[i + 5 * size] * flux[i + 2 * size - o]) - w[i] * phi[i];
    }
    __asm__ volatile("" : : "r"(out) : "memory");
  }
  return now() - start;
}

#ifdef LAPACK
void dgttrf_(int *n, double *lower, double *diagonal, double *upper, double *second, int *pivots, int *info);
void dgttrs_(char *transposed, int *n, int *sides, double *lower, double *diagonal, double *upper, double *second, int *pivots, double *right, int *leading, int *info, size_t);

static double thomas(int n, long times) {
  const long cells = (long)n * n * n;
  double *lower = filled(cells, -1), *diagonal = filled(cells, 2.5), *upper = filled(cells, -1), *second = filled(cells, 0), *right = filled(cells, 1), *out = filled(cells, 0);
  int *pivots = malloc(cells * sizeof(int)), one = 1, info;
  for (long at = 0; at < cells; at += n) dgttrf_(&n, lower + at, diagonal + at, upper + at, second + at, pivots + at, &info);
  const double start = now();
  for (; times > 0; times--) {
    for (long at = 0; at < cells; at += n) {
      memcpy(out + at, right + at, n * sizeof(double));
      dgttrs_("N", &n, &one, lower + at, diagonal + at, upper + at, second + at, pivots + at, out + at, &n, &info, 1);
    }
  }
  return now() - start;
}
#else
#define thomas(n, times) 0.0
#endif

int main(int count, char **words) {
  if (count != 4) return 2;
  printf("%.9f\n", strcmp(words[1], "thomas") ? helmholtz(atol(words[2]), atol(words[3])) : thomas(atoi(words[2]), atol(words[3])));
}
