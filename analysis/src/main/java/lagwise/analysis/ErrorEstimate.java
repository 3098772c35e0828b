package lagwise.analysis;

import java.util.List;
import java.util.OptionalDouble;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.MessageFormats;

/**
 * The global error of some members, estimated by solving them again far more precisely. With noise
 * they are solved again at half the step, along the same Brownian paths.
 *
 * @param members how many members were solved twice
 * @param referenceRtol the tolerance of the second solves, which use {@code dop853}; NaN with noise
 * @param differences the worst one for each state, output and measure, the worst of all first; with
 *     noise, only for groups of fewer than 8 members
 * @param warnings empty unless the results are, or may be, much less accurate than was asked
 * @param biases with noise, the worst of each statistic of each quantity, the worst of all first
 */
public record ErrorEstimate(
    int members,
    double referenceRtol,
    List<Difference> differences,
    List<String> warnings,
    List<Bias> biases) {

  /** Describes the error of a model without noise. */
  public ErrorEstimate(
      int members, double referenceRtol, List<Difference> differences, List<String> warnings) {
    this(members, referenceRtol, differences, warnings, List.of());
  }

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }

  /**
   * The discretisation bias of a statistic of a model with noise.
   *
   * @param statistic {@code mean}, {@code sd}, or {@code members} for how many have a value
   * @param group such as {@code p = 0.2}, or empty
   * @param time empty for a measure
   * @param value twice the statistic at the run's step minus twice that at half the step
   * @param uncertainty the standard error of that value
   * @param se the standard error of the run's mean, or of its count of members
   */
  public record Bias(
      String statistic,
      String variable,
      String group,
      OptionalDouble time,
      double value,
      double uncertainty,
      double se) {

    /** Returns a text such as {@code the mean of X at t = 5 for p = 0.2}. */
    public String subject() {
      String what = statistic.equals("members") ? "number of members with a value" : statistic;
      String when = time.isPresent() ? " at t = " + MessageFormats.number(time.getAsDouble()) : "";
      return "the " + what + " of " + variable + when + (group.isEmpty() ? "" : " for " + group);
    }
  }

  /**
   * A difference between the two solves.
   *
   * @param time empty for a measure
   * @param error the absolute difference; infinite if only one solve has a value
   * @param tolerance {@code atol + rtol * size}, with the quantity's greatest size over the span;
   *     with noise, just that size
   */
  public record Difference(
      String variable, long member, OptionalDouble time, double error, double tolerance) {
    /** Returns the error as a multiple of the tolerance. */
    public double ratio() {
      return error == 0 ? 0 : error / tolerance;
    }
  }
}
