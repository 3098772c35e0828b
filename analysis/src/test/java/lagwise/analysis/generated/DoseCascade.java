package lagwise.analysis.generated;

import static lagwise.analysis.generated.Problem.format;

/**
 * Conservation of a dose. Narrow pulses of unit area pass through delays and compartments into a
 * sink, which must end up with all of them. No forcing tells the solver when they arrive.
 */
final class DoseCascade {
  private final Problem problem;
  private final double rate;
  private final int stages;

  /** The longest delay of a stage. All of them together take under half the span. */
  private final double longest;

  private DoseCascade(Problem problem) {
    this.problem = problem;
    rate = problem.logUniform(0.1, 1) * Math.max(problem.fastestRate(), 1500 / problem.span);
    stages = problem.oneOf(0, 1, 1, 2, 3, 5, 7);
    longest = 0.33 * problem.span / (stages + 1);
  }

  static void addTo(Problem problem) {
    new DoseCascade(problem).write();
  }

  private void write() {
    problem.feature("dose");
    int doses = source();
    String last = "v$";
    for (int stage = 0; stage < stages; stage++) {
      last = stage(last, "w" + stage + "$");
    }
    if (problem.chance(0.2)) {
      problem.feature("many delays");
      problem.line("index i$ = 1..%s", problem.isSingle() ? problem.oneOf(12, 70, 300) : 5);
      problem.equation(
          "other$[i$]", "%s*(v$(t - T*sqrt(i$)/10)/A - other$[i$]/A)", problem.oneOf(1.0, rate));
    }
    problem.equation("z$", "%s", arrival(last));
    problem.answer("z$", doses, s -> s == problem.span ? doses : Double.NaN);
  }

  /** Writes the state v, and returns how many pulses it has. */
  private int source() {
    double first = problem.uniform(0.02, 0.1) * problem.span;
    double gap = problem.uniform(0.02, 0.04) * problem.span;
    double width = 1 / rate;
    String dose = format("v$ = v$ + A*%s", rate);
    String decay = format("-%s*v$/A", rate);
    switch (problem.below(7)) {
      case 0 -> {
        problem.feature("timed event");
        problem.equation("v$", decay);
        problem.line(
            "at t0 + T*%s every T*%s until t0 + T*%s: %s", first, gap, first + 2.5 * gap, dose);
        return 3;
      }
      case 1 -> {
        problem.feature("crossing event");
        problem.equation("v$", decay);
        problem.equation("clock$", "1 + clock$/A/100");
        problem.line("when clock$ > A*%s: %s", first, dose);
      }
      case 2 -> {
        problem.equation("v$", "0");
        problem.line("at t0 + T*%s: v$ = A*%s", first, rate);
        problem.line("at t0 + T*%s: v$ = 0", first + width);
      }
      case 3 -> {
        problem.feature("switch");
        problem.equation(
            "v$", "if(%s < s < %s, %s, 0) %s", first, first + width, rate * rate, decay);
      }
      case 4 -> {
        problem.feature("pulse");
        problem.equation(
            "v$", "%s*%s %s", rate, gaussian("s", first, Math.min(width, first / 7)), decay);
      }
      case 5 -> {
        problem.feature("pulse in the history");
        problem.equation("v$", "0");
        problem.line("init v$ = 0");
        problem.line(
            "history v$ = A*%s",
            gaussian("(t - t0)/T", -longest / 10, Math.min(width, longest / 100)));
      }
      default -> {
        problem.equation("v$", decay);
        if (problem.claimSchedule(new double[] {first, first + gap})) {
          problem.feature("schedule");
          // The second form has the same times, but the solver computes them for each member.
          problem.line(
              "at rows(\"doses.csv\", %s): %s", stages % 2 == 0 ? "time" : "time + (A < 0)", dose);
          return 2;
        }
        problem.line("at t0 + T*%s: %s", first, dose);
      }
    }
    return 1;
  }

  private static String gaussian(String x, double centre, double width) {
    return format("exp(-((%s - %s)/%s)^2)/(%s*sqrt(pi))", x, centre, width, width);
  }

  private String stage(String from, String to) {
    boolean stiff = problem.mayBeStiff() && problem.resolves(1e3 * rate) && problem.chance(0.1);
    if (stiff) {
      problem.feature("stiffness");
    }
    problem.equation(to, "%s*(%s - %s/A)", stiff ? 1e3 * rate : rate, arrival(from), to);
    return to;
  }

  /** The rate of the earlier time keeps the area of a pulse that a varying delay stretches. */
  private String arrival(String from) {
    double length = problem.uniform(0.4, 1) * longest;
    Delay delay =
        problem.chance(0.25) ? Delay.oscillating(problem, length) : Delay.constant(length);
    return format("%s*%s(%s)/A", delay.rate(), from, delay.time());
  }
}
