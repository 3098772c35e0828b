package lagwise.analysis.stability.internal.numerics;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * Balances an irreducible block by a diagonal similarity, so that the states' units do not matter
 * (Osborne 1960, "On pre-conditioning of matrices").
 */
public final class OsborneBalancing {
  /** How many entries may be visited. A chain of n states needs about n² sweeps. */
  private static final int MAX_WORK = 20_000_000;

  private OsborneBalancing() {}

  /** Returns the exponent of the nearest power of two, by which scaling is exact. */
  public static int binaryExponent(double logFactor) {
    return (int) Math.rint(logFactor / StrictMath.log(2));
  }

  /** Balances the magnitudes in place, and returns the logarithm of each state's new unit. */
  public static double[] logFactors(DMatrixRMaj magnitudes) {
    double[] couplings = magnitudes.data;
    int size = magnitudes.numRows;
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
    return logFactors;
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
