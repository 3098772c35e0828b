package lagwise.analysis.generated;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Parts whose solutions are piecewise polynomials, known in closed form. */
final class PiecewiseSolutions {
  /** No value is expected this close to a jump, in periods. */
  private static final double MARGIN = 1e-3;

  private PiecewiseSolutions() {}

  /**
   * Sawteeth whose resets coincide, a delayed integral of one, and a delayed count of its teeth.
   */
  static void addResets(Problem problem) {
    problem.feature("crossing event");
    problem.feature("array");
    int size = problem.oneOf(1, 4, 6, 12);
    double rate = problem.oneOf(1.0, 0.25, problem.uniform(0.2, 1));
    double delay = problem.oneOf(1.0, problem.logUniform(0.01, 3));
    problem.line("index i$ = 1..%s", size);
    problem.equation("v$[i$]", "%s*i$", rate);
    problem.line("when v$[i$] > A: v$[i$] = 0");
    problem.answer("v$[" + size + "]", 1, awayFromJumps(s -> size * rate * s, x -> x % 1));

    DoubleUnaryOperator teeth = s -> rate * Math.max(0, s - delay);
    problem.equation("z$", "v$[1](t - T*%s)/A", delay);
    problem.answer(
        "z$",
        problem.span / 2,
        teeth.andThen(x -> (Math.floor(x) + Math.pow(x % 1, 2)) / (2 * rate)));

    problem.equation("n$", "0");
    problem.line("when v$[1](t - T*%s) > 0.5*A: n$ = n$ + A", delay);
    problem.answer("n$", 1, awayFromJumps(teeth.andThen(x -> x + 0.5), Math::floor));

    // The same count, by events that are themselves delayed.
    for (String keyword : List.of("when", "whenever")) {
      String count = "n" + keyword + "$";
      problem.equation(count, "0");
      problem.line("%s v$[1] > 0.5*A after T*%s: %s = later(%s) + A", keyword, delay, count, count);
      problem.answer(count, 1, awayFromJumps(teeth.andThen(x -> x + 0.5), Math::floor));
    }
  }

  private static DoubleUnaryOperator awayFromJumps(
      DoubleUnaryOperator periods, DoubleUnaryOperator value) {
    return periods.andThen(
        x -> Math.abs(x - Math.rint(x)) < MARGIN ? Double.NaN : value.applyAsDouble(x));
  }

  /** The time for which a periodic gate has been open, and the integral of an input table. */
  static void addGate(Problem problem) {
    problem.feature("switch");
    double period = problem.oneOf(1.0, problem.logUniform(0.05, 3));
    double open = problem.logUniform(1e-3, 0.9) * period;
    String clock = "s";
    if (problem.chance(0.3)) {
      problem.equation("clock$", "1");
      clock = "clock$/A";
    }
    problem.equation("g$", "if(mod(%s, %s) < %s, %s, 0)", clock, period, open, 1 / open);
    problem.answer(
        "g$", problem.span / period, s -> Math.floor(s / period) + Math.min(1, s % period / open));

    problem.feature("input table");
    problem.line("input table$ = linear(\"table.csv\", time, value)");
    problem.equation("h$", "table$(t - T)");
    double span = problem.span;
    DoubleUnaryOperator integral = x -> x + x * x / span * (x < 0 ? 0.5 : 1);
    problem.answer("h$", 2 * span, s -> integral.applyAsDouble(s - 1) - integral.applyAsDouble(-1));
  }

  /** In y' = 1 + c y'(s - d), from rest, y' on the nth interval is a geometric sum. */
  static void addNeutralSteps(Problem problem) {
    problem.feature("delayed derivative");
    // At a gain of 1 errors never fade, so the breakpoints of other parts would make them grow.
    double fading = problem.uniform(-0.9, 0.9);
    double gain = problem.isSingle() ? problem.oneOf(-1.0, 1.0, fading) : fading;
    double delay = problem.oneOf(1.0, problem.logUniform(0.05, 3));
    problem.equation("y$", "1 + %s*T/A*y$'(t - T*%s)", gain, delay);
    DoubleUnaryOperator exact =
        s -> {
          double sum = 0;
          for (int n = 0; n * delay < s; n++) {
            sum += Math.pow(gain, n) * (s - n * delay);
          }
          return sum;
        };
    problem.answer("y$", exact.applyAsDouble(problem.span), exact);
  }
}
