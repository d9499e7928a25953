/* The kernels' stages in plain C, plane by plane over the same tiles, for the periodic benchmark problem.
   Usage: mpdata basic|limited NXxNY[xNZ] STEPS. Prints the seconds that STEPS took and the sum of squares. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define HALO 4
#define INLINE static inline __attribute__((always_inline))
#define ROW(k) _Pragma("GCC ivdep") for (long k = 0; k < cells; k++)
typedef const double *in;

static long outer, middle, component, flux_component, loss_offset;

INLINE double greater(double a, double b) { return a < b ? b : a; }
INLINE double lesser(double a, double b) { return b < a ? b : a; }
/* Written with fabs, which compilers vectorise without being told to ignore signed zeros. */
INLINE double positive(double a) { return 0.5 * (a + fabs(a)); }
INLINE double negative(double a) { return 0.5 * (a - fabs(a)); }
INLINE double without_tail(double a) { return a + 0x1p-700 - 0x1p-700; }
INLINE double donor(double left, double right, double u) { return u * (u > 0 ? left : right); }
INLINE double donor_outflow(in psi, in u, long s) { return donor(psi[0], psi[s], u[s]) - donor(psi[-s], psi[0], u[0]); }
INLINE double ratio(int gauge, double plus, double minus) { return gauge ? plus - minus : (plus - minus) / (plus + minus + DBL_MIN); }

INLINE double cross(int gauge, in psi, long s, in v, long t) {
  return (v[0] + v[-s] + (v[t] + v[t - s])) * ratio(gauge, psi[t] + psi[t - s], psi[-t] + psi[-t - s]);
}

INLINE double corrective_flux(int box, int gauge, in psi, in u, long s, in v, long t, in w, long r) {
  double across = cross(gauge, psi, s, v, t);
  if (box) across += cross(gauge, psi, s, w, r);
  double along = (fabs(*u) - *u * *u) * ratio(gauge, psi[0], psi[-s]);
  return gauge ? 0.5 * along - *u * 0.03125 * across : donor(psi[-s], psi[0], along - *u * 0.125 * across);
}

INLINE double highest(in a, in b, long s) { return greater(greater(a[-s], a[s]), greater(b[-s], b[s])); }
INLINE double lowest(in a, in b, long s) { return lesser(lesser(a[-s], a[s]), lesser(b[-s], b[s])); }
INLINE double entering(in f, long s) { return positive(f[0]) - negative(f[s]); }
INLINE double leaving(in f, long s) { return positive(f[s]) - negative(f[0]); }

INLINE double limited_flux(in f, in gain, in loss, long s) {
  double forward = lesser(loss[-s], gain[0]), backward = lesser(gain[-s], loss[0]);
  return positive(*f) * forward + negative(*f) * backward;
}

INLINE double outflow(int limited, in f, in gain, in loss, long s) {
  return limited ? limited_flux(f + s, gain + s, loss + s, s) - limited_flux(f, gain, loss, s) : f[s] - f[0];
}

INLINE void sweep_tile(int box, int limited, double *out, in start, in advector, double *scratch, long planes, long rows, long length) {
  const long o = outer, m = middle, c = component, fc = flux_component;
  const int rim = limited, reach = 1 + limited, lead = 1 + limited;
  double *gain = scratch + o, *flux = scratch + 2 * loss_offset, *upwind = flux + (2 + box) * fc;
#define STAGE(ahead, before, after) \
  if (done + (ahead) >= -(before) && done + (ahead) < planes + (after)) \
    for (long row = -box * (before), cells = length + (before) + (after), at; at = (done + (ahead)) * o + row * m - (before), row < rows + box * (after); row++)
  for (long done = -reach - lead - 1; done < planes; done++) {
    STAGE(lead + 1, reach, reach) ROW(k) {
      in psi = start + at + k, u = advector + at + k;
      double net = donor_outflow(psi, u, 1) + donor_outflow(psi, u + c, o);
      if (box) net += donor_outflow(psi, u + 2 * c, m);
      upwind[at + k] = without_tail(*psi - net);
    }
    STAGE(lead, rim, rim + 1) ROW(k) {
      in psi = upwind + at + k, u = advector + at + k, v = u + c, w = v + c;
      flux[at + k] = corrective_flux(box, limited, psi, u, 1, v, o, w, m);
      flux[at + k + fc] = corrective_flux(box, limited, psi, v, o, u, 1, w, m);
      if (box) flux[at + k + 2 * fc] = corrective_flux(box, limited, psi, w, m, u, 1, v, o);
    }
    if (limited) STAGE(1, 1, 1) ROW(k) {
      in psi = upwind + at + k, old = start + at + k, f = flux + at + k;
      double high = greater(greater(*psi, *old), greater(highest(psi, old, 1), highest(psi, old, o)));
      double low = lesser(lesser(*psi, *old), lesser(lowest(psi, old, 1), lowest(psi, old, o)));
      double inward = entering(f, 1) + entering(f + fc, o), outward = leaving(f, 1) + leaving(f + fc, o);
      if (box) {
        high = greater(high, highest(psi, old, m));
        low = lesser(low, lowest(psi, old, m));
        inward += entering(f + 2 * fc, m);
        outward += leaving(f + 2 * fc, m);
      }
      gain[at + k] = lesser((high - *psi) / (inward + DBL_MIN), 1);
      gain[at + k + loss_offset] = lesser((*psi - low) / (outward + DBL_MIN), 1);
    }
    STAGE(0, 0, 0) ROW(k) {
      in f = flux + at + k, g = gain + at + k, l = g + loss_offset;
      double net = outflow(limited, f, g, l, 1) + outflow(limited, f + fc, g, l, o);
      if (box) net += outflow(limited, f + 2 * fc, g, l, m);
      out[at + k] = without_tail(upwind[at + k] - net);
    }
  }
}

