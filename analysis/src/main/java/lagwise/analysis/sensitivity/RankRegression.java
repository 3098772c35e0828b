package lagwise.analysis.sensitivity;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Least squares of a quantity's ranks on the inputs' ranks. Ties get their mean rank. With R the
 * inputs' correlation matrix, b the coefficients and e = b[i]² / inverse(R)[i][i], the partial
 * correlation with input i is sign(b[i]) sqrt(e / (e + 1 - R-squared)).
 */
final class RankRegression {
  /** A fraction of the variance that is only rounding error. */
  private static final double NEGLIGIBLE = 1e-12;

  /**
   * A quantity's fit.
   *
   * @param partials the partial correlation with each input, given the others
   * @param explained R-squared, the fraction of the ranks' variance that the fit explains
   */
  record Fit(List<Double> partials, double explained) {}

  private final double[][] ranks;
  private final DMatrixRMaj inverse;
  private final boolean isSolvable;

  /** Takes the inputs, member by member. */
  RankRegression(List<double[]> members) {
    int width = members.get(0).length;
    ranks = new double[width][];
    Arrays.setAll(
        ranks, input -> unitRanks(members.stream().mapToDouble(row -> row[input]).toArray()));
    inverse = new DMatrixRMaj(width, width);
    for (int i = 0; i < width; i++) {
      for (int j = 0; j <= i; j++) {
        inverse.set(i, j, dot(ranks[i], ranks[j]));
        inverse.set(j, i, inverse.get(i, j));
      }
    }
    isSolvable =
        CommonOps_DDRM.invert(inverse)
            && IntStream.range(0, width)
                .allMatch(i -> inverse.get(i, i) > 0 && inverse.get(i, i) < 1e9);
  }

  boolean isSolvable() {
    return isSolvable;
  }

  Fit fit(double[] values) {
    double[] residuals = unitRanks(values);
    double[] correlations =
        Arrays.stream(ranks).mapToDouble(input -> dot(input, residuals)).toArray();
    double[] coefficients = new double[ranks.length];
    for (int i = 0; i < ranks.length; i++) {
      for (int j = 0; j < ranks.length; j++) {
        coefficients[i] += inverse.get(i, j) * correlations[j];
      }
      for (int member = 0; member < residuals.length; member++) {
        residuals[member] -= coefficients[i] * ranks[i][member];
      }
    }
    double unexplained = dot(residuals, residuals);
    List<Double> partials = new ArrayList<>();
    for (int i = 0; i < ranks.length; i++) {
      double extra = coefficients[i] * coefficients[i] / inverse.get(i, i);
      // Where the other inputs explain everything, nothing is left for this one.
      boolean isUndefined = extra + unexplained < NEGLIGIBLE;
      double partial = Math.copySign(Math.sqrt(extra / (extra + unexplained)), coefficients[i]);
      partials.add(isUndefined ? 0 : partial);
    }
    return new Fit(partials, 1 - unexplained);
  }

  /** Returns the ranks with mean 0 and length 1. */
  private static double[] unitRanks(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    double[] ranks = new double[values.length];
    for (int i = 0; i < ranks.length; i++) {
      int atMost = countBelow(sorted, Math.nextUp(values[i]));
      ranks[i] = countBelow(sorted, values[i]) + atMost - values.length;
    }
    double length = Math.sqrt(dot(ranks, ranks));
    Arrays.setAll(ranks, i -> ranks[i] / length);
    return ranks;
  }

  private static int countBelow(double[] sorted, double value) {
    int low = 0;
    int high = sorted.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
