package lagwise.analysis.generated;

import static lagwise.analysis.generated.Problem.format;

import java.util.function.DoubleUnaryOperator;

/**
 * The method of manufactured solutions (Roache, 2002): a solution u is chosen, and the equation is
 * y' = u' - k (y - u) plus delayed terms that vanish where y = u. Their weights keep u stable.
 */
final class ManufacturedSolution {
  private final Problem problem;
  private final double damping;
  private final StringBuilder terms = new StringBuilder();
  private String state = "y$";

  private ManufacturedSolution(Problem problem) {
    this.problem = problem;
    boolean stiff = problem.mayBeStiff() && problem.chance(0.25);
    if (stiff) {
      problem.feature("stiffness");
    }
    damping = stiff ? problem.logUniform(1e3, 1e6) : problem.uniform(0.5, 3);
  }

  static void addTo(Problem problem) {
    new ManufacturedSolution(problem).write();
  }

  private void write() {
    DoubleUnaryOperator exact = solution();
    String last = state;
    if (problem.chance(0.2)) {
      last = network();
    } else {
      for (int count = problem.below(3); count > 0; count--) {
        delayedValue();
      }
      for (int count = problem.oneOf(0, 0, 1, 1, 2); count > 0; count--) {
        delayedDerivative();
      }
    }
    problem.equation(state, "du$(s) - %s*(%s/A - u$(s))%s", damping, state, terms);
    problem.line("history %s = A*u$((t - t0)/T)", state);
    if (problem.chance(0.25)) {
      exact = withJump(exact);
    } else {
      problem.line("u$(x) = smooth$(x); du$(x) = dsmooth$(x)");
    }
    problem.answer(last, 3, exact);
  }

  /** A sine, and perhaps a narrow Gaussian pulse. */
  private DoubleUnaryOperator solution() {
    double frequency = problem.logUniform(0.1, 3);
    double phase = problem.uniform(0, 6);
    double centre = problem.uniform(0.1, 0.8) * problem.span;
    double width = problem.logUniform(5 / problem.fastestRate(), 0.3);
    boolean pulse = problem.chance(0.25);
    String bump = pulse ? format("exp(-((x - %s)/%s)^2)", centre, width) : "0";
    if (pulse) {
      problem.feature("pulse");
    }
    problem.line("smooth$(x) = 2 + sin(%s*x + %s) + %s", frequency, phase, bump);
    problem.line(
        "dsmooth$(x) = %s*cos(%s*x + %s) - 2*(x - %s)/%s^2*%s",
        frequency, frequency, phase, centre, width, bump);
    return s ->
        2
            + Math.sin(frequency * s + phase)
            + (pulse ? Math.exp(-Math.pow((s - centre) / width, 2)) : 0);
  }

  private DoubleUnaryOperator withJump(DoubleUnaryOperator smooth) {
    problem.feature("timed event");
    double moment = problem.uniform(0.05, 0.6) * problem.span;
    problem.line("tail$(x) = if(x < %s, 0, exp(%s - x))", moment, moment);
    problem.line("u$(x) = smooth$(x) + tail$(x); du$(x) = dsmooth$(x) - tail$(x)");
    problem.line("at t0 + T*%s: %s = %s + A", moment, state, state);
    return s -> smooth.applyAsDouble(s) + (s < moment ? 0 : Math.exp(moment - s));
  }

  private void delayedValue() {
    double weight = problem.uniform(-0.35, 0.35) * Math.min(damping, 30);
    String residual;
    if (problem.chance(0.2)) {
      problem.feature("state-dependent delay");
      double length = problem.logUniform(0.05, 1);
      residual =
          format(
              "y$(t - T*%s*(1 + sin(y$/A)/20))/A - u$(s - %s*(1 + sin(u$(s))/20))", length, length);
    } else {
      Delay delay = Delay.any(problem);
      residual = format("y$(%s)/A - u$(%s)", delay.time(), delay.earlier());
    }
    terms.append(format(" + %s*%s(%s)", weight, problem.oneOf("", "tanh"), residual));
  }

  private void delayedDerivative() {
    problem.feature("delayed derivative");
    Delay delay = Delay.any(problem);
    terms.append(
        format(
            " + %s*%s(T/A*y$'(%s) - du$(%s))",
            problem.uniform(-0.35, 0.35),
            problem.oneOf("", "atan"),
            delay.time(),
            delay.earlier()));
  }

  /** Copies of the state, each reading all through a delay of its own. Returns the last. */
  private String network() {
    problem.feature("array");
    int size = problem.isSingle() ? problem.oneOf(2, 4, 8) : 2;
    if (size * size > 62) {
      problem.feature("many delays");
    }
    state = "y$[i$]";
    problem.line("index i$, j$ = 1..%s", size);
    problem.line(
        "param d$[i$, j$] = %s + mod(i$*sqrt(2) + j$^2*sqrt(3), 1)", problem.oneOf(0.001, 0.3));
    terms.append(
        format(
            " + %s*sum(j$, y$[j$](t - T*d$[i$, j$])/A - u$(s - d$[i$, j$]))",
            problem.uniform(-0.7, 0.7) * Math.min(damping, 30) / size));
    return "y$[" + size + "]";
  }
}
