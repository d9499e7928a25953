// GME's explicit step of dry air in plain C. Its inner loops run along a row, so that the compiler vectorises them.
#include <math.h>
#include "image.h"

// As in assembly/gme/records.ts.
enum { Levels, LevelStep, RowStep, Rows, OwnRows };
enum { Weights, Span, Nodes, Colour, Odd, OddNeighbour, RowSize };
enum { East = 0, North = 6, Laplacian = 12, OfU = 18, OfV = 24, TurnedCos = 30, TurnedSin = 36, HomeOfU = 42, HomeOfV, LaplacianSum, OddLaplacian, OddCos, OddSin, Coriolis };
enum { U, V, T, Ps, Old = 0, Now = 4, Next = 8, Ground = 13, Reference, Descent, Crossing, Layers, Gas, Projections, ModeGroups, Planes };
enum { TopA, TopB, BottomB, ThicknessA, ThicknessB, SlopeB, Varies, Delta, Alpha, LayerSize };
enum { LapU, LapV, LapT, Energy, FluxU, FluxV, Warmth, Deltas, Alphas, GroundSize };
enum { RoughU, RoughV, RoughT, EnergyX, EnergyY, WarmthX, WarmthY, Outflow, Vorticity, SlopeX, SlopeY, TermSize };
enum { Rim = 2, Group = 5, ModeSize = 20, Widest = 1024 };

static const double interval = 2000, damping = 1e19, implicit = 0.75;
static const int *flow, *rows;
static int width, depth, levels;

#define FIELD(slot) (memory + flow[slot])
#define ALONG _Pragma("GCC ivdep") for (int i = 0; i < span; i++)
#define CELLS(to) for (int k = 0; k < (to); k += width) ALONG
#define W(which) w[(which) * width + i]
#define ROUND(which, x, less) (W(which) * (x[k + i + 1] less) + W(which + 1) * (x[k + i + up] less) + W(which + 2) * (x[k + i + up - 1] less) \
                             + (W(which + 3) * (x[k + i - 1] less) + W(which + 4) * (x[k + i + down] less) + W(which + 5) * (x[k + i + down + 1] less)))

static void laplacian(double *out, const double *x, int down, int up, const double *w, int span) {
  CELLS(depth) out[k + i] = ROUND(Laplacian, x, - x[k + i]);
}

static void gradient(double *east, double *north, const double *x, int down, int up, const double *w, int span, int to) {
  CELLS(to) {
    double eastward = ROUND(East, x, - x[k + i]), northward = ROUND(North, x, - x[k + i]);
    east[k + i] = eastward, north[k + i] = northward;
  }
}

static void divergence(double *out, const double *u, const double *v, double sign, int down, int up, const double *w, int span) {
  CELLS(depth) out[k + i] = ROUND(OfU, u, ) + W(HomeOfU) * u[k + i] + sign * (ROUND(OfV, v, ) + W(HomeOfV) * v[k + i]);
}

static void windLaplacian(double *outU, double *outV, const double *u, const double *v, int down, int up, const double *w, int span) {
  CELLS(depth) outU[k + i] = ROUND(TurnedCos, u, ) - W(LaplacianSum) * u[k + i] + ROUND(TurnedSin, v, );
  CELLS(depth) outV[k + i] = ROUND(TurnedCos, v, ) - W(LaplacianSum) * v[k + i] - ROUND(TurnedSin, u, );
}

