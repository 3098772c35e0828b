package lagwise.analysis.stability.internal.roots;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.Complex_F64;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.hipparchus.complex.Complex;

class DeterminantTest {
  /** The derivative of log det A is the trace of A^-1 A'. */
  @Property(tries = 100, seed = "16")
  void agreesWithEjmlOnMatricesWithZeros(
      @ForAll @IntRange(min = 1, max = 9) int size, @ForAll long seed) {
    Random random = new Random(seed);
    int bandwidth = 1 + random.nextInt(size);
    ZMatrixRMaj matrix = sparse(size, bandwidth, random);
    ZMatrixRMaj derivative = sparse(size, bandwidth, random);
    Determinant found = Determinant.of(banded(matrix, bandwidth), banded(derivative, bandwidth));
    Complex_F64 value = CommonOps_ZDRM.det(matrix);
    assertThat(
            Math.IEEEremainder(
                found.phase() - Math.atan2(value.imaginary, value.real), 2 * Math.PI))
        .isCloseTo(0, within(1e-9));
    ZMatrixRMaj quotient = new ZMatrixRMaj(size, size);
    CommonOps_ZDRM.solve(matrix, derivative, quotient);
    Complex trace = Complex.ZERO;
    for (int i = 0; i < size; i++) {
      trace = trace.add(new Complex(quotient.getReal(i, i), quotient.getImag(i, i)));
    }
    assertThat(found.logDerivative().subtract(trace).norm()).isLessThan(1e-9 * (1 + trace.norm()));
  }

  private static BandMatrix banded(ZMatrixRMaj matrix, int bandwidth) {
    BandMatrix band = new BandMatrix(matrix.numRows, bandwidth);
    band.add(Complex.ONE, CommonOps_ZDRM.real(matrix, null));
    band.add(Complex.I, CommonOps_ZDRM.imaginary(matrix, null));
    return band;
  }

  /** An entry from each row to its partner in a pair keeps it regular, and needs pivoting. */
  private static ZMatrixRMaj sparse(int size, int bandwidth, Random random) {
    ZMatrixRMaj matrix = new ZMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        if (j == Math.min(i ^ 1, size - 1)
            || (Math.abs(i - j) <= bandwidth && random.nextInt(3) == 0)) {
          matrix.set(i, j, random.nextGaussian(), random.nextGaussian());
        }
      }
    }
    return matrix;
  }
}
