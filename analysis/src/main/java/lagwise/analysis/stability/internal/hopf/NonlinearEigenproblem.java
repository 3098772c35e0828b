package lagwise.analysis.stability.internal.hopf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.ScaledSystem;
import org.ejml.data.DMatrixRMaj;
import org.hipparchus.complex.Complex;

/** The matrix z I - sum of A_k exp(-z tau_k) at an equilibrium, and solutions with it. */
public final class NonlinearEigenproblem {
  private final VectorField field;
  private final DMatrixRMaj[] slopes;
  private final double[] units;
  private final int size;

  public NonlinearEigenproblem(VectorField field, double[] state) {
    this.field = field;
    size = field.size;
    slopes = field.jacobians(state);
    units = new double[size];
    Arrays.setAll(units, i -> Math.max(Math.abs(state[i]), field.typicalSizes[i]));
  }

  /** Returns the simple root nearest to a good guess. */
  public Complex rootNear(Complex guess) {
    Complex z = guess;
    for (int count = 0; count < 6; count++) {
      Complex[] right = iterated(z, false);
      Complex[] left = iterated(z, true);
      Complex residual = dot(left, times(entries(z), right));
      z = z.subtract(residual.divide(dot(left, slopeTimes(z, right))));
    }
    return z;
  }

  /** Returns the right or the left eigenvector of a simple root, with length 1. */
  Complex[] nullVector(Complex root, boolean isLeft) {
    Complex[] right = iterated(root, false);
    Complex[] left = iterated(root, true);
    // Only the states that own the root have a share in both.
    int owner =
        IntStream.range(0, size)
            .boxed()
            .max(Comparator.comparingDouble(i -> left[i].norm() * right[i].norm()))
            .orElseThrow();
    Complex[][] matrix = entries(root);
    return reached(isLeft ? left : right, isLeft ? transposed(matrix) : matrix, i -> i == owner);
  }

  /**
   * Makes exact zeros of the states that no source influences. Their rounding errors would pass for
   * a nonlinearity where an oscillation meets none.
   */
  private Complex[] reached(Complex[] vector, Complex[][] matrix, IntPredicate isSource) {
    Complex[] kept = new Complex[size];
    Arrays.fill(kept, Complex.ZERO);
    List<Integer> found =
        new ArrayList<>(IntStream.range(0, size).filter(isSource).boxed().toList());
    Set<Integer> seen = new HashSet<>(found);
    for (int next = 0; next < found.size(); next++) {
      int source = found.get(next);
      kept[source] = vector[source];
      for (int i = 0; i < size; i++) {
        if (!matrix[i][source].isZero() && seen.add(i)) {
          found.add(i);
        }
      }
    }
    return kept;
  }

  private Complex[] iterated(Complex root, boolean isLeft) {
    // Inverse iteration, a little off the root so that no pivot is exactly zero.
    Complex[][] matrix = entries(root.add(1e-10 * root.norm()));
    Complex[][] slope = slopeEntries(root);
    double[] sizes = isLeft ? Arrays.stream(units).map(unit -> 1 / unit).toArray() : units;
    ScaledSystem system = realForm(isLeft ? transposed(matrix) : matrix, sizes);
    Complex[] vector = new Complex[size];
    Arrays.setAll(vector, i -> new Complex(sizes[i], sizes[i] * Math.sqrt(i + 2.0)));
    for (int count = 0; count < 3; count++) {
      Complex[] next = solve(system, times(isLeft ? transposed(slope) : slope, vector));
      double length = Math.sqrt(Arrays.stream(next).mapToDouble(z -> z.norm() * z.norm()).sum());
      Arrays.setAll(vector, i -> next[i].divide(length));
    }
    return vector;
  }

  Complex[][] entries(Complex z) {
    return combined(z, lag -> field.lags.get(lag).laplaceTransform(z).value().negate());
  }

  /** Multiplies by the matrix's derivative. */
  Complex[] slopeTimes(Complex z, Complex[] vector) {
    return times(slopeEntries(z), vector);
  }

  Complex[] solve(Complex[][] matrix, Complex[] right) {
    return reached(solve(realForm(matrix, units), right), matrix, i -> !right[i].isZero());
  }

  /** Multiplies without conjugating. */
  static Complex dot(Complex[] a, Complex[] b) {
    Complex sum = Complex.ZERO;
    for (int i = 0; i < a.length; i++) {
      sum = sum.add(a[i].multiply(b[i]));
    }
    return sum;
  }

  private Complex[][] slopeEntries(Complex z) {
    return combined(Complex.ONE, lag -> field.lags.get(lag).laplaceTransform(z).derivative().negate());
  }

  private Complex[][] combined(Complex diagonal, IntFunction<Complex> factors) {
    Complex[][] matrix = new Complex[size][size];
    for (int i = 0; i < size; i++) {
      Arrays.fill(matrix[i], Complex.ZERO);
      matrix[i][i] = diagonal;
    }
    for (int lag = 0; lag < slopes.length; lag++) {
      Complex factor = factors.apply(lag);
      for (int i = 0; i < size * size; i++) {
        if (slopes[lag].data[i] != 0) {
          Complex[] row = matrix[i / size];
          row[i % size] = row[i % size].add(factor.multiply(slopes[lag].data[i]));
        }
      }
    }
    return matrix;
  }

  /** Writes complex equations as twice as many real ones, with the real parts first. */
  private ScaledSystem realForm(Complex[][] matrix, double[] sizes) {
    DMatrixRMaj real = new DMatrixRMaj(2 * size, 2 * size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        real.set(i, j, matrix[i][j].getReal());
        real.set(size + i, size + j, matrix[i][j].getReal());
        real.set(size + i, j, matrix[i][j].getImaginary());
        real.set(i, size + j, -matrix[i][j].getImaginary());
      }
    }
    return new ScaledSystem(
        real, IntStream.range(0, 2 * size).mapToDouble(i -> sizes[i % size]).toArray());
  }

  private Complex[] solve(ScaledSystem system, Complex[] right) {
    double[] parts = new double[2 * size];
    Arrays.setAll(parts, i -> i < size ? right[i].getReal() : right[i - size].getImaginary());
    double[] x = system.solve(parts);
    return IntStream.range(0, size)
        .mapToObj(i -> new Complex(x[i], x[size + i]))
        .toArray(Complex[]::new);
  }

  private static Complex[] times(Complex[][] matrix, Complex[] vector) {
    return Arrays.stream(matrix).map(row -> dot(row, vector)).toArray(Complex[]::new);
  }

  private Complex[][] transposed(Complex[][] matrix) {
    Complex[][] transposed = new Complex[size][size];
    for (int i = 0; i < size * size; i++) {
      transposed[i % size][i / size] = matrix[i / size][i % size];
    }
    return transposed;
  }
}