static void groundwork(double *start, int row) {
  const int *about = rows + row * RowSize, span = about[Span] + 2, at = row * depth + 1, odd = about[Odd] - 1, other = about[OddNeighbour] - 1 - depth;
  const double *w = memory + about[Weights] + 1, *oldU = FIELD(Old + U) + at, *oldV = FIELD(Old + V) + at, *oldT = FIELD(Old + T) + at;
  const double *u = FIELD(Now + U) + at, *v = FIELD(Now + V) + at, *t = FIELD(Now + T) + at, *ps = FIELD(Now + Ps) + row * width + 1, gas = *FIELD(Gas);
  double *out = start + 1, geopotential[Widest];
  windLaplacian(out + LapU * depth, out + LapV * depth, oldU, oldV, -depth, depth, w, span);
  laplacian(out + LapT * depth, oldT, -depth, depth, w, span);
  for (int k = 0, i = odd; odd >= 0 && k < depth; k += width) {
    out[LapU * depth + k + i] += W(OddCos) * oldU[k + other] + W(OddSin) * oldV[k + other];
    out[LapV * depth + k + i] += W(OddCos) * oldV[k + other] - W(OddSin) * oldU[k + other];
    out[LapT * depth + k + i] += W(OddLaplacian) * (oldT[k + other] - oldT[k + i]);
  }
  memcpy(geopotential, FIELD(Ground) + row * width + 1, span * sizeof(double));
  for (int level = levels - 1, k = depth - width; level >= 0; level--, k -= width) {
    const double *layer = FIELD(Layers) + level * LayerSize, a = layer[ThicknessA], b = layer[ThicknessB], delta = layer[Delta], alpha = layer[Alpha];
    ALONG {
      double thickness = a + b * ps[i], warmth = gas * t[k + i], east = u[k + i], north = v[k + i];
      out[Energy * depth + k + i] = geopotential[i] + (alpha * warmth + 0.5 * (east * east + north * north));
      out[FluxU * depth + k + i] = east * thickness, out[FluxV * depth + k + i] = north * thickness;
      out[Warmth * depth + k + i] = warmth, out[Deltas * depth + k + i] = delta, out[Alphas * depth + k + i] = alpha;
      geopotential[i] += delta * warmth;
    }
  }
}

#define TERM(which) terms[(which) * depth + k + i]

static void leap(double *terms, const double *ground, const double *w, int at, int foot, int span) {
  const double *u = FIELD(Now + U) + at, *v = FIELD(Now + V) + at, *t = FIELD(Now + T) + at, *ps = FIELD(Now + Ps) + foot, *reference = FIELD(Reference) + at, perHeat = FIELD(Gas)[2];
  const double *oldU = FIELD(Old + U) + at, *oldV = FIELD(Old + V) + at, *oldT = FIELD(Old + T) + at, *oldPs = FIELD(Old + Ps) + foot;
  double *nextU = FIELD(Next + U) + at, *nextV = FIELD(Next + V) + at, *nextT = FIELD(Next + T) + at, *nextPs = FIELD(Next + Ps) + foot, *crossing = FIELD(Crossing) + foot;
  double total[Widest], above[Widest], overU[Widest], overV[Widest], overT[Widest];
  ALONG total[i] = above[i] = overU[i] = overV[i] = overT[i] = crossing[i] = 0;
  CELLS(depth) total[i] += TERM(Outflow);
  ALONG nextPs[i] = oldPs[i] - interval * total[i];
  for (int level = 0, k = 0; level < levels; level++, k += width) {
    const double *layer = FIELD(Layers) + level * LayerSize, a = layer[ThicknessA], b = layer[ThicknessB], top = layer[TopB], slope = layer[SlopeB], bottom = layer[BottomB];
    ALONG {
      double per = 1 / (a + b * ps[i]), own = TERM(Outflow), delta = ground[Deltas * depth + k + i], alpha = ground[Alphas * depth + k + i], warmth = ground[Warmth * depth + k + i] * per;
      double push = warmth * (delta * top + alpha * slope), expansion = warmth * (delta * above[i] + alpha * own), east = u[k + i], north = v[k + i];
      double descent = bottom * total[i] - (above[i] += own), pushX = push * terms[SlopeX * depth + i], pushY = push * terms[SlopeY * depth + i], rate = fabs(descent) * per;
      double underU = descent * (u[k + i + width] - east), underV = descent * (v[k + i + width] - north), underT = descent * (t[k + i + width] - t[k + i]);
      double spin = TERM(Vorticity) + W(Coriolis), heating = perHeat * (east * pushX + north * pushY - expansion) - (east * TERM(WarmthX) + north * TERM(WarmthY));
      crossing[i] = crossing[i] < rate ? rate : crossing[i];
      nextU[k + i] = oldU[k + i] + (interval * (spin * north - (TERM(EnergyX) + pushX) - 0.5 * per * (overU[i] + underU)) - damping * TERM(RoughU));
      nextV[k + i] = oldV[k + i] - (interval * (spin * east + (TERM(EnergyY) + pushY) + 0.5 * per * (overV[i] + underV)) + damping * TERM(RoughV));
      nextT[k + i] = oldT[k + i] + (interval * (heating - 0.5 * per * (overT[i] + underT)) - damping * (TERM(RoughT) - reference[k + i]));
      overU[i] = underU, overV[i] = underV, overT[i] = underT;
    }
  }
}

