package lagwise.analysis.internal.sampling;

import static lagwise.solver.BadInputException.require;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.analysis.Distribution;
import lagwise.analysis.Variation;
import lagwise.diagnostics.Setting;
import org.hipparchus.util.FastMath;

/**
 * Correlates independent uniform numbers u as Phi(L Phi^-1(u)), where Phi is the normal
 * distribution function and L the Cholesky factor of the correlation matrix.
 *
 * @param indices of the correlated inputs among all that vary
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record GaussianCopula(int[] indices, double[][] cholesky) {
  public static final GaussianCopula NONE = new GaussianCopula(new int[0], new double[0][]);

  /** A variance below this counts as 0, as when a correlation is 1. */
  private static final double ROUNDING = 1e-12;

  /** Beyond this many standard deviations, a probability is within rounding of 0 or 1. */
  private static final double MAX_SCORE = 8;

  public record Correlation(String first, String second, double value) {}

  /** Holds the quantile table, so that it is built only if it is needed. */
  private static final class StandardNormal {
    static final Distribution INSTANCE = Distribution.normal(0, 1);
  }

  /** Returns the copula with these correlations, and 0 for every other pair. */
  public static GaussianCopula of(
      Map<String, Variation> variations, List<Correlation> correlations) {
    Set<String> named = new HashSet<>();
    for (Correlation pair : correlations) {
      for (String name : List.of(pair.first, pair.second)) {
        String notDrawn = "{}: '{}' is not drawn from a range or distribution";
        require(variations.get(name) instanceof Distribution, notDrawn, Setting.CORRELATE, name);
        named.add(name);
      }
    }
    List<String> all = List.copyOf(variations.keySet());
    List<String> names = all.stream().filter(named::contains).toList();
    double[][] matrix = new double[names.size()][names.size()];
    for (Correlation pair : correlations) {
      int i = names.indexOf(pair.first);
      int j = names.indexOf(pair.second);
      matrix[Math.max(i, j)][Math.min(i, j)] = pair.value;
    }
    for (int row = 0; row < matrix.length; row++) {
      require(
          choleskyRow(matrix, row),
          "the correlations among {} are impossible together: their matrix, with 0 for each pair"
              + " that is not given, is not positive semidefinite",
          String.join(", ", names.subList(0, row + 1)));
    }
    return new GaussianCopula(names.stream().mapToInt(all::indexOf).toArray(), matrix);
  }

  /** Correlates the inputs' uniform numbers in place. The first is left exactly as it is. */
  void correlate(double[] uniforms, int offset) {
    if (indices.length == 0) {
      return;
    }
    double first = uniforms[offset + indices[0]];
    for (int index : indices) {
      uniforms[offset + index] = StandardNormal.INSTANCE.quantile(uniforms[offset + index]);
    }
    for (int i = indices.length - 1; i > 0; i--) {
      double score = 0;
      for (int j = 0; j <= i; j++) {
        score += cholesky[i][j] * uniforms[offset + indices[j]];
      }
      uniforms[offset + indices[i]] = normalCdf(score);
    }
    uniforms[offset + indices[0]] = first;
  }

  /** Factorises one row in place. Returns false if the matrix is not positive semidefinite. */
  private static boolean choleskyRow(double[][] matrix, int row) {
    double variance = 1;
    for (int column = 0; column < row; column++) {
      double rest = matrix[row][column];
      for (int k = 0; k < column; k++) {
        rest -= matrix[row][k] * matrix[column][k];
      }
      double pivot = matrix[column][column];
      if (pivot == 0 && rest * rest > ROUNDING) {
        return false;
      }
      matrix[row][column] = pivot == 0 ? 0 : rest / pivot;
      variance -= matrix[row][column] * matrix[row][column];
    }
    matrix[row][row] = variance > ROUNDING ? Math.sqrt(variance) : 0;
    return variance >= -ROUNDING;
  }

  /**
   * Returns the normal distribution function, as 1/2 + density (z + z^3/3 + z^5/15 + ...). Its
   * absolute error is that of rounding, and unlike the library's it allocates nothing.
   */
  static double normalCdf(double score) {
    double z = Math.max(-MAX_SCORE, Math.min(MAX_SCORE, score));
    double sum = z;
    double term = z;
    for (int odd = 3; Math.abs(term) > 0x1p-54 * Math.abs(sum); odd += 2) {
      term *= z * z / odd;
      sum += term;
    }
    double probability = 0.5 + sum * FastMath.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
    return Math.max(0x1p-53, Math.min(1 - 0x1p-53, probability));
  }
}
