package lagwise.analysis.fit.internal.posterior;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import lagwise.analysis.fit.Convergence;
import lagwise.analysis.internal.statistics.Moments;
import org.hipparchus.special.Erf;

/**
 * Rank-normalised split R-hat, and the bulk and tail effective sample sizes, after Vehtari, Gelman,
 * Simpson, Carpenter and Bürkner (2021), Bayesian Analysis 16, 667-718.
 *
 * <p>Each chain is split into halves of length n. With W the mean variance within a half and B/n
 * the variance of the halves' means, R-hat = sqrt(V / W), where V = W (n - 1)/n + B/n.
 */
final class ChainDiagnostics {
  private static final double TAIL = 0.05;

  private final double[][] deviations;
  private final int length;

  /** W, the mean variance within a half. */
  private final double within;

  /** V, the pooled estimate of the posterior variance. */
  private final double pooled;

  private ChainDiagnostics(double[][] halves) {
    length = halves[0].length;
    double[] means = Arrays.stream(halves).mapToDouble(half -> Moments.of(half).mean()).toArray();
    deviations = new double[halves.length][];
    Arrays.setAll(
        deviations, h -> Arrays.stream(halves[h]).map(value -> value - means[h]).toArray());
    double between = Moments.of(means).meanSquareDeviation() * means.length / (means.length - 1);
    within = autocovariance(0) * length / (length - 1);
    pooled = autocovariance(0) + between;
  }

  /** Returns the diagnostics of one quantity, given as {@code chains[chain][generation]}. */
  static Convergence of(String name, double[][] chains) {
    int half = chains[0].length / 2;
    double[][] halves = new double[2 * chains.length][];
    Arrays.setAll(halves, h -> Arrays.copyOfRange(chains[h / 2], h % 2 * half, (h % 2 + 1) * half));
    double[] sorted = sorted(halves);
    double median = sorted[sorted.length / 2];
    double low = sorted[(int) (TAIL * sorted.length)];
    double high = sorted[(int) ((1 - TAIL) * sorted.length)];
    ChainDiagnostics bulk = new ChainDiagnostics(normalScores(halves, sorted));
    // Chains that agree on the centre may still differ in spread.
    double[][] folded = mapped(halves, value -> Math.abs(value - median));
    ChainDiagnostics spread = new ChainDiagnostics(normalScores(folded, sorted(folded)));
    double lowTail = new ChainDiagnostics(mapped(halves, x -> x <= low ? 1 : 0)).effectiveSize();
    double highTail = new ChainDiagnostics(mapped(halves, x -> x >= high ? 1 : 0)).effectiveSize();
    double rHat = Math.max(bulk.rHat(), spread.rHat());
    return new Convergence(name, rHat, bulk.effectiveSize(), Math.min(lowTail, highTail));
  }

  private double rHat() {
    return within > 0 ? Math.sqrt(pooled / within) : Double.POSITIVE_INFINITY;
  }

  /** Divides the draws by the autocorrelation time, from Geyer's initial monotone sequence. */
  private double effectiveSize() {
    if (!(pooled > 0)) {
      return 1;
    }
    double autocorrelationTime = -1;
    double pair = Double.POSITIVE_INFINITY;
    for (int lag = 0; lag + 1 < length && pair > 0; lag += 2) {
      pair = Math.min(pair, autocorrelation(lag) + autocorrelation(lag + 1));
      autocorrelationTime += 2 * Math.max(0, pair);
    }
    return deviations.length * length / Math.max(1, autocorrelationTime);
  }

  private double autocorrelation(int lag) {
    return lag == 0 ? 1 : 1 - (within - autocovariance(lag)) / pooled;
  }

  private double autocovariance(int lag) {
    double sum = 0;
    for (double[] half : deviations) {
      for (int i = lag; i < length; i++) {
        sum += half[i] * half[i - lag];
      }
    }
    return sum / length / deviations.length;
  }

  /** Replaces each value by the normal quantile of its rank. Ties share their mean rank. */
  private static double[][] normalScores(double[][] halves, double[] sorted) {
    double[] scores = new double[sorted.length];
    for (int first = 0, end = 0; first < sorted.length; first = end) {
      while (end < sorted.length && sorted[end] == sorted[first]) {
        end++;
      }
      double probability = ((first + end + 1) / 2.0 - 0.375) / (sorted.length + 0.25);
      Arrays.fill(scores, first, end, Math.sqrt(2) * Erf.erfInv(2 * probability - 1));
    }
    return mapped(halves, value -> scores[Arrays.binarySearch(sorted, value)]);
  }

  private static double[] sorted(double[][] halves) {
    return Arrays.stream(halves).flatMapToDouble(Arrays::stream).sorted().toArray();
  }

  private static double[][] mapped(double[][] halves, DoubleUnaryOperator function) {
    return Arrays.stream(halves)
        .map(half -> Arrays.stream(half).map(function).toArray())
        .toArray(double[][]::new);
  }
}
