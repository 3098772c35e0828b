package lagwise.analysis.chaos;

import java.util.List;
import java.util.OptionalDouble;
import lagwise.analysis.EnsembleReport;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.Status;

/**
 * The leading Lyapunov exponents at each point of a sweep. With nothing varied there is one point.
 *
 * @param names what was varied
 * @param points with the last name varying fastest
 * @param warnings those of the run, and those about the exponents
 */
public record Exponents(
    List<String> names, List<Point> points, List<String> warnings, EnsembleReport report) {
  /**
   * The result for one set of values.
   *
   * @param values of what was varied
   * @param exponents the largest first
   * @param dimension the Kaplan-Yorke dimension, from each {@link Exponent#valueOrZero}; empty if
   *     it needs more exponents
   */
  public record Point(
      List<Double> values, Status status, List<Exponent> exponents, OptionalDouble dimension) {}

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }
}
