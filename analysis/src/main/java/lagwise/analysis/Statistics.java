package lagwise.analysis;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import java.util.Map;
import lagwise.diagnostics.Setting;
import lagwise.solver.BadInputException;

/**
 * The distribution of one quantity over the members. A statistic is NaN if there are too few
 * members for it. Quantiles interpolate linearly between ranks, as R and NumPy do by default.
 *
 * @param members how many members gave a value
 * @param undefined how many more got that far but had no finite value, such as the time of a
 *     crossing that never happened
 * @param sd the sample standard deviation
 * @param chosenQuantiles those of {@link Ensemble#quantiles}, by their probability
 * @param standardError that of the mean. With {@link Ensemble#precision(double)} it is the true
 *     one. Otherwise it is {@code sd / sqrt(members)}, which supposes independent draws, and
 *     usually overstates the error of Latin hypercube and Sobol designs.
 * @param quantileErrors with a precision, the standard errors of the chosen quantiles; else empty
 */
public record Statistics(
    long members,
    long undefined,
    double mean,
    double sd,
    double min,
    double q05,
    double q25,
    double q50,
    double q75,
    double q95,
    double max,
    Map<Double, Double> chosenQuantiles,
    double standardError,
    Map<Double, Double> quantileErrors) {

  static final List<Double> USUAL_QUANTILES = List.of(0.05, 0.25, 0.5, 0.75, 0.95);

  /** Creates the statistics of independent draws. */
  public Statistics(
      long members,
      long undefined,
      double mean,
      double sd,
      double min,
      double q05,
      double q25,
      double q50,
      double q75,
      double q95,
      double max,
      Map<Double, Double> chosenQuantiles) {
    this(
        members,
        undefined,
        mean,
        sd,
        min,
        q05,
        q25,
        q50,
        q75,
        q95,
        max,
        chosenQuantiles,
        sd / Math.sqrt((double) members),
        Map.of());
  }

  /** Creates statistics that have only the usual quantiles. */
  public Statistics(
      long members,
      long undefined,
      double mean,
      double sd,
      double min,
      double q05,
      double q25,
      double q50,
      double q75,
      double q95,
      double max) {
    this(members, undefined, mean, sd, min, q05, q25, q50, q75, q95, max, Map.of());
  }

  /**
   * Returns one of the usual quantiles, or one that {@link Ensemble#quantiles} asked for.
   *
   * @throws BadInputException for any other probability
   */
  public double quantile(double probability) {
    Double chosen = chosenQuantiles.get(probability + 0.0);
    if (chosen != null) {
      return chosen;
    }
    int usual = USUAL_QUANTILES.indexOf(probability);
    require(
        usual >= 0, "the quantile {:0} was not asked for in {}", probability, Setting.QUANTILES);
    return List.of(q05, q25, q50, q75, q95).get(usual);
  }
}
