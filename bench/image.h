// What the C programs share that work on a model's own tables.
// An image is what `inC` of contenders.js saves: 32 words of addresses, counted in doubles, and the memory of a model.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define WARM_UP 2

static int head[32];
static double *memory;
#define REALS(k) (memory + head[k])
#define LINKS(k) ((const int *)REALS(k))

static double *field(int length) { return calloc(length, sizeof(double)); }

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static int cells;
static void step(const char *mode);

// PROGRAM IMAGE MODE CELLS STEPS prints the seconds that the steps took, and the sum of squares of the first field.
int main(int count, char **args) {
  FILE *image = count == 5 ? fopen(args[1], "rb") : NULL;
  if (!image || fread(head, sizeof head, 1, image) != 1) return 2;
  memory = field(head[31]);
  if (fread(memory, sizeof(double), head[31], image) != (size_t)head[31]) return 2;
  cells = atoi(args[3]);
  double start = 0, squares = 0;
  for (int done = -WARM_UP; done < atoi(args[4]); done++) {
    if (done == 0) start = now();
    step(args[2]);
  }
  double seconds = now() - start;
  for (int c = 0; c < cells; c++) squares += REALS(0)[c] * REALS(0)[c];
  printf("%.9f %.17g\n", seconds, squares);
}
