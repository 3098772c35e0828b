package lagwise.analysis.stability.internal.roots;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.numerics.ScaledSystem;
import lagwise.solver.spi.system.Digraphs;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.hipparchus.complex.Complex;

/** Solves {@code Delta(z) v = 0} near a simple root, and linear systems with Delta. */
public final class NonlinearEigenproblem {
  final CharacteristicMatrix delta;
  private final double[] scales;
  private final int size;

  public NonlinearEigenproblem(VectorField field, double[] equilibrium) {
    delta =
        new CharacteristicMatrix(List.of(field.jacobians(equilibrium)), field.lags, field.size - 1);
    scales = field.scalesAt(equilibrium);
    size = field.size;
  }

  /** Returns the root nearest to a good guess, by two-sided Rayleigh quotient iteration. */
  public Complex rootNear(Complex guess) {
    Complex z = guess;
    for (int count = 0; count < 6; count++) {
      Complex[] right = inverseIteration(z, false);
      Complex[] left = inverseIteration(z, true);
      Complex residual = dot(left, times(delta.at(z), right));
      z = z.subtract(residual.divide(dot(left, times(delta.derivativeAt(z), right))));
    }
    return z;
  }

  /** Returns the right or the left eigenvector of a simple root, with length 1. */
  Complex[] nullVector(Complex root, boolean isLeft) {
    Complex[] right = inverseIteration(root, false);
    Complex[] left = inverseIteration(root, true);
    // Both are nonzero only in the irreducible block that the root belongs to.
    int inBlock = Numerics.argMax(size, i -> left[i].norm() * right[i].norm());
    return restrict(isLeft ? left : right, transposedIf(isLeft, delta.at(root)), i -> i == inBlock);
  }

  Complex[] solve(ZMatrixRMaj matrix, Complex[] rhs) {
    return restrict(solve(realForm(matrix, scales), rhs), matrix, i -> !rhs[i].isZero());
  }

  /** Multiplies without conjugating. */
  static Complex dot(Complex[] a, Complex[] b) {
    Complex sum = Complex.ZERO;
    for (int i = 0; i < a.length; i++) {
      sum = sum.add(a[i].multiply(b[i]));
    }
    return sum;
  }

  Complex[] times(ZMatrixRMaj matrix, Complex[] x) {
    return vector(i -> dot(vector(j -> Numerics.entry(matrix, i, j)), x));
  }

  /**
   * Sets to zero the states that no source influences. Their rounding errors would otherwise enter
   * nonlinear terms that the oscillation does not reach.
   */
  private Complex[] restrict(Complex[] x, ZMatrixRMaj matrix, IntPredicate isSource) {
    List<Integer> reached =
        Digraphs.postOrder(
            states(isSource), j -> states(i -> !Numerics.entry(matrix, i, j).isZero()));
    return vector(i -> reached.contains(i) ? x[i] : Complex.ZERO);
  }

  private Complex[] inverseIteration(Complex root, boolean isLeft) {
    double[] sizes = isLeft ? Arrays.stream(scales).map(scale -> 1 / scale).toArray() : scales;
    // The small shift keeps every pivot nonzero.
    ScaledSystem system =
        realForm(transposedIf(isLeft, delta.at(root.add(1e-10 * root.norm()))), sizes);
    ZMatrixRMaj derivative = transposedIf(isLeft, delta.derivativeAt(root));
    Complex[] x = vector(i -> new Complex(sizes[i], sizes[i] * Math.sqrt(i + 2.0)));
    for (int count = 0; count < 3; count++) {
      Complex[] next = solve(system, times(derivative, x));
      double length = Math.sqrt(Arrays.stream(next).mapToDouble(z -> z.norm() * z.norm()).sum());
      x = vector(i -> next[i].divide(length));
    }
    return x;
  }

  /** Writes complex equations as twice as many real ones, with the real parts first. */
  private ScaledSystem realForm(ZMatrixRMaj matrix, double[] sizes) {
    DMatrixRMaj real = new DMatrixRMaj(2 * size, 2 * size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        real.set(i, j, matrix.getReal(i, j));
        real.set(size + i, size + j, matrix.getReal(i, j));
        real.set(size + i, j, matrix.getImag(i, j));
        real.set(i, size + j, -matrix.getImag(i, j));
      }
    }
    return new ScaledSystem(real, Numerics.vector(2 * size, i -> sizes[i % size]));
  }

  private Complex[] solve(ScaledSystem system, Complex[] rhs) {
    double[] x = system.solve(Numerics.vector(2 * size, i -> part(rhs[i % size], i >= size)));
    return vector(i -> new Complex(x[i], x[size + i]));
  }

  static double part(Complex z, boolean isImaginary) {
    return isImaginary ? z.getImaginary() : z.getReal();
  }

  private static ZMatrixRMaj transposedIf(boolean condition, ZMatrixRMaj matrix) {
    return condition ? CommonOps_ZDRM.transpose(matrix, null) : matrix;
  }

  Complex[] vector(IntFunction<Complex> entry) {
    return IntStream.range(0, size).mapToObj(entry).toArray(Complex[]::new);
  }

  private List<Integer> states(IntPredicate filter) {
    return IntStream.range(0, size).filter(filter).boxed().toList();
  }
}
