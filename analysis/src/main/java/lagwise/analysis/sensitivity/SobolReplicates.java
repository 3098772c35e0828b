package lagwise.analysis.sensitivity;

import static lagwise.analysis.internal.statistics.ReplicateError.CRITICAL_VALUE;
import static lagwise.analysis.internal.statistics.ReplicateError.REPLICATES;

import java.util.Arrays;
import lagwise.analysis.internal.statistics.ReplicateError;

/**
 * The terms of {@link SobolSums}, summed for each replicate of a design. They give the errors of
 * the pooled indices by the delta method, whatever the dependence within a replicate.
 */
final class SobolReplicates {
  private final double[] counts = new double[REPLICATES];
  private final double[] s = new double[REPLICATES];
  private final double[] q = new double[REPLICATES];

  // By input, and then by replicate.
  private final double[][] d;
  private final double[][] f;
  private final double[][] g;

  private final ReplicateError[] firstErrors;
  private final ReplicateError[] totalErrors;

  SobolReplicates(int inputs) {
    d = new double[inputs][REPLICATES];
    f = new double[inputs][REPLICATES];
    g = new double[inputs][REPLICATES];
    firstErrors = new ReplicateError[inputs];
    totalErrors = new ReplicateError[inputs];
    Arrays.setAll(firstErrors, input -> new ReplicateError());
    Arrays.setAll(totalErrors, input -> new ReplicateError());
  }

  void addPoint(int replicate, double sTerm, double qTerm) {
    counts[replicate]++;
    s[replicate] += sTerm;
    q[replicate] += qTerm;
  }

  void addChange(int replicate, int input, double change, double b) {
    d[input][replicate] += change;
    f[input][replicate] += b * change;
    g[input][replicate] += change * change / 2;
  }

  void rescale(int exponent) {
    rescale(exponent, s);
    rescale(exponent, d);
    rescale(2 * exponent, q);
    rescale(2 * exponent, f);
    rescale(2 * exponent, g);
  }

  /**
   * Updates the errors of an input's indices.
   *
   * @param m the pooled mean
   * @param largeTerm the size of the terms that make up most of the total index
   */
  void endRound(int input, double m, double largeTerm) {
    double[] w = new double[REPLICATES];
    double[] centred = new double[REPLICATES];
    Arrays.setAll(w, r -> q[r] - 2 * m * s[r] + m * m * counts[r]);
    Arrays.setAll(centred, r -> f[input][r] - m * d[input][r]);
    update(firstErrors[input], centred, w, largeTerm);
    update(totalErrors[input], g[input], w, largeTerm);
  }

  double firstHalfWidth(int input) {
    return CRITICAL_VALUE * firstErrors[input].value();
  }

  double totalHalfWidth(int input) {
    return CRITICAL_VALUE * totalErrors[input].value();
  }

  /** Updates the error of sum(x) / sum(w). */
  private static void update(ReplicateError error, double[] x, double[] w, double largeTerm) {
    double sumOfW = Arrays.stream(w).sum();
    double index = Arrays.stream(x).sum() / sumOfW;
    double[] deviations = new double[REPLICATES];
    Arrays.setAll(deviations, r -> (x[r] - index * w[r]) / sumOfW);
    error.update(deviations, largeTerm / sumOfW, true);
  }

  private static void rescale(int exponent, double[]... sums) {
    for (double[] row : sums) {
      Arrays.setAll(row, r -> Math.scalb(row[r], exponent));
    }
  }
}
