// FIM's acceleration in plain C: Janjić's gradient, the damping, and the Adams-Bashforth step of the wind.
#include <math.h>
#include "image.h"

// As in assembly/fim/records.ts.
enum { Levels, ColumnStep, PaddedStep, EdgeStep, ProfileStep, Links, Weights, Profiles, Constants, FirstIsobaric, Scratch, ScratchSize, Exner, Geopotential, PaddedTheta, HalfSlope,
       Masses, Peaks, Crossing, Correction, Bernoulli, Vorticity, RoughU, RoughV, Thickness, NewThickness, Theta, U, V, ULast, UOlder, VLast, VOlder };
enum { Number = 12, LinkSize = 27, East = 6, North = 12, Cosine = 18, Sine = 24, Contact = 30, Coriolis = 37, WeightSize = 78, Padding = 4, Sides = 6, Most = 256 };

#define FIELD(slot) (memory + fim[slot])

static inline double heightAt(const int *fim, int cell, int k, double target) {
  int start = cell * fim[PaddedStep] + Padding;
  const double *exner = FIELD(Exner) + start, *theta = FIELD(PaddedTheta) + start, *slope = FIELD(HalfSlope) + start;
  while (k > 0 && target < exner[k]) k--;
  while (k < fim[Levels] && target > exner[k + 1]) k++;
  double passed = target - exner[k];
  return FIELD(Geopotential)[start + k] - passed * (theta[k] - slope[k] * (exner[k + 1] - target));
}

static void step(const char *mode) {
  const int *fim = LINKS(1), levels = fim[Levels], padded = fim[PaddedStep];
  const double *restrict isobaric = FIELD(Profiles), *restrict damping = isobaric + fim[ProfileStep], *restrict drag = damping + fim[ProfileStep];
  const double *restrict dp = FIELD(Thickness), *restrict wu = FIELD(RoughU), *restrict wv = FIELD(RoughV), *restrict head = FIELD(Bernoulli), *restrict theta = FIELD(Theta);
  for (int cell = 0; cell < cells / levels; cell++) {
    const int *link = (const int *)FIELD(Links) + cell * LinkSize, own = cell * fim[ColumnStep];
    const double *w = FIELD(Weights) + cell * WeightSize, *exner = FIELD(Exner) + cell * padded + Padding;
    double slopeEast[Most], slopeNorth[Most], stressEast[Most], stressNorth[Most], pushEast[Most], pushNorth[Most], mean[Most], ground = exner[levels];
    for (int side = 0; side < Sides; side++) {
      double theirs = FIELD(Exner)[link[Number + side] * padded + Padding + levels];
      if (theirs < ground) ground = theirs;
    }
    for (int k = 0; k <= levels; k++) {
      double east = 0, north = 0, target = exner[k] < ground ? exner[k] : ground;
      if (k >= fim[FirstIsobaric]) {
        double home = heightAt(fim, cell, k, target);
        for (int side = 0; side < Sides; side++) {
          double rise = heightAt(fim, link[Number + side], k, target) - home;
          east += w[East + side] * rise, north += w[North + side] * rise;
        }
      }
      slopeEast[k] = east, slopeNorth[k] = north;
    }
    for (int k = 0; k < levels; k++) {
      mean[k] = 0.5 * (1 - isobaric[k]) * (exner[k] + exner[k + 1]);
      pushEast[k] = 0.5 * isobaric[k] * (slopeEast[k] + slopeEast[k + 1]), pushNorth[k] = 0.5 * isobaric[k] * (slopeNorth[k] + slopeNorth[k + 1]);
      stressEast[k] = stressNorth[k] = 0;
    }
    for (int side = 0; side < Sides; side++) {
      const int beyond = link[side];
      const double contact = w[Contact + side], cosine = w[Cosine + side], sine = w[Sine + side], east = w[East + side], north = w[North + side];
      for (int k = 0; k < levels; k++) {
        double grip = contact * dp[beyond + k] / (dp[beyond + k] + dp[own + k] + 1e-300), rise = head[beyond + k] - head[own + k] - mean[k] * (theta[beyond + k] - theta[own + k]);
        stressEast[k] += grip * (cosine * wu[beyond + k] - sine * wv[beyond + k] - wu[own + k]);
        stressNorth[k] += grip * (sine * wu[beyond + k] + cosine * wv[beyond + k] - wv[own + k]);
        pushEast[k] += east * rise, pushNorth[k] += north * rise;
      }
    }
    double *restrict u = FIELD(U) + own, *restrict v = FIELD(V) + own, *restrict uOlder = FIELD(UOlder) + own, *restrict vOlder = FIELD(VOlder) + own;
    const double *restrict uLast = FIELD(ULast) + own, *restrict vLast = FIELD(VLast) + own, *restrict vorticity = FIELD(Vorticity) + own, coriolis = w[Coriolis];
    double excess = (u[0] * u[0] + v[0] * v[0]) / 8100, braking = excess > 1 ? sqrt(excess * (excess - 1)) : 0;
#pragma GCC ivdep
    for (int k = 0; k < levels; k++) {
      double spin = vorticity[k] + coriolis, du = spin * v[k] - pushEast[k], dv = -spin * u[k] - pushNorth[k], kept = 1 - braking * drag[k];
      u[k] = kept * u[k] + damping[k] * stressEast[k] + 23. / 12 * du - 16. / 12 * uLast[k] + 5. / 12 * uOlder[k];
      v[k] = kept * v[k] + damping[k] * stressNorth[k] + 23. / 12 * dv - 16. / 12 * vLast[k] + 5. / 12 * vOlder[k];
      uOlder[k] = du, vOlder[k] = dv;
    }
  }
}
