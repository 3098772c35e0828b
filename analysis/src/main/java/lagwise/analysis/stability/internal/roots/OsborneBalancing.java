package lagwise.analysis.stability.internal.roots;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * Balances an irreducible block by a diagonal similarity, so that the states' units do not matter
 * (Osborne 1960, "On pre-conditioning of matrices"). The factors are rounded to powers of two only
 * at the end, since small imbalances multiply along a chain of states.
 */
final class OsborneBalancing {
  /** How many entries may be visited. A chain of n states needs about n² sweeps. */
  private static final int MAX_WORK = 20_000_000;

  private OsborneBalancing() {}

  /** Balances the magnitudes, and applies that similarity to the matrices, exactly and in place. */
  static void apply(List<DMatrixRMaj> matrices, DMatrixRMaj magnitudes) {
    int[] exponents = exponents(magnitudes.data, magnitudes.numRows);
    int n = exponents.length;
    for (DMatrixRMaj matrix : matrices) {
      Arrays.setAll(
          matrix.data, i -> Math.scalb(matrix.data[i], exponents[i % n] - exponents[i / n]));
    }
  }

  private static int[] exponents(double[] couplings, int size) {
    int[][] neighbours = new int[size][];
    Arrays.setAll(
        neighbours,
        i ->
            IntStream.range(0, size)
                .filter(j -> i != j && couplings[i * size + j] + couplings[j * size + i] > 0)
                .toArray());
    double[] logFactors = new double[size];
    int work = Arrays.stream(neighbours).mapToInt(some -> some.length + 10).sum();
    double largest = Double.POSITIVE_INFINITY;
    for (int sweep = 0; sweep < MAX_WORK / work && largest > 0.3 / size / size; sweep++) {
      largest = 0;
      for (int state = 0; state < size; state++) {
        double log = StrictMath.log(balance(couplings, size, state, neighbours[state]));
        logFactors[state] += log;
        largest = Math.max(largest, Math.abs(log));
      }
    }
    return Arrays.stream(logFactors)
        .mapToInt(log -> (int) Math.rint(log / StrictMath.log(2)))
        .toArray();
  }

  /** Makes a state's row as large as its column, and returns the factor. */
  private static double balance(double[] couplings, int size, int i, int[] neighbours) {
    double row = 0;
    double column = 0;
    for (int j : neighbours) {
      row += couplings[i * size + j];
      column += couplings[j * size + i];
    }
    double factor = row > 0 && column > 0 ? Math.sqrt(row) / Math.sqrt(column) : 1;
    for (int j : neighbours) {
      couplings[i * size + j] /= factor;
      couplings[j * size + i] *= factor;
    }
    return factor;
  }
}