static void project(double *planes, int unknown, int at, const double *table, int span, int to) {
  const double *old = FIELD(Old + unknown) + at, *present = FIELD(Now + unknown) + at, *next = FIELD(Next + unknown) + at;
  for (int k = 0; k < to; k += width, table += ModeSize) {
    const double m0 = table[0], m1 = table[1], m2 = table[2], m3 = table[3], m4 = table[4];
    ALONG {
      double value = old[k + i] - present[k + i] + implicit * (next[k + i] - old[k + i]);
      planes[i] += value * m0, planes[width + i] += value * m1, planes[2 * width + i] += value * m2, planes[3 * width + i] += value * m3, planes[4 * width + i] += value * m4;
    }
  }
}

// It takes σ layers and one group of modes.
static void step(const char *mode) {
  static double *ring;
  const int *diamonds = LINKS(1), *own = (const int *)(memory + diamonds[OwnRows]);
  flow = LINKS(2), rows = (const int *)(memory + diamonds[Rows]), levels = diamonds[Levels], width = diamonds[LevelStep], depth = diamonds[RowStep];
  if (!ring) ring = field((3 * GroundSize + TermSize + 1) * depth);
  const int size = GroundSize * depth, kind = Group * width;
  double *terms = ring + 3 * size + Rim;
  for (int item = 0, laid = -1; item < head[30]; item++) {
    const int row = own[item], at = row * depth + Rim, foot = row * width + Rim, span = rows[row * RowSize + Span], down = ((row + 2) % 3 - row % 3) * size, up = ((row + 1) % 3 - row % 3) * size;
    for (int next = laid == row ? row + 1 : row - 1; next <= row + 1; next++) groundwork(ring + next % 3 * size, next);
    laid = row + 1;
    const double *ground = ring + row % 3 * size + Rim, *w = memory + rows[row * RowSize + Weights] + Rim;
    windLaplacian(terms + RoughU * depth, terms + RoughV * depth, ground + LapU * depth, ground + LapV * depth, down, up, w, span);
    laplacian(terms + RoughT * depth, ground + LapT * depth, down, up, w, span);
    divergence(terms + Vorticity * depth, FIELD(Now + V) + at, FIELD(Now + U) + at, -1, -depth, depth, w, span);
    divergence(terms + Outflow * depth, ground + FluxU * depth, ground + FluxV * depth, 1, down, up, w, span);
    gradient(terms + EnergyX * depth, terms + EnergyY * depth, ground + Energy * depth, down, up, w, span, depth);
    gradient(terms + WarmthX * depth, terms + WarmthY * depth, FIELD(Now + T) + at, -depth, depth, w, span, depth);
    gradient(terms + SlopeX * depth, terms + SlopeY * depth, FIELD(Now + Ps) + foot, -width, width, w, span, width);
    leap(terms, ground, w, at, foot, span);
    double *planes = memset(FIELD(Planes) + 3 * row * kind, 0, 3 * kind * sizeof(double));
    for (int unknown = U; unknown <= T; unknown++) project(planes + unknown * kind + Rim, unknown, at, FIELD(Projections) + (unknown == T) * Group, span, depth);
    project(planes + T * kind + Rim, Ps, foot, FIELD(Projections) + levels * ModeSize + Group, span, width);
  }
}