static long nx, ny, nz;

static void fill_halo(double *psi, int box, int width) {
  for (long i = 0; i < nx; i++) {
    for (long j = 0; j < ny; j++) {
      double *row = psi + i * outer + j * middle;
      for (int k = 1; k <= width; k++) row[-k] = row[nz - k], row[nz + k - 1] = row[k - 1];
    }
    if (!box) continue;
    double *plane = psi + i * outer - HALO;
    memcpy(plane - width * middle, plane + (ny - width) * middle, width * middle * sizeof(double));
    memcpy(plane + ny * middle, plane, width * middle * sizeof(double));
  }
  psi -= HALO + HALO * middle;
  memcpy(psi - width * outer, psi + (nx - width) * outer, width * outer * sizeof(double));
  memcpy(psi + nx * outer, psi, width * outer * sizeof(double));
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const int limited = !strcmp(argv[1], "limited"), box = sscanf(argv[2], "%ldx%ldx%ld", &nx, &ny, &nz) == 3;
  const long steps = atol(argv[3]);
  if (!box) nz = ny, ny = 1;
  middle = box * (nz + 2 * HALO);
  outer = (nz + 2 * HALO) * (ny + 2 * HALO * box);
  component = (nx + 2 * HALO + 2) * outer;
  flux_component = (2 + limited) * outer;
  loss_offset = limited * 3 * outer;
  const long origin = (HALO + 1) * outer + HALO * middle + HALO, tile_planes = box ? 64 : 128, tile_rows = 32;
  double *psi = (double *)calloc(component, 8) + origin, *next = (double *)calloc(component, 8) + origin;
  double *advector = (double *)calloc(3 * component, 8), *scratch = (double *)calloc((tile_planes + 40) * outer, 8) + origin + HALO * outer;
  const double courant[2][3] = {{0.2, 0.3, 0}, {0.1, 0.2, 0.15}};
  for (long k = 0; k < 3 * component; k++) advector[k] = courant[box][k / component];
  advector += origin;
#define CELLS for (long i = 0; i < nx; i++) for (long j = 0; j < ny; j++) for (long k = 0, at; at = i * outer + j * middle + k, k < nz; k++)
  CELLS psi[at] = 2 + sin(2 * M_PI * i / nx) * (box ? sin(2 * M_PI * j / ny) : 1) * sin(2 * M_PI * k / nz);

  double started = 0, squares = 0;
  for (long step = -2; step < steps; step++) {
    if (step == 0) started = now();
    fill_halo(psi, box, 2 + limited);
    for (long i = 0; i < nx; i += tile_planes) {
      for (long j = 0; j < ny; j += tile_rows) {
        const long at = i * outer + j * middle, planes = lesser(tile_planes, nx - i), rows = lesser(tile_rows, ny - j);
#define SWEEP(b, l) if (box == b && limited == l) sweep_tile(b, l, next + at, psi + at, advector + at, scratch, planes, rows, nz)
        SWEEP(0, 0); SWEEP(0, 1); SWEEP(1, 0); SWEEP(1, 1);
      }
    }
    double *spent = psi;
    psi = next, next = spent;
  }
  const double seconds = now() - started;
  CELLS squares += psi[at] * psi[at];
  printf("%.9f %.15g\n", seconds, squares);
}
