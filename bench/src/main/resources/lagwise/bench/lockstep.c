/* The practical limit for the delayed logistic workload: one model, fused by hand, in
 * the machine's widest vectors, with a delay that is a whole number of steps.
 *
 *   gcc -O3 -march=native -o lockstep lockstep.c -lm && ./lockstep MEMBERS
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef double Lanes __attribute__((vector_size(64)));
enum { WIDTH = 8, VECTORS = 6, LAG_STEPS = 1000, STEPS = 10000, RING = 1024 };
static const double H = 1.0 / LAG_STEPS;

static struct { Lanes value[VECTORS], slope[VECTORS]; } ring[RING];
static double history[LAG_STEPS + 1], history_slope[LAG_STEPS + 1];

static void solve(const Lanes *p, Lanes *end) {
  Lanes x[VECTORS], zero = {0};
  for (int n = 0; n <= LAG_STEPS; n++)
    for (int v = 0; v < VECTORS; v++)
      x[v] = ring[n].value[v] = zero + history[n], ring[n].slope[v] = zero + history_slope[n];
  for (int n = 0; n < STEPS; n++) {
    int from = n % RING, to = (n + 1) % RING, now = (n + LAG_STEPS) % RING;
    /* The slope jumps at t = 0: the history's is kept until the step that last reads it. */
    if (n == LAG_STEPS)
      for (int v = 0; v < VECTORS; v++)
        ring[from].slope[v] = history[LAG_STEPS] * (p[v] - history[0]);
#pragma GCC unroll 8
    for (int v = 0; v < VECTORS; v++) {
      Lanes a = ring[from].value[v], b = ring[to].value[v];
      Lanes middle = p[v] - 0.5 * (a + b) - H / 8 * (ring[from].slope[v] - ring[to].slope[v]);
      Lanes k1 = x[v] * (p[v] - a), k2 = (x[v] + H / 2 * k1) * middle;
      Lanes k3 = (x[v] + H / 2 * k2) * middle, k4 = (x[v] + H * k3) * (p[v] - b);
      if (n > 0) ring[now].value[v] = x[v], ring[now].slope[v] = k1;
      x[v] += H / 6 * (k1 + 2 * (k2 + k3) + k4);
    }
  }
  for (int v = 0; v < VECTORS; v++) end[v] = x[v];
}

int main(int argc, char **argv) {
  if (argc < 2) return fprintf(stderr, "usage: lockstep MEMBERS\n"), 2;
  long members = atol(argv[1]), done = 0;
  double sum = 0;
  struct timespec from, to;
  for (int n = 0; n <= LAG_STEPS; n++)
    history[n] = 1.5 - cos(n * H - 1), history_slope[n] = sin(n * H - 1);
  clock_gettime(CLOCK_MONOTONIC, &from);
  for (; done < members; done += WIDTH * VECTORS) {
    Lanes p[VECTORS], end[VECTORS];
    for (int i = 0; i < WIDTH * VECTORS; i++) p[i / WIDTH][i % WIDTH] = 4.0 * (done + i + 1) / members;
    solve(p, end);
    for (int i = 0; i < WIDTH * VECTORS && done + i < members; i++) sum += end[i / WIDTH][i % WIDTH];
  }
  clock_gettime(CLOCK_MONOTONIC, &to);
  double seconds = (double)(to.tv_sec - from.tv_sec) + 1e-9 * (double)(to.tv_nsec - from.tv_nsec);
  printf("members_per_second=%.0f ns_per_step=%.3f mean_x_10=%.12f\n", done / seconds,
         1e9 * seconds / done / STEPS, sum / members);
}
