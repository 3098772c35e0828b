package lagwise.analysis.fit.internal.posterior;

import java.util.List;
import java.util.Random;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.util.FastMath;

/** A multivariate Student's law. Its tails are heavy, so that chains do not stick in the tails. */
final class Bell {
  private static final int FREEDOM = 8;

  /** Points on a line, or a value that never changed, must still give a law with a density. */
  private static final double RELATIVE_JITTER = 1e-11;

  private static final double MIN_VARIANCE = 1e-30;

  private final double[] centre;
  private final double[][] factor;
  private final double logVolume;

  /** Reads the covariance's lower triangle. */
  Bell(double[] centre, double[][] covariance) {
    int size = centre.length;
    double[][] regular = new double[size][size];
    for (int j = 0; j < size; j++) {
      for (int k = 0; k < j; k++) {
        regular[j][k] = covariance[j][k];
        regular[k][j] = covariance[j][k];
      }
      regular[j][j] = covariance[j][j] * (1 + RELATIVE_JITTER) + MIN_VARIANCE;
    }
    this.centre = centre;
    factor =
        new CholeskyDecomposition(MatrixUtils.createRealMatrix(regular), 0, 0).getL().getData();
    double sum = 0;
    for (int j = 0; j < size; j++) {
      sum += FastMath.log(factor[j][j]);
    }
    logVolume = sum;
  }

  /** Returns the bell with the mean and covariance of some points. */
  static Bell fitting(List<double[]> points) {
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
    return new Bell(mean, covariance);
  }

  /** Returns a bell that reaches all of the unit cube. */
  static Bell overCube(int size) {
    double[] middle = new double[size];
    double[][] covariance = new double[size][size];
    for (int j = 0; j < size; j++) {
      middle[j] = 0.5;
      covariance[j][j] = 0.1;
    }
    return new Bell(middle, covariance);
  }

  /** Returns the logarithm of the product of the widths along its axes. */
  double logVolume() {
    return logVolume;
  }

  /** Returns the square of a point's distance from the centre, in widths. */
  double squaredDistance(double[] point, double[] scratch) {
    double sum = 0;
    for (int j = 0; j < centre.length; j++) {
      double rest = point[j] - centre[j];
      for (int k = 0; k < j; k++) {
        rest -= factor[j][k] * scratch[k];
      }
      scratch[j] = rest / factor[j][j];
      sum += scratch[j] * scratch[j];
    }
    return sum;
  }

  /** Leaves out a constant that all bells of one dimension share. */
  double logDensity(double[] point, double[] scratch) {
    return -logVolume
        - (FREEDOM + centre.length)
            / 2.0
            * FastMath.log(1 + squaredDistance(point, scratch) / FREEDOM);
  }

  double[] draw(Random random) {
    double product = 1;
    for (int i = 0; i < FREEDOM / 2; i++) {
      product *= 1 - random.nextDouble();
    }
    double chiSquared = -2 * FastMath.log(product);
    return step(centre, Math.sqrt(FREEDOM / chiSquared), random);
  }

  /** Returns the end of a normal step that has this bell's shape, and so many times its size. */
  double[] step(double[] from, double scale, Random random) {
    double[] to = from.clone();
    for (int k = 0; k < to.length; k++) {
      double normal = scale * random.nextGaussian();
      for (int j = k; j < to.length; j++) {
        to[j] += factor[j][k] * normal;
      }
    }
    return to;
  }
}
