package lagwise.analysis.generated;

import static lagwise.analysis.generated.Problem.format;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.special.Erf;

/** Distributed delays and integrals over the past whose solutions have closed forms. */
final class PastIntegrals {
  /**
   * A law in the model's units.
   *
   * @param ramp the integral of its distribution function, from 0 to a positive s
   */
  private record Law(String text, DoubleUnaryOperator ramp) {
    double at(double s) {
      return s > 0 ? ramp.applyAsDouble(s) : 0;
    }
  }

  private PastIntegrals() {}

  static void addTo(Problem problem) {
    switch (problem.below(4)) {
      case 0 -> addVolterra(problem);
      case 1 -> addWindow(problem);
      default -> addDelayedBox(problem);
    }
  }

  /** A box of area 1, before or after the start, reaches each element through a law of its own. */
  private static void addDelayedBox(Problem problem) {
    problem.feature("distributed delay");
    double width = problem.logUniform(20 / problem.fastestRate(), 1);
    double from = problem.uniform(-0.1, 0.6) * problem.span;
    problem.line("index i$ = 1..2");
    problem.line("box$ = if(%s < s < %s, 1/%s, 0)", from, from + width, width);
    problem.equation("y$[i$]", "box$(t - age$[i$])");
    for (int element = 1; element <= 2; element++) {
      Law law = law(problem);
      problem.line("delay age$[%s] ~ %s", element, law.text);
      DoubleUnaryOperator arrived = s -> (law.at(s - from) - law.at(s - from - width)) / width;
      problem.answer(
          "y$[" + element + "]", 1, s -> arrived.applyAsDouble(s) - arrived.applyAsDouble(0));
    }
  }

  private static Law law(Problem problem) {
    double scale = problem.logUniform(20 / problem.fastestRate(), 3);
    double low = problem.uniform(0, 3);
    return switch (problem.below(3)) {
      case 0 ->
          new Law(
              format("uniform(T*%s, T*%s)", low, low + scale),
              s ->
                  Math.pow(Math.max(0, Math.min(scale, s - low)), 2) / (2 * scale)
                      + Math.max(0, s - low - scale));
      case 1 ->
          new Law(
              format("gamma(2, T*%s)", scale),
              s -> s - 2 * scale + (s + 2 * scale) * Math.exp(-s / scale));
      default ->
          new Law(
              format("weibull(2, T*%s)", scale),
              s -> s - scale * Math.sqrt(Math.PI) / 2 * Erf.erf(s / scale));
    };
  }

  /** An exponential memory makes a damped oscillator. */
  private static void addVolterra(Problem problem) {
    problem.feature("Volterra integral");
    double damping = problem.logUniform(0.05, 1);
    double frequency = problem.uniform(0.3, 1.5);
    problem.equation(
        "y$",
        "-%s*integral(exp(-%s*(t - u)/T)*y$(u)/A, u = t0..t)/T",
        damping * damping + frequency * frequency,
        2 * damping);
    problem.line("init y$ = A");
    problem.answer(
        "y$",
        1,
        s ->
            Math.exp(-damping * s)
                * (Math.cos(frequency * s) + damping / frequency * Math.sin(frequency * s)));
  }

  /** The integrand varies far faster than the state in it, and may not separate from the age. */
  private static void addWindow(Problem problem) {
    problem.feature("integral of a function of a state");
    double rate = problem.uniform(0.5, 5);
    double length = problem.uniform(0.5, 4);
    // Such an integrand costs a panel for each step in its window, so short steps take minutes.
    boolean hasShortSteps = problem.settings.step().isPresent() || problem.settings.rtol() < 1e-7;
    double mixing = hasShortSteps ? 0 : problem.oneOf(0.0, 0.3);
    String phase = mixing == 0 ? "" : format(" - %s*u/T", mixing);
    problem.equation("x$", "1");
    problem.line("history x$ = A*s");
    problem.equation("y$", "integral(cos(%s*x$(t - u)/A%s), u = 0..T*%s)/T", rate, phase, length);
    double shift = (rate + mixing) * length;
    DoubleUnaryOperator primitive =
        s -> (Math.cos(rate * s - shift) - Math.cos(rate * s)) / (rate * (rate + mixing));
    problem.answer(
        "y$", length * problem.span, s -> primitive.applyAsDouble(s) - primitive.applyAsDouble(0));
  }
}
