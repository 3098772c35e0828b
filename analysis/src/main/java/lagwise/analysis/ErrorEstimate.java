package lagwise.analysis;

import java.util.List;
import java.util.OptionalDouble;

/**
 * The global error of some members, estimated by solving them again far more precisely.
 *
 * @param members how many members were solved twice
 * @param referenceRtol the tolerance of the second solves, which use {@code dop853}
 * @param differences the worst one for each state, output and measure, the worst of all first
 * @param warnings empty unless the results are, or may be, much less accurate than was asked
 */
public record ErrorEstimate(
    int members, double referenceRtol, List<Difference> differences, List<String> warnings) {

  /**
   * A difference between the two solves.
   *
   * @param time empty for a measure
   * @param error the absolute difference; infinite if only one solve has a value
   * @param tolerance {@code atol + rtol * size}, with the quantity's greatest size over the span
   */
  public record Difference(
      String variable, long member, OptionalDouble time, double error, double tolerance) {
    /** Returns the error as a multiple of the tolerance. */
    public double ratio() {
      return error == 0 ? 0 : error / tolerance;
    }
  }
}
