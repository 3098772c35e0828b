/* The speed yardstick: what a careful C programmer would write for the headline SEIQRD
 * ensemble. Scalar, one thread, Dormand-Prince 5(4) with its quartic dense output, a ring of
 * the two delayed states only, steps that land on the low-order breakpoints.
 *
 *   gcc -O3 -march=native -o yardstick yardstick.c -lm
 *   ./yardstick MEMBERS RTOL ATOL         prints members per second
 *   ./yardstick MEMBERS RTOL ATOL print   prints every member's output as CSV
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { S, E, I, Q, R, D, STATES };
enum { RING = 1 << 14, OUTPUTS = 5, BREAKS = 10 };

static const double OUTPUT_TIMES[OUTPUTS] = {30, 60, 90, 180, 365};
static const double START[STATES] = {0.999, 0, 0.001, 0, 0, 0};
static const double MU = 0.062, OMEGA = 0.062, EPSILON = 0.1961, GAMMA = 1.0 / 7, RHO = 1.0 / 14;
static const double DELTA = 1, ALPHA = 0.0043;

static const double C[7] = {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1};
static const double A[7][6] = {
    {0},
    {0.2},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
static const double ERR[7] = {71.0 / 57600,      0,          -71.0 / 16695, 71.0 / 1920,
                              -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
static const double DENSE[7] = {-12715105075.0 / 11282082432,   0,
                                87487479700.0 / 32700410799,    -10690763975.0 / 1880347072,
                                701980252875.0 / 199316789632,  -1453857185.0 / 822651844,
                                69997945.0 / 29380423};

typedef struct { double beta, p, tau, kappa; } Member;
typedef struct { double start, end, inverse_h, poly[2][5]; } Segment; /* poly[0]: I, poly[1]: Q */

static Segment ring[RING];

static double fraction(double x) { return x - floor(x); }

static Member member(long i) {
  double n = (double)(i + 1);
  return (Member){0.6 + 0.6 * fraction(n * sqrt(2)), 0.1 + 0.3 * fraction(n * sqrt(3)),
                  1 + 5 * fraction(n * sqrt(5)), 7 + 14 * fraction(n * sqrt(7))};
}

static inline double evaluate(const double c[5], double x) {
  return c[0] + x * (c[1] + (1 - x) * (c[2] + x * (c[3] + (1 - x) * c[4])));
}

static inline void fit(double c[5], int j, double h, const double *y, const double *next,
                       double k[7][STATES]) {
  double quartic = 0;
  for (int s = 0; s < 7; s++) quartic += DENSE[s] * k[s][j];
  c[0] = y[j];
  c[1] = next[j] - y[j];
  c[2] = h * k[0][j] - c[1];
  c[3] = c[1] - h * k[6][j] - c[2];
  c[4] = h * quartic;
}

static inline double past(int which, double t, long *cursor, long count) {
  if (t <= 0 || count == 0) return START[I + which];
  while (*cursor + 1 < count && t > ring[*cursor % RING].end) ++*cursor;
  while (t < ring[*cursor % RING].start) --*cursor;
  const Segment *s = &ring[*cursor % RING];
  return evaluate(s->poly[which], (t - s->start) * s->inverse_h);
}

