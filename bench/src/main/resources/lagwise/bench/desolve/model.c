/* Written by lagwise convert --to desolve. run.R compiles and calls it. */
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

@SIZES@
/* deSolve does not limit the steps of a delay equation. */
#define MAX_EVALUATIONS 20000000
/* A restart of the solver at which no event happens. */
#define NO_EVENT -1

typedef struct { double time; int event; } Restart;

/* The parameters and then the initial values: now, and at the start. */
static double inputs[INPUTS], inputs_at_start[INPUTS];
static int given[INPUTS];
static double start, end, now, max_step;
static long evaluations;
static Restart *restarts;
static int restart_count, restart_capacity, next_restart;
/* The solver restarts this long before a jump, and then sees no time before earliest. */
static double lead, earliest;

static double history(int state, double t, const double *p);

static inline double signum(double x) { return x > 0 ? 1 : x < 0 ? -1 : x; }
static inline double modulo(double a, double b) { return a - b * floor(a / b); }

/* How many of the ascending knots are at most x. */
static inline double piece(const double *knots, int count, double x) {
  int low = 0;
  while (low < count) {
    int middle = (low + count) / 2;
    if (knots[middle] <= x) low = middle + 1; else count = middle;
  }
  return low;
}

static inline double past(int state, double time, const double *y) {
  static void (*lagvalue)(double, int *, int, double *);
  double value;
  if (time < start) return history(state, time, inputs_at_start);
  if (!(time < now)) return y[state] + 0 * time;
  if (!lagvalue) lagvalue = (void (*)(double, int *, int, double *))R_GetCCallable("deSolve", "lagvalue");
  lagvalue(time, &state, 1, &value);
  return value;
}

static void restart_at(int event, double time) {
  if (!(time > start - 3 * lead && time < end + 3 * lead)) return;
  if (restart_count == 10000000) Rf_error("there are more than 10,000,000 events and switches");
  if (restart_count == restart_capacity) {
    restart_capacity = 2 * restart_capacity + 64;
    restarts = R_Realloc(restarts, restart_capacity, Restart);
  }
  restarts[restart_count++] = (Restart){time < start + 3 * lead ? start : time, event};
}

static inline void restart_every(int event, double first, double period, double last) {
  if (!(period > 3 * lead)) Rf_error("a period is too short");
  for (double k = fmax(0, floor((start - first) / period)); first + k * period < fmin(last, end) + 3 * lead; k++)
    restart_at(event, first + k * period);
}

/* deSolve extrapolates in a step that is longer than a delay, and does not look for delayed jumps. */
static inline void allow_for_delay(double delay, int starts_with_jump) {
  if (!(delay > 0)) return;
  max_step = fmin(max_step, fmax(delay, (end - start) / 1e5));
  if (starts_with_jump) restart_at(NO_EVENT, start + delay);
  for (int i = 0; i < restart_count && restarts[i].event != NO_EVENT; i++)
    restart_at(NO_EVENT, restarts[i].time + delay);
}

@MODEL@
static int by_time(const void *first, const void *second) {
  const Restart *a = first, *b = second;
  return a->time != b->time ? (a->time < b->time ? -1 : 1) : a->event - b->event;
}

/* Takes a member's inputs, with NaN for a default. Returns its states, longest step and restarts. */
SEXP prepare(SEXP values, SEXP span) {
  start = REAL(span)[0], end = REAL(span)[1], lead = REAL(span)[2];
  earliest = start + lead, max_step = end - start;
  evaluations = restart_count = next_restart = 0;
  for (int i = 0; i < INPUTS; i++) given[i] = !isnan(inputs[i] = REAL(values)[i]);
  apply_defaults(inputs);
  memcpy(inputs_at_start, inputs, sizeof inputs);

  SEXP result = PROTECT(Rf_allocVector(VECSXP, 3));
  double *y = REAL(SET_VECTOR_ELT(result, 0, Rf_allocVector(REALSXP, STATES + COPIES)));
  int starts_with_jump = 0;
  for (int i = 0; i < STATES; i++) {
    y[i] = inputs[PARAMETERS + i];
    given[PARAMETERS + i] = 1;
    starts_with_jump |= y[i] != history(i, start, inputs);
  }
  copy_parameters(inputs, y);
  plan_restarts(inputs, starts_with_jump);

  /* Times that differ only by rounding become one, at which the events run in the model's order. */
  if (restart_count) qsort(restarts, restart_count, sizeof(Restart), by_time);
  for (int i = 1; i < restart_count; i++)
    if (restarts[i].time < restarts[i - 1].time + 3 * lead) restarts[i].time = restarts[i - 1].time;
  if (restart_count) qsort(restarts, restart_count, sizeof(Restart), by_time);
  SET_VECTOR_ELT(result, 1, Rf_ScalarReal(max_step));
  double *times = REAL(SET_VECTOR_ELT(result, 2, Rf_allocVector(REALSXP, restart_count)));
  for (int i = 0; i < restart_count; i++) times[i] = restarts[i].time;
  UNPROTECT(1);
  return result;
}

void derivs(int *n, double *t, double *y, double *dydt, double *out, int *ip) {
  if (++evaluations > MAX_EVALUATIONS) Rf_error("the limit on evaluations was reached");
  now = *t;
  derivatives(now < earliest ? earliest : now, y, inputs, dydt);
  for (int i = STATES; i < STATES + COPIES; i++) dydt[i] = 0;
  outputs(now, y, inputs, out);
}

void restart(int *n, double *t, double *y) {
  now = *t;
  for (; next_restart < restart_count && restarts[next_restart].time < now + 2 * lead; next_restart++) {
    fire(restarts[next_restart].event, restarts[next_restart].time, y, inputs);
    apply_defaults(inputs);
    copy_parameters(inputs, y);
  }
  earliest = now + 2 * lead;
}
