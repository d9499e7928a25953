// EPIC's step of the winds in plain C: vorticity flux, vertical advection, pressure force, Adams-Bashforth and hyperviscosity.
#include "image.h"

// As in assembly/epic/records.ts.
enum { Levels, Longitudes, LineStep, RowStep, South, North, Seam, Rings, Layers, Constants, Scratch, ScratchSize, Fields };
enum { Thickness, Theta, U, V, Carried, CarriedTheta, Heating, Upward, Pressure, Sigma, Share, Geopotential, Exner, LayerTheta, Kinetic, Pv, EastFlux, NorthFlux };
enum { Dx = 1, Dy = 4, Smoothing = 12, RingSize = 30, HeatCapacity = 1, Most = 4096 };

#define HELD(field) (memory + frame[Fields + (field)] + start)

static const double dt = 300, ofLast = -400, ofOlder = 125, strength = 2e-4;

static void line(const int *frame, int axis, int row, int k, double *restrict next, const double *restrict last, double *restrict older) {
  const int width = frame[LineStep], apart = frame[RowStep], start = row * apart + k * width, along = axis ? apart : 1, across = axis ? 1 : apart;
  const int over = k > 0 ? -width : 0, under = k < frame[Levels] - 1 ? width : 0;
  const double *ring = memory + frame[Rings] + row * RingSize, *weights = ring + Smoothing + 9 * axis;
  const double perDistance = 1 / ring[axis ? Dy : Dx], turning = (axis ? -1 : 1) * perDistance / 12, halfCapacity = 0.5 * memory[frame[Constants] + HeatCapacity];
  const double *restrict wind = HELD(U + axis), *restrict flux = HELD(NorthFlux - axis), *restrict pv = HELD(Pv), *restrict kinetic = HELD(Kinetic), *restrict up = HELD(Upward);
  const double *restrict mass = HELD(Thickness), *restrict potential = HELD(Geopotential), *restrict exner = HELD(Exner), *restrict theta = HELD(LayerTheta);
  double tendency[Most];
  for (int i = 0; i < width; i++) {
    double pair = pv[i] + pv[i - across];
    double near = flux[i] * (pair + pv[i - along]) + flux[i + along] * (pair + pv[i + along]);
    double far = flux[i - across] * (pair + pv[i - across - along]) + flux[i - across + along] * (pair + pv[i - across + along]);
    double lift = (up[i] + up[i + along]) * (wind[i + under] - wind[i]) + (up[i + over] + up[i + over + along]) * (wind[i] - wind[i + over]);
    tendency[i] = turning * (near + far) - perDistance * (kinetic[i + along] - kinetic[i]) + 0.5 / dt * lift / (mass[i] + mass[i + along]);
  }
  for (int i = 0; i < width; i++) {
    double push = dt * perDistance * (potential[i] - potential[i + along] + halfCapacity * (theta[i] + theta[i + along]) * (exner[i] - exner[i + along]));
    next[i] = wind[i] + push + (dt - ofLast - ofOlder) * tendency[i] + ofLast * last[i] + ofOlder * older[i];
    older[i] = tendency[i];
  }
  double w[9];
  for (int n = 0; n < 9; n++) w[n] = strength * weights[n];
  for (int i = 0; i < width; i++) {
    double sum = 0;
    for (int n = 1; n < 5; n++) sum += w[4 - n] * (wind[i - n * apart] - wind[i]) + w[4 + n] * (wind[i + n * apart] - wind[i]);
    next[i] += sum;
  }
}

static void step(const char *mode) {
  const int *frame = LINKS(1), *winds = LINKS(2);
  for (int row = frame[South]; row <= frame[North]; row++) {
    for (int axis = 0; axis < (row < frame[North] ? 2 : 1); axis++) {
      for (int k = 0; k < frame[Levels]; k++) {
        double *start = memory + row * frame[RowStep] + k * frame[LineStep];
        line(frame, axis, row, k, start + winds[3 * axis], start + winds[3 * axis + 1], start + winds[3 * axis + 2]);
      }
    }
  }
}
