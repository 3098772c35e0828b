package lagwise.analysis.generated;

import static lagwise.analysis.generated.Problem.format;

/**
 * An earlier time.
 *
 * @param earlier as a formula of s, and {@code rate} its derivative by s
 * @param time the same in the model's units
 */
record Delay(String earlier, String rate, String time) {
  static Delay constant(Object length) {
    return new Delay(format("(s - %s)", length), "1", format("t - T*%s", length));
  }

  private static Delay varying(String earlier, String rate) {
    return new Delay("(" + earlier + ")", "(" + rate + ")", "t0 + T*(" + earlier + ")");
  }

  /** Returns a delay within 30% of a length, whose earlier time always rises. */
  static Delay oscillating(Problem problem, double length) {
    problem.feature("varying delay");
    double frequency = Math.min(problem.uniform(0.3, 2), 2 / length);
    return varying(
        format("s - %s*(1 + 0.3*sin(%s*s))", length, frequency),
        format("1 - %s*cos(%s*s)", 0.3 * length * frequency, frequency));
  }

  /** Returns a delay that is 0 at the start, or now and then, or in the limit. */
  static Delay vanishing(Problem problem) {
    problem.feature("vanishing delay");
    double length = problem.uniform(0.2, 0.9);
    return switch (problem.below(5)) {
      case 0 -> varying(format("%s*s", length), format("%s", length));
      case 1 -> varying(format("s^2/%s", 2 * problem.span), format("s/%s", problem.span));
      case 2 -> varying("s*(1 - cos(s))/2", "(1 - cos(s) + s*sin(s))/2");
      case 3 -> varying(format("s - %s*(1 + cos(s))", length), format("1 + %s*sin(s)", length));
      default -> varying(format("s - %s*exp(-s/2)", length), format("1 + %s*exp(-s/2)/2", length));
    };
  }

  static Delay any(Problem problem) {
    return switch (problem.below(4)) {
      case 0 -> constant(problem.oneOf(1.0, problem.uniform(0.2, 3)));
      case 1 -> {
        problem.feature("short delay");
        yield constant(problem.logUniform(1e-3, 0.1));
      }
      case 2 -> oscillating(problem, problem.logUniform(0.02, 2));
      default -> vanishing(problem);
    };
  }
}