static inline void derive(double *f, const double *y, double beta, double isolated, double cured) {
  double infected = beta * y[S] * y[I];
  f[S] = OMEGA - infected - MU * y[S];
  f[E] = infected - (EPSILON + MU) * y[E];
  f[I] = EPSILON * y[E] - (GAMMA + MU) * y[I] - isolated;
  f[Q] = isolated - cured - (DELTA * ALPHA + MU) * y[Q];
  f[R] = GAMMA * y[I] + cured - MU * y[R];
  f[D] = DELTA * ALPHA * y[Q] - MU * y[D];
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Returns the number of steps tried. */
static long solve(Member m, double rtol, double atol, double out[OUTPUTS][STATES]) {
  double breaks[BREAKS], y[STATES], next[STATES], k[7][STATES];
  int n = 0, at_break = 0, at_output = 0;
  for (int a = 0; a <= 3; a++)
    for (int b = a == 0; a + b <= 3; b++) breaks[n++] = a * m.tau + b * m.kappa;
  qsort(breaks, n, sizeof *breaks, ascending);
  breaks[n] = OUTPUT_TIMES[OUTPUTS - 1];

  double isolation = m.p * exp(-GAMMA * m.tau), cure = RHO * (1 - ALPHA), t = 0, wish = 0.1;
  long count = 0, tries = 0, cursor[2] = {0, 0};
  memcpy(y, START, sizeof y);
  derive(k[0], y, m.beta, isolation * START[I], cure * START[Q]);
  while (at_output < OUTPUTS) {
    while (breaks[at_break] <= t + 1e-12) at_break++;
    double h = fmin(wish, m.tau), end = t + h;
    if (end >= breaks[at_break]) end = breaks[at_break], h = end - t;
    double isolated = 0, cured = 0, error = 0;
#pragma GCC unroll 6
    for (int s = 1; s < 7; s++) {
      for (int j = 0; j < STATES; j++) {
        double sum = 0;
        for (int r = 0; r < s; r++) sum += A[s][r] * k[r][j];
        next[j] = y[j] + h * sum;
      }
      if (s < 6) {
        isolated = isolation * past(0, t + C[s] * h - m.tau, &cursor[0], count);
        cured = cure * past(1, t + C[s] * h - m.kappa, &cursor[1], count);
      }
      derive(k[s], next, m.beta, isolated, cured);
    }
    for (int j = 0; j < STATES; j++) {
      double sum = 0;
      for (int s = 0; s < 7; s++) sum += ERR[s] * k[s][j];
      sum *= h / (atol + rtol * fmax(fabs(y[j]), fabs(next[j])));
      error += sum * sum / STATES;
    }
    tries++;
    if (!isfinite(error)) fprintf(stderr, "the solution is not finite at t = %g\n", t), exit(1);
    double grown = h * fmin(5, fmax(0.2, 0.9 * pow(error + 1e-300, -0.1)));
    wish = error <= 1 && h < wish ? fmax(grown, fmin(wish, m.tau)) : grown;
    if (error > 1) continue;

    Segment *s = &ring[count++ % RING];
    s->start = t, s->end = end, s->inverse_h = 1 / h;
    fit(s->poly[0], I, h, y, next, k);
    fit(s->poly[1], Q, h, y, next, k);
    for (; at_output < OUTPUTS && OUTPUT_TIMES[at_output] <= end; at_output++)
      for (int j = 0; j < STATES; j++) {
        double c[5];
        fit(c, j, h, y, next, k);
        out[at_output][j] = evaluate(c, (OUTPUT_TIMES[at_output] - t) / h);
      }
    t = end;
    memcpy(y, next, sizeof y);
    memcpy(k[0], k[6], sizeof y);
  }
  return tries;
}

int main(int argc, char **argv) {
  if (argc < 4) return fprintf(stderr, "usage: yardstick MEMBERS RTOL ATOL [print]\n"), 2;
  long members = atol(argv[1]), steps = 0;
  double rtol = atof(argv[2]), absolute = atof(argv[3]), out[OUTPUTS][STATES], sum = 0;
  struct timespec from, to;
  if (argc > 4) puts("member,t,S,E,I,Q,R,D");
  clock_gettime(CLOCK_MONOTONIC, &from);
  for (long i = 0; i < members; i++) {
    steps += solve(member(i), rtol, absolute, out);
    sum += out[1][I];
    for (int o = 0; argc > 4 && o < OUTPUTS; o++) {
      printf("%ld,%g", i, OUTPUT_TIMES[o]);
      for (int j = 0; j < STATES; j++) printf(",%.17g", out[o][j]);
      putchar('\n');
    }
  }
  clock_gettime(CLOCK_MONOTONIC, &to);
  double seconds = (double)(to.tv_sec - from.tv_sec) + 1e-9 * (double)(to.tv_nsec - from.tv_nsec);
  if (argc == 4)
    printf("members_per_second=%.0f steps_per_member=%.1f mean_I_60=%.11f\n", members / seconds,
           (double)steps / members, sum / members);
}
