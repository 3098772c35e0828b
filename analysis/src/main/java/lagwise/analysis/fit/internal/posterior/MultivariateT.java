package lagwise.analysis.fit.internal.posterior;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.hipparchus.util.FastMath;

/**
 * A multivariate t distribution with 8 degrees of freedom. As a proposal its tails must be heavier
 * than the posterior's, or chains stick in the tails.
 */
final class MultivariateT {
  private static final int DEGREES_OF_FREEDOM = 8;

  /** Added to the diagonal, so that collinear or constant points still give a density. */
  private static final double RELATIVE_JITTER = 1e-11;

  private static final double MIN_VARIANCE = 1e-30;

  private final double[] centre;
  private final double[][] cholesky;

  /** Half the log determinant of the scale matrix. */
  final double logSqrtDeterminant;

  /** Creates it from a centre and a scale matrix, of which it reads the lower triangle. */
  MultivariateT(double[] centre, double[][] covariance) {
    int size = centre.length;
    DMatrixRMaj matrix = new DMatrixRMaj(size, size);
    for (int j = 0; j < size; j++) {
      for (int k = 0; k < j; k++) {
        matrix.set(j, k, covariance[j][k]);
        matrix.set(k, j, covariance[j][k]);
      }
      matrix.set(j, j, covariance[j][j] * (1 + RELATIVE_JITTER) + MIN_VARIANCE);
    }
    var decomposition = DecompositionFactory_DDRM.chol(size, true);
    if (!decomposition.decompose(matrix)) {
      throw new IllegalStateException("a proposal's scale matrix is not positive definite");
    }
    this.centre = centre;
    cholesky = decomposition.getT(null).get2DData();
    logSqrtDeterminant =
        IntStream.range(0, size)
            .mapToDouble(j -> FastMath.log(cholesky[j][j]))
            .reduce(0, Double::sum);
  }

  /** Returns the distribution whose centre and scale are the mean and covariance of some points. */
  static MultivariateT fit(List<double[]> points) {
    int size = points.get(0).length;
    double[] mean = new double[size];
    for (double[] point : points) {
      for (int j = 0; j < size; j++) {
        mean[j] += point[j] / points.size();
      }
    }
    double[][] covariance = new double[size][size];
    for (double[] point : points) {
      for (int j = 0; j < size; j++) {
        for (int k = 0; k <= j; k++) {
          covariance[j][k] += (point[j] - mean[j]) * (point[k] - mean[k]) / (points.size() - 1);
        }
      }
    }
    return new MultivariateT(mean, covariance);
  }

  /** Returns a wide distribution that covers the unit cube. */
  static MultivariateT overCube(int size) {
    double[] middle = new double[size];
    double[][] covariance = new double[size][size];
    for (int j = 0; j < size; j++) {
      middle[j] = 0.5;
      covariance[j][j] = 0.1;
    }
    return new MultivariateT(middle, covariance);
  }

  /** Returns a point's squared Mahalanobis distance from the centre. */
  double squaredDistance(double[] point, double[] scratch) {
    double sum = 0;
    for (int j = 0; j < centre.length; j++) {
      double rest = point[j] - centre[j];
      for (int k = 0; k < j; k++) {
        rest -= cholesky[j][k] * scratch[k];
      }
      scratch[j] = rest / cholesky[j][j];
      sum += scratch[j] * scratch[j];
    }
    return sum;
  }

  /** Returns the log density, up to a constant that depends only on the dimension. */
  double logDensity(double[] point, double[] scratch) {
    return -logSqrtDeterminant
        - (DEGREES_OF_FREEDOM + centre.length)
            / 2.0
            * FastMath.log(1 + squaredDistance(point, scratch) / DEGREES_OF_FREEDOM);
  }

  double[] draw(Random random) {
    // A chi-squared variate with 2m degrees of freedom is -2 log of a product of m uniforms.
    double product = 1;
    for (int i = 0; i < DEGREES_OF_FREEDOM / 2; i++) {
      product *= 1 - random.nextDouble();
    }
    double chiSquared = -2 * FastMath.log(product);
    return addNormal(centre, Math.sqrt(DEGREES_OF_FREEDOM / chiSquared), random);
  }

  /** Adds a normal vector, whose covariance is the scale matrix times the square of a factor. */
  double[] addNormal(double[] from, double scale, Random random) {
    double[] to = from.clone();
    for (int k = 0; k < to.length; k++) {
      double normal = scale * random.nextGaussian();
      for (int j = k; j < to.length; j++) {
        to[j] += cholesky[j][k] * normal;
      }
    }
    return to;
  }
}
