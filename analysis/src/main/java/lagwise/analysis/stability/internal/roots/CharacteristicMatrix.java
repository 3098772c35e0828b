package lagwise.analysis.stability.internal.roots;

import java.util.List;
import java.util.function.Function;
import lagwise.analysis.stability.internal.lags.DelayKernel.Transform;
import lagwise.analysis.stability.internal.lags.Lag;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.hipparchus.complex.Complex;

/**
 * The characteristic matrix {@code Delta(z) = z I - sum A[k] L[k](z)} of a linear delay equation.
 * A[k] is the Jacobian for lag k, and L[k] the lag's Laplace transform: {@code exp(-z tau)} for a
 * discrete delay.
 *
 * @param bandwidth how far from the diagonal the Jacobians have entries
 */
record CharacteristicMatrix(List<DMatrixRMaj> jacobians, List<Lag> lags, int bandwidth) {
  ZMatrixRMaj at(Complex z) {
    return assemble(z, transforms(z), Transform::value);
  }

  ZMatrixRMaj derivativeAt(Complex z) {
    return assemble(Complex.ONE, transforms(z), Transform::derivative);
  }

  Determinant determinant(Complex z) {
    BandMatrix matrix = new BandMatrix(jacobians.get(0).numRows, bandwidth);
    BandMatrix derivative = new BandMatrix(matrix.size, bandwidth);
    matrix.setDiagonal(z);
    derivative.setDiagonal(Complex.ONE);
    for (int k = 0; k < lags.size(); k++) {
      Transform transform = lags.get(k).laplaceTransform(z);
      matrix.add(transform.value().negate(), jacobians.get(k));
      derivative.add(transform.derivative().negate(), jacobians.get(k));
    }
    return Determinant.of(matrix, derivative);
  }

  private List<Transform> transforms(Complex z) {
    return lags.stream().map(lag -> lag.laplaceTransform(z)).toList();
  }

  private ZMatrixRMaj assemble(
      Complex diagonal, List<Transform> transforms, Function<Transform, Complex> part) {
    int size = jacobians.get(0).numRows;
    ZMatrixRMaj sum = new ZMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      sum.set(i, i, diagonal.getReal(), diagonal.getImaginary());
    }
    for (int k = 0; k < lags.size(); k++) {
      Complex factor = part.apply(transforms.get(k));
      double re = -factor.getReal();
      double im = -factor.getImaginary();
      double[] entries = jacobians.get(k).data;
      for (int i = 0; i < entries.length; i++) {
        sum.data[2 * i] += re * entries[i];
        sum.data[2 * i + 1] += im * entries[i];
      }
    }
    return sum;
  }
}
