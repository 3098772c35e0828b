package lagwise.analysis.stability;

import java.util.List;
import java.util.Map;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.BadInputException;

/**
 * A periodic orbit (limit cycle).
 *
 * @param periodError an estimate of the period's absolute error
 * @param multipliers the largest Floquet multipliers, largest first, without the trivial multiplier
 *     1 and those of conserved totals
 * @param multiplierError an estimate of the error in the largest modulus
 * @param times unevenly spaced from 0 to the period
 * @param states each state over one period, in the order of the equations
 */
public record Cycle(
    double period,
    double periodError,
    Verdict verdict,
    List<Multiplier> multipliers,
    double multiplierError,
    List<Double> times,
    Map<String, Course> states,
    List<String> warnings) {
  /** A Floquet multiplier. A conjugate pair is given once, with a positive imaginary part. */
  public record Multiplier(double re, double im) {
    /** Returns the factor by which a perturbation along its eigenfunction grows in one period. */
    public double modulus() {
      return Math.hypot(re, im);
    }
  }

  /**
   * One state over a period.
   *
   * @param values at each of the cycle's times
   */
  public record Course(double min, double max, List<Double> values) {}

  /** Returns the largest modulus among the multipliers. */
  public double multiplier() {
    return multipliers.isEmpty() ? 0 : multipliers.get(0).modulus();
  }

  /**
   * Returns one state over a period.
   *
   * @throws BadInputException if the model has no such state
   */
  public Course course(String state) {
    Course course = states.get(state);
    if (course == null) {
      throw new BadInputException("'" + state + "' is not one of the states " + states.keySet());
    }
    return course;
  }

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }
}
